//! The loop that joins engines, scheduler, nodes and journal.

use std::collections::{BTreeMap, VecDeque};
use std::future::poll_fn;
use std::path::Path;
use std::pin::Pin;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use rustc_hash::FxHashMap;
use tokio::time::{Instant, Sleep};

use super::active::Active;
use super::directory::Directory;
use super::jobs::{Net, Pending};
use super::journal::{Journal, Record};
use super::ledger::Ledger;
use super::nodes::Nodes;
use super::scheduler::{Scheduler, Ticket};
use super::signals::Signals;
use super::{Error, JobEnd, JobId, Settings, Snapshot};
use crate::worker::protocol::Attempt;

/// How often spent files are deleted, more jobs considered and lost agents started again.
const TICK: Duration = Duration::from_millis(100);
/// A younger run has too little to lose in a crash of the machine to make the disk sync for it.
const WORTH_SYNCING: Duration = Duration::from_secs(5);

/// A pool of workers, and the jobs that share it.
pub struct Run {
    pub(super) settings: Settings,
    pub(super) nodes: Nodes,
    pub(super) scheduler: Scheduler,
    pub(super) journal: Journal,
    pub(super) ledger: Ledger,
    pub(super) nets: Vec<Net>,
    /// By [`JobId`].
    pub(super) labels: Vec<String>,
    pub(super) pending: VecDeque<(JobId, Pending)>,
    pub(super) active: BTreeMap<JobId, Active>,
    /// Ends that the caller has not taken yet.
    pub(super) ended: VecDeque<JobEnd>,
    pub(super) attempts: FxHashMap<Attempt, Ticket>,
    /// Numbers attempts and imported objects.
    pub(super) serial: u64,
    pub(super) session: usize,
    pub(super) tally: Tally,
    pub(super) clock: Clock,
    pub(super) signals: Signals,
    pub(super) directory: Directory,
}

#[derive(Default)]
pub(super) struct Tally {
    pub calls: u64,
    /// The worker time of the calls that have ended.
    pub work: Duration,
    pub timed_out: bool,
    pub failed: bool,
    /// What stopped the run, and whether it left something to resume.
    pub stop: Option<(String, bool)>,
}

/// The run's time, which goes on from that of the last session.
pub(super) struct Clock {
    start: Instant,
    earlier: Duration,
    next_tick: Duration,
    alarm: Pin<Box<Sleep>>,
}

impl Clock {
    pub fn new(earlier: Duration) -> Self {
        Self { start: Instant::now(), earlier, next_tick: earlier + TICK, alarm: Box::pin(tokio::time::sleep(TICK)) }
    }

    pub fn now(&self) -> Duration {
        self.earlier + self.start.elapsed()
    }

    /// An alarm that is too early does no harm, and leaving it is cheaper than moving it.
    fn wake_by(&mut self, time: Duration) {
        let instant = self.start + time.min(self.next_tick).saturating_sub(self.earlier);
        if self.alarm.is_elapsed() || instant < self.alarm.deadline() {
            self.alarm.as_mut().reset(instant);
        }
    }
}

impl Run {
    /// The next job to end. Without a job it goes on watching for signals. Cancel-safe.
    pub async fn wait(&mut self) -> Result<JobEnd, Error> {
        let result = self.drive().await;
        if let Err(error) = &result {
            // Ctrl-C mostly means that the user has changed their mind.
            let resumable = match error {
                Error::Interrupted(libc::SIGINT) => self.has_work_worth_keeping(),
                Error::Nodes(_) => self.tally.calls > 0,
                _ => true,
            };
            self.tally.stop = Some((error.to_string(), resumable));
        }
        result
    }

    async fn drive(&mut self) -> Result<JobEnd, Error> {
        loop {
            if let Some(end) = self.ended.pop_front() {
                return Ok(end);
            }
            self.step()?;
            let busy = self.active.values().any(|job| job.allowed_firings() > 0) || self.may_admit(self.clock.now());
            let hurried = busy || !self.ended.is_empty();
            if hurried {
                // Lets the agents carry out their orders, and the runtime look for signals.
                tokio::task::yield_now().await;
            }
            let mut reports = Vec::new();
            poll_fn(|context| {
                if let Poll::Ready(signal) = self.signals.poll(context) {
                    return Poll::Ready(Err(Error::Interrupted(signal)));
                }
                let reported = self.nodes.poll(context, &mut reports).is_ready();
                if reported || hurried { Poll::Ready(Ok(())) } else { self.clock.alarm.as_mut().poll(context).map(Ok) }
            })
            .await?;
            for (node, report) in reports {
                self.on_report(node, report)?;
            }
            if !self.ended.is_empty() {
                self.journal.flush()?;
            }
        }
    }

    fn step(&mut self) -> Result<(), Error> {
        let now = self.clock.now();
        self.admit(now);
        self.advance_jobs(now);
        let now = self.clock.now();
        self.dispatch(now)?;
        let others_run = self.scheduler.running() > 0;
        for (id, job) in &mut self.active {
            job.set_ticking(!(others_run && self.scheduler.holds_back(id.0)), now);
        }
        let tick = now >= self.clock.next_tick;
        if tick {
            self.clock.next_tick = now + TICK;
            self.nodes.restart_due(now);
            self.active.values_mut().for_each(|job| job.loosen(100));
        }
        if self.ledger.is_due(tick) {
            self.sweep(now)?;
        }
        let deadlines = self.active.values().filter_map(Active::deadline).chain(self.scheduler.wake_at());
        self.clock.wake_by(deadlines.min().unwrap_or(Duration::MAX));
        self.journal.flush()
    }

    fn sweep(&mut self, now: Duration) -> Result<(), Error> {
        if let Some(garbage) = self.ledger.collect() {
            self.record_sweep(now);
            self.journal.flush()?;
            let journal = self.journal.file().filter(|_| now > WORTH_SYNCING).and_then(|file| file.try_clone().ok());
            self.ledger.dispose(garbage, self.directory.objects.clone(), journal);
        }
        Ok(())
    }

    pub(super) fn record_sweep(&mut self, now: Duration) {
        let firings = self.active.iter().map(|(id, job)| (*id, job.engine.firings())).collect();
        self.journal.record(now, &Record::Sweep { firings });
    }

    pub fn snapshot(&self) -> Snapshot {
        let mut doubts = BTreeMap::<Arc<str>, u64>::new();
        for (label, tokens) in self.active.values().flat_map(|job| job.engine.doubts()) {
            *doubts.entry(label).or_default() += tokens;
        }
        Snapshot {
            elapsed: self.clock.now(),
            done: self.tally.calls,
            running: self.scheduler.running() as u64,
            waiting: self.scheduler.waiting() as u64,
            busy: self.scheduler.running(),
            workers: self.scheduler.slots(),
            jobs_done: self.labels.len() - self.active.len() - self.pending.len(),
            jobs: self.labels.len(),
            doubts: doubts.into_iter().collect(),
        }
    }

    /// As in force: after a resumption, with what the manifest adds.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The Singular that the workers run.
    pub fn singular(&self) -> &Path {
        self.settings.singular.as_deref().unwrap_or(Path::new("Singular"))
    }

    /// How many processes the caller may run on this machine.
    pub fn local_workers(&self) -> usize {
        self.nodes.local_workers
    }

    pub fn directory(&self) -> &Path {
        &self.directory.path
    }

    /// The folder of objects.
    pub fn objects(&self) -> &Path {
        &self.directory.objects
    }

    /// A name or prefix that no object of this run has.
    pub fn fresh_name(&mut self) -> String {
        self.serial += 1;
        self.prefix(self.serial)
    }

    pub(super) fn prefix(&self, serial: u64) -> String {
        format!("{}-{serial}", self.session)
    }
}
