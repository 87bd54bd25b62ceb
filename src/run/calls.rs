//! A call's way through a run: the scheduler's commands go out as orders, and the agents' reports come back.

use std::io;
use std::time::Duration;

use super::active::Flight;
use super::journal::{self, Completion, Fate, Record};
use super::scheduler::{Command, NodeId, Slot, Ticket};
use super::{Ending, Error, JobId, Run};
use crate::engine::CallId;
use crate::net::{Failure, FailureKind, Outcome};
use crate::worker::Report;
use crate::worker::protocol::{Assignment, Attempt, Notice, Order};

/// A call that has been on so many nodes as they were lost is taken for the cause.
const MAX_LOST_NODES: u64 = 8;
/// With fewer free bytes than this, a failure is put down to the disk.
const FULL_DISK: u64 = 64 << 10;

fn ids(ticket: Ticket) -> (JobId, CallId) {
    (JobId(ticket.job), CallId(ticket.call))
}

impl Run {
    fn flight(&mut self, ticket: Ticket) -> Option<&mut Flight> {
        let (job, call) = ids(ticket);
        self.active.get_mut(&job)?.flights.get_mut(&call)
    }

    pub(super) fn dispatch(&mut self, now: Duration) -> Result<(), Error> {
        let mut commands = Vec::new();
        self.scheduler.dispatch(now, &mut commands);
        // An overrun may cancel calls that other commands are about, so its consequences come last.
        let overruns: Vec<_> = commands.into_iter().filter_map(|command| self.carry_out(command, now)).collect();
        let any = !overruns.is_empty();
        for (ticket, failure) in overruns {
            self.complete(ticket, Outcome::Failed(failure), now);
        }
        if any { self.dispatch(now) } else { Ok(()) }
    }

    /// Gives the failure of a call that has overrun.
    fn carry_out(&mut self, command: Command, now: Duration) -> Option<(Ticket, Failure)> {
        match command {
            Command::Start(ticket, slot) => self.start_attempt(ticket, slot, now)?,
            Command::Suspend(ticket, node) => {
                let ((job, call), (attempt, _)) = (ids(ticket), self.flight(ticket)?.attempt?);
                self.journal.record(now, &Record::Suspend { job, call });
                self.nodes.send(node, Order::Suspend(attempt));
            }
            Command::Continue(ticket, slot) => {
                let ((job, call), (attempt, _)) = (ids(ticket), self.flight(ticket)?.attempt?);
                self.journal.record(now, &Record::Continue { job, call, slot });
                self.nodes.send(slot.node, Order::Continue(attempt));
            }
            Command::Evict(ticket, _) => {
                let attempt = self.flight(ticket)?.attempt.take()?;
                self.abandon(ticket, attempt, Fate::Evicted, now);
            }
            Command::Overrun(ticket, _) => {
                let flight = self.flight(ticket)?;
                let (attempt, budget) = (flight.attempt.take()?, flight.call.time_budget?.as_secs_f64());
                self.kill(attempt);
                return Some((
                    ticket,
                    Failure::new(FailureKind::Time, format!("it used up its time budget of {budget} s")),
                ));
            }
        }
        None
    }

    fn start_attempt(&mut self, ticket: Ticket, slot: Slot, now: Duration) -> Option<()> {
        self.serial += 1;
        let ((id, call), attempt, prefix) = (ids(ticket), self.serial, self.prefix(self.serial));
        let job = self.active.get_mut(&id)?;
        let flight = job.flights.get_mut(&call)?;
        flight.attempt = Some((attempt, slot.node));
        job.calls += u64::from(!std::mem::replace(&mut flight.started, true));
        let assignment = Assignment {
            module: flight.call.module.clone(),
            inputs: flight.call.inputs.clone(),
            prefix,
            seed: crc32fast::hash([self.settings.seed, id.0 as u64, call.0].map(u64::to_le_bytes).as_flattened()),
            library_dirs: self.nets[job.net].library_dirs.clone(),
            memory_limit: flight.call.memory_budget.into_iter().chain(self.settings.memory_limit).min(),
            isolated: flight.call.isolated,
            fresh: flight.crashes > 0,
        };
        tracing::debug!("started {} on {}, worker {}", flight.call.transition, self.nodes.name(slot.node), slot.index);
        self.attempts.insert(attempt, ticket);
        self.journal.record(now, &Record::Start { job: id, call, slot });
        self.nodes.send(slot.node, Order::Start(attempt, Box::new(assignment)));
        Some(())
    }

    /// Whatever the attempt still says or writes is ignored.
    fn kill(&mut self, (attempt, node): (Attempt, NodeId)) {
        if self.attempts.remove(&attempt).is_some() {
            self.nodes.send(node, Order::Kill(attempt));
        }
        self.ledger.abandon(self.prefix(attempt));
    }

    pub(super) fn abandon(&mut self, ticket: Ticket, attempt: (Attempt, NodeId), fate: Fate, now: Duration) {
        let (job, call) = ids(ticket);
        self.kill(attempt);
        self.journal.record(now, &Record::Abandon { job, call, fate });
    }

    pub(super) fn on_report(&mut self, node: NodeId, report: Report) -> Result<(), Error> {
        let now = self.clock.now();
        match report {
            Ok(Notice::Ready { workers, allowance }) => {
                for (node, workers, allowance) in self.nodes.on_ready(node, workers, allowance) {
                    let name = self.nodes.name(node).to_owned();
                    tracing::info!("node {name} is ready, workers: {workers}");
                    self.journal.record(now, &Record::Node { node, name, workers });
                    self.scheduler.on_node_ready(node, workers, allowance);
                }
            }
            Ok(Notice::Ended(attempt, outcome)) => {
                if let Some(ticket) = self.attempts.remove(&attempt) {
                    self.nodes.on_call_ended(node);
                    self.on_ended(ticket, (attempt, node), outcome, now)?;
                }
            }
            Ok(Notice::Weighs(attempt, bytes)) => {
                if let Some(&ticket) = self.attempts.get(&attempt) {
                    self.scheduler.weigh(ticket, bytes);
                }
            }
            Ok(Notice::Heartbeat) => {}
            Ok(Notice::Unfit(reason)) | Err(reason) => self.on_node_lost(node, &reason, now)?,
        }
        Ok(())
    }

    fn on_node_lost(&mut self, node: NodeId, reason: &str, now: Duration) -> Result<(), Error> {
        self.nodes.on_lost(node, reason, now)?;
        for ticket in self.scheduler.on_node_lost(node, now) {
            let Some(flight) = self.flight(ticket) else { continue };
            flight.lost_nodes += 1;
            let (attempt, suspect) = (flight.attempt.take(), flight.lost_nodes >= MAX_LOST_NODES);
            attempt.into_iter().for_each(|attempt| self.abandon(ticket, attempt, Fate::Lost, now));
            if suspect {
                let message = format!("its node was lost {MAX_LOST_NODES} times; --memory-limit may prevent that");
                self.complete(ticket, Outcome::Failed(Failure::new(FailureKind::Crash, message)), now);
            }
        }
        Ok(())
    }

    fn on_ended(
        &mut self,
        ticket: Ticket,
        attempt: (Attempt, NodeId),
        outcome: Outcome,
        now: Duration,
    ) -> Result<(), Error> {
        let limit = self.settings.memory_limit;
        let Some(flight) = self.flight(ticket) else { return Ok(()) };
        flight.attempt = None;
        let Outcome::Failed(mut failure) = outcome else {
            self.complete(ticket, outcome, now);
            return Ok(());
        };
        flight.crashes += u64::from(failure.kind == FailureKind::Crash);
        let (transition, crashes, retries) = (flight.call.transition.clone(), flight.crashes, flight.call.retries);
        let limit = limit.filter(|limit| flight.call.memory_budget.is_none_or(|budget| *limit < budget));
        self.check_disk(&failure)?;
        match (failure.kind, limit) {
            (FailureKind::Crash, _) if crashes <= retries => {
                tracing::warn!("transition `{transition}` lost its worker, and will run again: {failure}");
                self.abandon(ticket, attempt, Fate::Crashed, now);
                self.scheduler.requeue(ticket, now);
                return Ok(());
            }
            (FailureKind::Crash, _) if crashes > 1 => {
                // Not all of Singular's libraries check their allocations.
                let hint = limit.map(|limit| format!(", perhaps to the --memory-limit of {} MB", limit >> 20));
                let hint = hint.unwrap_or_default();
                failure.message = format!("it lost its worker {crashes} times{hint}; the last time: {failure}");
            }
            (FailureKind::Memory, Some(limit)) => {
                failure.message = format!("it exceeded the --memory-limit of {} MB: {failure}", limit >> 20);
            }
            _ => {}
        }
        let warning = (failure.kind == FailureKind::Memory && limit.is_some()).then(|| failure.message.clone());
        self.kill(attempt);
        if self.complete(ticket, Outcome::Failed(failure), now)
            && let Some(message) = warning
        {
            tracing::warn!("going on without transition `{transition}`: {message}");
        }
        Ok(())
    }

    /// A full disk is no fault of the call, and must not enter the journal as its outcome.
    fn check_disk(&self, failure: &Failure) -> Result<(), Error> {
        let is_ours = failure.message.contains(&*self.objects().to_string_lossy());
        let causes = [libc::ENOSPC, libc::EDQUOT, libc::EFBIG].map(io::Error::from_raw_os_error);
        let named = causes.into_iter().find(|cause| is_ours && failure.message.contains(&cause.to_string()));
        let full = rustix::fs::statvfs(self.objects()).is_ok_and(|disk| {
            disk.f_blocks > 0 && disk.f_bavail.saturating_mul(disk.f_frsize) < FULL_DISK
                || disk.f_files > 0 && disk.f_favail == 0
        });
        let cause = named.or_else(|| full.then(|| io::Error::from_raw_os_error(libc::ENOSPC)));
        cause.map_or(Ok(()), |cause| Err(Error::writing(self.objects())(cause)))
    }

    /// Gives the engine a call's outcome, and says whether the job survived that.
    fn complete(&mut self, ticket: Ticket, outcome: Outcome, now: Duration) -> bool {
        let (id, call) = ids(ticket);
        let worked = self.scheduler.remove(ticket, now);
        let Some(job) = self.active.get_mut(&id) else { return false };
        let Some(flight) = job.flights.remove(&call) else { return false };
        self.tally.calls += 1;
        self.tally.work += worked;
        match &outcome {
            Outcome::Done(values) => {
                tracing::info!("{} is done after {worked:.1?}", flight.call.transition);
                values.iter().flatten().for_each(|value| self.ledger.track(Some(id), value));
            }
            Outcome::Failed(failure) => tracing::info!("{} failed: {failure}", flight.call.transition),
        }
        let firings = job.engine.firings();
        if let Err(error) = job.engine.complete(call, outcome.clone()) {
            // This is left out of the replay, so that a resumed run tries the call again.
            self.journal.record(now, &Record::Abandon { job: id, call, fate: Fate::Failed });
            self.end_job(id, Ending::Failed(error.to_string()), now);
            return false;
        }
        job.loosen(1);
        if self.journal.file().is_some() {
            let completion = Completion { call, firings, digest: journal::digest(&flight.call), outcome };
            self.journal.record(now, &Record::Complete { job: id, completion });
        }
        // What the outcome has cancelled must be known before the next report is read.
        self.advance(id, 0, now);
        true
    }
}
