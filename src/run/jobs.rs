//! A job's way through a run: submitted, admitted, advanced and ended.

use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::time::Duration;

use super::active::{Active, Flight};
use super::journal::{Fate, Record};
use super::scheduler::Ticket;
use super::{Ending, Error, Job, JobEnd, JobId, Outputs, Run, libraries};
use crate::engine::{Action, Call, Engine, Status};
use crate::net::Workflow;

/// A job counts as young for this long, and for longer the more old ones there are.
const YOUTH: Duration = Duration::from_millis(250);

/// A net that the run directory holds.
pub(super) struct Net {
    pub workflow: Weak<Workflow>,
    pub library_dirs: Vec<PathBuf>,
}

/// A job that waits for admission.
pub(super) enum Pending {
    New(usize, Job),
    Replayed(Box<Active>),
}

impl Run {
    pub fn submit(&mut self, job: Job) -> Result<JobId, Error> {
        self.record_job(job).inspect_err(|error| self.tally.stop = Some((error.to_string(), self.tally.calls > 0)))
    }

    fn record_job(&mut self, job: Job) -> Result<JobId, Error> {
        let id = JobId(self.labels.len());
        let net = self.register(&job.workflow)?;
        for (_, value) in &job.inputs {
            // A run directory holds its inputs, from which all else can be computed again.
            if self.journal.file().is_some() { self.ledger.keep(value) } else { self.ledger.track(None, value) }
        }
        let record = Record::Job { job: id, label: job.label.clone(), net, inputs: job.inputs.clone() };
        self.journal.record(self.clock.now(), &record);
        self.journal.flush()?;
        self.labels.push(job.label.clone());
        self.pending.push_back((id, Pending::New(net, job)));
        Ok(id)
    }

    /// Ends a job as [`Ending::Cancelled`], unless it has ended.
    pub fn cancel(&mut self, id: JobId) {
        let now = self.clock.now();
        match self.pending.iter().position(|entry| entry.0 == id).and_then(|index| self.pending.remove(index)) {
            Some(_) => self.announce(id, Ending::Cancelled, None, now),
            None => self.end_job(id, Ending::Cancelled, now),
        }
    }

    /// The number of jobs submitted, in this session or an earlier one.
    pub fn jobs(&self) -> usize {
        self.labels.len()
    }

    /// The tokens that lie on the output places of a job that is still going.
    pub fn outputs_so_far(&self, job: JobId) -> Outputs {
        self.active.get(&job).map(|job| job.engine.outputs()).unwrap_or_default()
    }

    pub fn label(&self, job: JobId) -> &str {
        &self.labels[job.0]
    }

    /// Records a line about a job's result, for the report.
    pub fn note(&mut self, job: JobId, text: String) {
        self.journal.record(self.clock.now(), &Record::Note { job, text });
    }

    fn register(&mut self, workflow: &Arc<Workflow>) -> Result<usize, Error> {
        if let Some(net) = self.nets.iter().rposition(|net| net.workflow.as_ptr() == Arc::as_ptr(workflow)) {
            return Ok(net);
        }
        let net = self.nets.len();
        if self.journal.file().is_some() {
            self.directory.store_net(net, &workflow.sources)?;
            libraries::copy_named(workflow, &self.directory.net_libraries(net))?;
        }
        self.add_net(workflow);
        Ok(net)
    }

    pub(super) fn add_net(&mut self, workflow: &Arc<Workflow>) {
        let copies = Some(self.directory.net_libraries(self.nets.len())).filter(|folder| folder.is_dir());
        // The originals serve for a library whose name is put together at run time, and where nothing is copied.
        let originals = workflow.library_dirs.iter().filter(|folder| folder.to_str().is_some()).cloned();
        let library_dirs = copies.into_iter().chain(originals).chain([self.directory.libraries()]).collect();
        self.nets.push(Net { workflow: Arc::downgrade(workflow), library_dirs });
    }

    /// There is a young job for each worker. A slow job grows old and so makes room, but ever less readily, so that
    /// a list of jobs that are all slow is not begun all at once.
    pub(super) fn may_admit(&self, now: Duration) -> bool {
        if self.pending.is_empty() {
            return false;
        }
        let slots = self.scheduler.slots().max(1);
        let crowding = (self.active.len() / slots).max(1) as u32;
        let youth = YOUTH * crowding.saturating_mul(crowding);
        self.active.values().filter(|job| job.clock(now) < youth).count() < slots
    }

    pub(super) fn admit(&mut self, now: Duration) {
        while self.may_admit(now)
            && let Some((id, pending)) = self.pending.pop_front()
        {
            self.journal.record(now, &Record::Admit { job: id });
            let mut job = match pending {
                Pending::Replayed(job) => *job,
                Pending::New(net, job) => match Engine::new(job.workflow, job.inputs, self.settings.seed) {
                    Ok(engine) => Active::new(net, engine, job.timeout),
                    Err(error) => {
                        self.announce(id, Ending::Refused(error.to_string()), None, now);
                        continue;
                    }
                },
            };
            job.set_ticking(true, now);
            let mut replayed: Vec<&Call> = job.flights.values().map(|flight| &flight.call).collect();
            replayed.sort_by_key(|call| call.id);
            replayed.into_iter().for_each(|call| self.enqueue(id, call, now));
            self.active.insert(id, job);
        }
    }

    fn enqueue(&mut self, job: JobId, call: &Call, now: Duration) {
        let lanes = call.lanes.iter().map(|lane| (lane.id, lane.share));
        self.scheduler.submit(Ticket { job: job.0, call: call.id.0 }, call.rank, lanes, call.time_budget, now);
    }

    pub(super) fn advance_jobs(&mut self, now: Duration) {
        for id in self.active.keys().copied().collect::<Vec<_>>() {
            let firings = self.active[&id].allowed_firings();
            if firings > 0 {
                self.advance(id, firings, now);
            }
            if self.active.get(&id).is_some_and(|job| job.timeout.is_some_and(|timeout| job.clock(now) >= timeout)) {
                self.tally.timed_out = true;
                self.end_job(id, Ending::TimedOut, now);
            }
        }
    }

    /// Fires at most so many transitions, and does what the engine asks.
    pub(super) fn advance(&mut self, id: JobId, firings: u64, now: Duration) {
        let Some(job) = self.active.get_mut(&id) else { return };
        let mut actions = Vec::new();
        let status = job.engine.advance(firings, &mut actions);
        job.restless = status == Ok(Status::Firing);
        match status {
            Ok(Status::Finished) => {
                let outputs = job.engine.outputs();
                self.end_job(id, Ending::Finished(outputs), self.clock.now());
            }
            Err(error) => self.end_job(id, Ending::Failed(error.to_string()), self.clock.now()),
            Ok(_) => actions.into_iter().for_each(|action| self.act(id, action, now)),
        }
    }

    fn act(&mut self, id: JobId, action: Action, now: Duration) {
        match action {
            Action::Start(call) => {
                self.enqueue(id, &call, now);
                self.active.get_mut(&id).map(|job| job.flights.insert(call.id, Flight::new(call)));
            }
            Action::Cancel(call) => {
                if let Some(flight) = self.active.get_mut(&id).and_then(|job| job.flights.remove(&call)) {
                    self.withdraw(id, flight, now);
                }
            }
        }
    }

    fn withdraw(&mut self, id: JobId, flight: Flight, now: Duration) {
        let ticket = Ticket { job: id.0, call: flight.call.id.0 };
        self.scheduler.remove(ticket, now);
        if let Some(attempt) = flight.attempt {
            tracing::info!("cancelled {}", flight.call.transition);
            self.abandon(ticket, attempt, Fate::Cancelled, now);
        }
    }

    pub(super) fn end_job(&mut self, id: JobId, result: Ending, now: Duration) {
        let Some(mut job) = self.active.remove(&id) else { return };
        std::mem::take(&mut job.flights).into_values().for_each(|flight| self.withdraw(id, flight, now));
        self.scheduler.forget_job(id.0);
        self.tally.failed |= matches!(result, Ending::Failed(_));
        match &result {
            _ if self.journal.file().is_none() => {}
            Ending::Finished(outputs) => {
                outputs.iter().flat_map(|port| &port.1).for_each(|value| self.ledger.keep(value))
            }
            _ => self.ledger.keep_job(id),
        }
        self.announce(id, result, Some(&job), now);
    }

    fn announce(&mut self, id: JobId, result: Ending, job: Option<&Active>, now: Duration) {
        let end = JobEnd {
            id,
            label: self.labels[id.0].clone(),
            result,
            seconds: job.map_or(0.0, |job| (job.earlier + job.clock(now)).as_micros() as f64 / 1e6),
            firings: job.map_or(0, |job| job.engine.firings()),
            calls: job.map_or(0, |job| job.calls),
        };
        if self.journal.file().is_some() {
            self.journal.record(now, &Record::End(end.clone()));
        }
        self.ended.push_back(end);
    }
}
