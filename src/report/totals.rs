//! Where a run's time went.

use std::time::Duration;

use serde::Serialize;

use super::trace::{Trace, Traced, worked};
use crate::run::history::Fate;

#[derive(Debug, Default, Serialize)]
pub struct TransitionTotal {
    /// An index into [`Trace::transitions`].
    #[serde(skip)]
    pub id: usize,
    pub transition: String,
    /// Those that got a worker.
    pub calls: u64,
    pub cancelled: u64,
    pub failed: u64,
    pub repeated: u64,
    pub never_started: u64,
    pub seconds: f64,
    pub longest: f64,
    /// In attempts that were cancelled or had to be repeated.
    pub seconds_discarded: f64,
}

/// Consecutive calls of one transition on the critical path.
#[derive(Debug, Serialize)]
pub struct Leg {
    #[serde(skip)]
    pub id: usize,
    pub transition: String,
    pub calls: u64,
    pub enabled: f64,
    /// For a worker, or for the net to fire.
    pub waited: f64,
    pub ran: f64,
}

/// The most costly first.
pub fn by_transition(trace: &Trace) -> Vec<TransitionTotal> {
    let names = trace.transitions.iter().enumerate();
    let mut totals: Vec<_> =
        names.map(|(id, name)| TransitionTotal { id, transition: name.to_string(), ..Default::default() }).collect();
    for call in trace.calls.iter().flatten() {
        let total = &mut totals[call.transition];
        let fate = call.attempts.last().map(|attempt| attempt.fate);
        *if fate.is_some() { &mut total.calls } else { &mut total.never_started } += 1;
        total.cancelled += u64::from(fate == Some(Some(Fate::Cancelled)));
        total.failed += u64::from(fate == Some(Some(Fate::Failed)));
        total.repeated += u64::from(call.attempts.len() > 1);
        for attempt in &call.attempts {
            let seconds = worked(attempt).as_secs_f64();
            total.seconds += seconds;
            total.longest = total.longest.max(seconds);
            if !matches!(attempt.fate, None | Some(Fate::Done | Fate::Failed)) {
                total.seconds_discarded += seconds;
            }
        }
    }
    totals.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    totals
}

pub fn critical_legs(trace: &Trace) -> Vec<Leg> {
    let (job, path) = trace.critical_path();
    let mut legs: Vec<Leg> = Vec::new();
    for call in path.into_iter().map(|id| &trace.calls[job][id]) {
        let enabled = call.cause.and_then(|cause| trace.calls[job][cause].end()).unwrap_or(call.enabled);
        let (waited, ran) = split(call, enabled);
        match legs.last_mut().filter(|leg| leg.id == call.transition) {
            Some(leg) => (leg.calls, leg.waited, leg.ran) = (leg.calls + 1, leg.waited + waited, leg.ran + ran),
            None => {
                let transition = trace.transitions[call.transition].to_string();
                legs.push(Leg {
                    id: call.transition,
                    transition,
                    calls: 1,
                    enabled: enabled.as_secs_f64(),
                    waited,
                    ran,
                });
            }
        }
    }
    legs
}

fn split(call: &Traced, enabled: Duration) -> (f64, f64) {
    let ran: Duration = call.attempts.iter().map(|attempt| worked(attempt)).sum();
    (call.end().unwrap_or_default().saturating_sub(enabled + ran).as_secs_f64(), ran.as_secs_f64())
}
