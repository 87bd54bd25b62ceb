//! A run on any number of workers: the real engine and scheduler, with measured times and a virtual clock.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use serde::Serialize;

use super::timings::{Basis, Timing, Timings};
use super::trace::Trace;
use crate::engine::{Action, CallId, Engine, Status};
use crate::run::Ending;
use crate::run::scheduler::{Command, Scheduler, Ticket};

const SLICE: u64 = 4096;

/// The calls that got a worker in a simulation although their time was not measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Guesses {
    /// The real run cut them short, and here they ran for longer, or to an end that is guessed.
    pub cut_short: u64,
    pub never_started: u64,
    pub borrowed: u64,
}

struct Task<'a> {
    timing: Timing<'a>,
    worked: Duration,
    /// When it will end, while it runs.
    due: Option<Duration>,
    started: bool,
}

struct Job<'a> {
    engine: Engine,
    timings: Timings<'a>,
    tasks: usize,
    /// A net that fires far more than it really did has left the measured ground.
    max_firings: u64,
    must_finish: bool,
}

pub struct Simulation<'a> {
    trace: &'a Trace<'a>,
    workers: usize,
    /// The factor on the durations that are guessed.
    stretch: u32,
    now: Duration,
    scheduler: Scheduler,
    jobs: BTreeMap<usize, Job<'a>>,
    admitted: usize,
    tasks: BTreeMap<Ticket, Task<'a>>,
    running: BTreeSet<(Duration, Ticket)>,
    guesses: Guesses,
}

impl<'a> Simulation<'a> {
    /// The time that the calls take, unless a job that really finished cannot do so on measured outcomes alone.
    pub fn run(trace: &'a Trace<'a>, workers: usize, stretch: u32) -> Option<(Duration, Guesses)> {
        let (now, scheduler, jobs, tasks, running, guesses) = Default::default();
        let mut this = Self { trace, workers, stretch, now, scheduler, jobs, admitted: 0, tasks, running, guesses };
        this.scheduler.on_node_ready(0, workers, u64::MAX);
        let mut commands = Vec::new();
        loop {
            this.admit()?;
            this.scheduler.dispatch(this.now, &mut commands);
            commands.drain(..).for_each(|command| this.obey(command));
            let Some(&(due, ticket)) = this.running.first() else { return Some((this.now, this.guesses)) };
            match this.scheduler.wake_at().filter(|&wake| this.now < wake && wake < due) {
                Some(wake) => this.now = wake,
                None => {
                    this.now = due;
                    this.complete(ticket)?;
                }
            }
        }
    }

    /// A job for each worker, which is how the pool begins a long list.
    fn admit(&mut self) -> Option<()> {
        while self.jobs.len() < self.workers
            && let Some(past) = self.trace.history.jobs.get(self.admitted)
        {
            let id = self.admitted;
            self.admitted += 1;
            let calls = &self.trace.calls[id];
            let Some(engine) = self.trace.engine(past).filter(|_| !calls.is_empty()) else { continue };
            let end = past.end.as_ref().map(|(_, end)| end);
            let firings = end.map(|end| end.firings).or(past.completions.last().map(|last| last.firings)).unwrap_or(0);
            let job = Job {
                engine,
                timings: Timings::new(calls, &self.trace.transitions),
                tasks: 0,
                max_firings: firings.saturating_mul(4).saturating_add(200_000),
                must_finish: end.is_some_and(|end| matches!(end.result, Ending::Finished(_))),
            };
            self.jobs.insert(id, job);
            self.advance(id)?;
        }
        Some(())
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Start(ticket, _) | Command::Continue(ticket, _) => {
                let Some(task) = self.tasks.get_mut(&ticket) else { return };
                let due = self.now + task.timing.duration.saturating_sub(task.worked);
                (task.due, task.started) = (Some(due), true);
                self.running.insert((due, ticket));
            }
            Command::Suspend(ticket, _) | Command::Overrun(ticket, _) => self.pause(ticket),
            Command::Evict(ticket, _) => {
                self.tasks.entry(ticket).and_modify(|task| task.worked = Duration::ZERO);
            }
        }
    }

    fn pause(&mut self, ticket: Ticket) {
        if let Some(task) = self.tasks.get_mut(&ticket)
            && let Some(due) = task.due.take()
        {
            task.worked = task.timing.duration.saturating_sub(due.saturating_sub(self.now));
            self.running.remove(&(due, ticket));
        }
    }

    fn remove(&mut self, ticket: Ticket) -> Option<Timing<'a>> {
        self.pause(ticket);
        let task = self.tasks.remove(&ticket)?;
        self.scheduler.remove(ticket, self.now);
        self.jobs.entry(ticket.job).and_modify(|job| job.tasks -= 1);
        match task.timing.basis {
            Basis::AtLeast(bound) if task.worked > bound || task.started && task.worked == task.timing.duration => {
                self.guesses.cut_short += 1
            }
            Basis::NeverStarted if task.started => self.guesses.never_started += 1,
            Basis::Borrowed if task.started => self.guesses.borrowed += 1,
            _ => {}
        }
        Some(task.timing)
    }

    fn complete(&mut self, ticket: Ticket) -> Option<()> {
        if let Some(outcome) = self.remove(ticket)?.outcome {
            // If this fails the net, advancing says so again.
            let _ = self.jobs.get_mut(&ticket.job)?.engine.complete(CallId(ticket.call), outcome.clone());
        }
        self.advance(ticket.job)
    }

    fn advance(&mut self, id: usize) -> Option<()> {
        let job = self.jobs.get_mut(&id)?;
        let (mut status, mut actions) = (Ok(Status::Firing), Vec::new());
        while status == Ok(Status::Firing) && job.engine.firings() < job.max_firings {
            status = job.engine.advance(SLICE, &mut actions);
        }
        for action in actions {
            match action {
                Action::Start(call) => {
                    let job = self.jobs.get_mut(&id)?;
                    let mut timing = job.timings.of(&call);
                    if timing.outcome.is_none() {
                        timing.duration =
                            (timing.duration * self.stretch).min(call.time_budget.unwrap_or(Duration::MAX));
                    }
                    job.tasks += 1;
                    let ticket = Ticket { job: id, call: call.id.0 };
                    self.tasks.insert(ticket, Task { timing, worked: Duration::ZERO, due: None, started: false });
                    // A call that overran its budget has that as its measured outcome.
                    let lanes = call.lanes.iter().map(|lane| (lane.id, lane.share));
                    self.scheduler.submit(ticket, call.rank, lanes, None, self.now);
                }
                Action::Cancel(call) => drop(self.remove(Ticket { job: id, call: call.0 })),
            }
        }
        if self.jobs[&id].tasks == 0 {
            self.scheduler.forget_job(id);
            if self.jobs.remove(&id)?.must_finish && status != Ok(Status::Finished) {
                return None;
            }
        }
        Some(())
    }
}
