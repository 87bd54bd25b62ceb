//! What became of every call of a run. The journal knows calls by number; replaying it tells what they were.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::engine::{Action, Call, Engine, Status};
use crate::net::Outcome;
use crate::run::history::{Attempt, Fate, History, JobHistory};

/// How far a net is followed beyond its last record, to find the calls that were waiting then.
const LOOKAHEAD: u64 = 50_000;

#[derive(Debug, thiserror::Error)]
#[error("the journal does not fit the net of {job}: {detail}")]
pub struct Astray {
    job: String,
    detail: String,
}

pub struct Trace<'a> {
    pub history: &'a History,
    /// The names that [`Traced::transition`] refers to.
    pub transitions: Vec<Arc<str>>,
    /// By job and call number.
    pub calls: Vec<Vec<Traced<'a>>>,
}

pub struct Traced<'a> {
    pub transition: usize,
    pub key: u64,
    /// For showing.
    pub inputs: String,
    pub cause: Option<usize>,
    /// When it was enabled.
    pub enabled: Duration,
    pub attempts: Vec<&'a Attempt>,
    pub outcome: Option<&'a Outcome>,
}

/// Names a call whatever the order of firings, and so whatever its number.
pub fn key(call: &Call) -> u64 {
    let mut hasher = DefaultHasher::new();
    (&call.transition, &call.inputs).hash(&mut hasher);
    hasher.finish()
}

/// The time that an attempt had a worker.
pub fn worked(attempt: &Attempt) -> Duration {
    attempt.spans.iter().map(|span| span.end.saturating_sub(span.start)).sum()
}

impl Traced<'_> {
    /// The time that it takes if it has an outcome, and otherwise a lower bound.
    pub fn duration(&self) -> Duration {
        let mut attempts = self.attempts.iter().map(|attempt| worked(attempt));
        if self.outcome.is_some() { attempts.next_back() } else { attempts.max() }.unwrap_or_default()
    }

    pub fn end(&self) -> Option<Duration> {
        Some(self.attempts.last()?.spans.last()?.end)
    }
}

impl<'a> Trace<'a> {
    pub fn new(history: &'a History) -> Result<Self, Astray> {
        let mut trace = Self { history, transitions: Vec::new(), calls: Vec::new() };
        let mut numbers = FxHashMap::default();
        for job in &history.jobs {
            let calls = trace.replay(job, &mut numbers).map_err(|detail| Astray { job: job.label.clone(), detail })?;
            trace.calls.push(calls);
        }
        Ok(trace)
    }

    /// A fresh engine for `job`, unless its inputs were refused.
    pub fn engine(&self, job: &JobHistory) -> Option<Engine> {
        Engine::new(self.history.nets[job.net].clone(), job.inputs.clone(), self.history.manifest.seed).ok()
    }

    fn replay(
        &mut self,
        job: &'a JobHistory,
        numbers: &mut FxHashMap<Arc<str>, usize>,
    ) -> Result<Vec<Traced<'a>>, String> {
        let (Some(mut now), Some(mut engine)) = (job.admitted, self.engine(job)) else { return Ok(Vec::new()) };
        let mut attempts: FxHashMap<usize, Vec<&Attempt>> = FxHashMap::default();
        job.attempts.iter().for_each(|attempt| attempts.entry(attempt.call.0 as usize).or_default().push(attempt));
        let started = attempts.keys().max().map_or(0, |last| last.saturating_add(1));
        let mut advance = |engine: &mut Engine, firings: u64, now: Duration, calls: &mut Vec<Traced<'a>>| {
            let mut actions = Vec::new();
            let status = engine.advance_to(firings, &mut actions);
            for action in actions {
                let Action::Start(call) = action else { continue };
                let transition = *numbers.entry(call.transition.clone()).or_insert_with(|| {
                    self.transitions.push(call.transition.clone());
                    self.transitions.len() - 1
                });
                let (cause, attempts) =
                    (call.cause.map(|id| id.0 as usize), attempts.remove(&calls.len()).unwrap_or_default());
                calls.push(Traced {
                    transition,
                    key: key(&call),
                    inputs: inputs(&call),
                    cause,
                    enabled: now,
                    attempts,
                    outcome: None,
                });
            }
            status == Ok(Status::Firing)
        };
        let mut calls = Vec::new();
        for completion in &job.completions {
            advance(&mut engine, completion.firings, now, &mut calls);
            let call = calls.get_mut(completion.call.0 as usize).filter(|_| engine.firings() == completion.firings);
            let call = call.ok_or_else(|| format!("call {} is not the one recorded", completion.call.0))?;
            call.outcome = Some(&completion.outcome);
            now = now.max(call.end().unwrap_or_default());
            engine.complete(completion.call, completion.outcome.clone()).map_err(|error| error.to_string())?;
        }
        let last = job.end.as_ref().map_or(u64::MAX, |(_, end)| end.firings);
        loop {
            let firings = last.min(engine.firings() + LOOKAHEAD);
            if !advance(&mut engine, firings, now, &mut calls) || calls.len() >= started || firings == last {
                return Ok(calls);
            }
        }
    }

    /// The job and the chain of calls that led to the run's end, each enabled by the one before.
    pub fn critical_path(&self) -> (usize, Vec<usize>) {
        let calls = self
            .calls
            .iter()
            .enumerate()
            .flat_map(|(job, calls)| calls.iter().enumerate().map(move |call| (job, call)));
        let ends = calls.filter_map(|(job, (id, call))| {
            // Where a race was won, the run did not wait for the losers.
            let lost = call.attempts.last()?.fate == Some(Fate::Cancelled) && self.was_decided(job);
            Some(((!lost, call.end()?, call.duration()), job, id))
        });
        let Some((_, job, last)) = ends.max() else { return (0, Vec::new()) };
        let mut path: Vec<_> = std::iter::successors(Some(last), |&id| self.calls[job][id].cause).collect();
        path.reverse();
        (job, path)
    }

    fn was_decided(&self, job: usize) -> bool {
        use crate::run::Ending::{Failed, Finished};
        self.history.jobs[job].end.as_ref().is_some_and(|(_, end)| matches!(end.result, Finished(_) | Failed(_)))
    }

    /// The time from the first job's admission to the end in which no call ran: the net's own, and the agents' start.
    pub fn overhead(&self) -> Duration {
        let jobs = &self.history.jobs;
        let spans = jobs.iter().flat_map(|job| &job.attempts).flat_map(|attempt| &attempt.spans);
        let mut spans: Vec<_> = spans.map(|span| (span.start, span.end)).chain([(self.end(), self.end())]).collect();
        spans.sort_unstable();
        let gap = |(idle, covered): (Duration, Duration), (start, end): (Duration, Duration)| {
            (idle + start.saturating_sub(covered), covered.max(end))
        };
        spans.into_iter().fold((Duration::ZERO, Duration::ZERO), gap).0
    }

    /// When the last job ended, or else the last record.
    pub fn end(&self) -> Duration {
        let ends = self.history.jobs.iter().map(|job| job.end.as_ref().map_or(self.history.time, |end| end.0));
        ends.max().unwrap_or(self.history.time)
    }

    pub fn workers(&self) -> usize {
        self.history.nodes.iter().map(|node| node.1).sum()
    }
}

fn inputs(call: &Call) -> String {
    let ports = call.module.inputs.iter().zip(&call.inputs);
    let text = ports.map(|(port, value)| format!("{} = {}", port.name, value.brief())).collect::<Vec<_>>().join(", ");
    super::shorten(&text, 160)
}
