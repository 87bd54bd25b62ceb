//! A run as its journal tells it, for `resume` and the report. The run may still be going.
//!
//! Times count from the run's start, and leave out the pauses between its sessions.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::directory::{self, JOURNAL};
use super::journal::{self, Record};
pub use super::journal::{Completion, Fate};
use super::scheduler::Slot;
use super::{Error, JobEnd, JobId, Manifest};
use crate::engine::CallId;
use crate::net::{Outcome, Value, Workflow};

pub struct History {
    pub manifest: Manifest,
    /// Names and numbers of workers; [`Slot::node`] is an index. Later sessions add theirs, unless the name is here.
    pub nodes: Vec<(String, usize)>,
    pub nets: Vec<Arc<Workflow>>,
    /// By [`JobId`].
    pub jobs: Vec<JobHistory>,
    /// The time of the last record.
    pub time: Duration,
    pub sessions: usize,
    /// Why the last session stopped, if it did so before its jobs had ended and could still say.
    pub stopped: Option<String>,
    pub(super) length: u64,
}

#[derive(Debug, Default)]
pub struct JobHistory {
    pub label: String,
    /// An index into [`History::nets`].
    pub net: usize,
    pub inputs: Vec<(String, Value)>,
    pub admitted: Option<Duration>,
    /// In the order in which the engine got them.
    pub completions: Vec<Completion>,
    /// The engine fired at least so often, and at least as often as its last completion says.
    pub firings: u64,
    /// In the order of their starts.
    pub attempts: Vec<Attempt>,
    pub end: Option<(Duration, JobEnd)>,
    pub note: Option<String>,
    /// The attempts that have not ended.
    open: BTreeMap<CallId, usize>,
}

#[derive(Clone, Debug)]
pub struct Attempt {
    pub call: CallId,
    /// More than one if it was suspended.
    pub spans: Vec<Span>,
    /// Lacking if it was in flight at the last record; its last span then ends there.
    pub fate: Option<Fate>,
    /// The number of completions that preceded it.
    after: usize,
    running: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub slot: Slot,
    pub start: Duration,
    pub end: Duration,
}

impl Attempt {
    fn pause(&mut self, time: Duration) {
        if std::mem::take(&mut self.running)
            && let Some(span) = self.spans.last_mut()
        {
            span.end = time;
        }
    }

    fn proceed(&mut self, slot: Slot, time: Duration) {
        self.spans.push(Span { slot, start: time, end: time });
        self.running = true;
    }
}

impl JobHistory {
    fn attempt(&mut self, call: CallId) -> Option<&mut Attempt> {
        self.attempts.get_mut(*self.open.get(&call)?)
    }

    fn close(&mut self, call: CallId, fate: Fate, time: Duration) {
        if let Some(index) = self.open.remove(&call) {
            self.attempts[index].pause(time);
            self.attempts[index].fate = Some(fate);
        }
    }

    fn close_all(&mut self, fate: Option<Fate>, time: Duration) {
        for index in std::mem::take(&mut self.open).into_values() {
            self.attempts[index].pause(time);
            self.attempts[index].fate = fate;
        }
    }

    /// How far the engine is known to have fired with only its first `keep` completions.
    pub(super) fn firings_after(&self, keep: usize) -> u64 {
        self.completions.get(keep).map_or(self.firings, |next| next.firings)
    }

    pub(super) fn rewind(&mut self, keep: usize) {
        let undone: std::collections::BTreeSet<_> = self.completions.iter().skip(keep).map(|c| c.call).collect();
        self.firings = self.firings_after(keep);
        self.completions.truncate(keep);
        // The numbers of later calls will be given out anew.
        self.attempts.retain(|attempt| attempt.after <= keep);
        self.attempts.iter_mut().filter(|a| undone.contains(&a.call)).for_each(|a| a.fate = Some(Fate::Lost));
        self.open.clear();
        self.end = None;
    }
}

impl History {
    /// Takes no lock, and changes nothing.
    pub fn read(run_dir: &Path) -> Result<Self, Error> {
        let mut history = Self {
            manifest: Manifest::read(run_dir)?,
            nodes: Vec::new(),
            nets: Vec::new(),
            jobs: Vec::new(),
            time: Duration::ZERO,
            sessions: 0,
            stopped: None,
            length: 0,
        };
        let mut nodes = BTreeMap::new();
        history.length = journal::read(&run_dir.join(JOURNAL), |time, record| history.apply(time, record, &mut nodes))?;
        history.jobs.iter_mut().for_each(|job| job.close_all(None, history.time));
        for net in 0..history.jobs.iter().map(|job| job.net.saturating_add(1)).max().unwrap_or(0) {
            history.nets.push(Arc::new(directory::load_net(run_dir, net)?));
        }
        Ok(history)
    }

    /// `nodes` maps this session's numbers of nodes to ours. Gives nothing if the record makes no sense.
    fn apply(&mut self, time: Duration, record: Record, nodes: &mut BTreeMap<usize, usize>) -> Option<()> {
        let previous = std::mem::replace(&mut self.time, time);
        let locate = |slot: Slot| Some(Slot { node: *nodes.get(&slot.node)?, ..slot });
        match record {
            Record::Session {} => {
                self.jobs.iter_mut().for_each(|job| job.close_all(Some(Fate::Lost), previous));
                self.sessions += 1;
                self.stopped = None;
            }
            Record::Node { node, name, workers } => {
                let index = self.nodes.iter().position(|known| known.0 == name).unwrap_or_else(|| {
                    self.nodes.push((name, 0));
                    self.nodes.len() - 1
                });
                self.nodes[index].1 = self.nodes[index].1.max(workers);
                nodes.insert(node, index);
            }
            Record::Job { job, label, net, inputs } => {
                (job.0 == self.jobs.len()).then_some(())?;
                self.jobs.push(JobHistory { label, net, inputs, ..JobHistory::default() });
            }
            Record::Admit { job } => {
                let job = self.job(job)?;
                job.admitted.get_or_insert(time);
                job.end = None;
            }
            Record::Start { job, call, slot } => {
                let job = self.job(job)?;
                let after = job.completions.len();
                job.open.insert(call, job.attempts.len());
                job.attempts.push(Attempt { call, spans: Vec::new(), fate: None, after, running: false });
                job.attempt(call)?.proceed(locate(slot)?, time);
            }
            Record::Suspend { job, call } => self.job(job)?.attempt(call)?.pause(time),
            Record::Continue { job, call, slot } => self.job(job)?.attempt(call)?.proceed(locate(slot)?, time),
            Record::Abandon { job, call, fate } => self.job(job)?.close(call, fate, time),
            Record::Complete { job, completion } => {
                let job = self.job(job)?;
                let fate = if matches!(completion.outcome, Outcome::Done(_)) { Fate::Done } else { Fate::Failed };
                job.close(completion.call, fate, time);
                job.completions.push(completion);
            }
            Record::Rewind { job, keep } => self.job(job)?.rewind(keep),
            Record::End(end) => {
                let job = self.job(end.id)?;
                job.end = Some((time, end));
            }
            Record::Note { job, text } => self.job(job)?.note = Some(text),
            Record::Sweep { firings } => {
                for (job, firings) in firings {
                    self.job(job)?.firings = firings;
                }
            }
            Record::Stop { reason } => {
                self.jobs.iter_mut().for_each(|job| job.close_all(Some(Fate::Lost), time));
                self.stopped = Some(reason);
            }
        }
        Some(())
    }

    fn job(&mut self, job: JobId) -> Option<&mut JobHistory> {
        self.jobs.get_mut(job.0)
    }
}
