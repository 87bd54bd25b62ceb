//! How long a call takes in a simulation, and how well that is known.

use std::collections::VecDeque;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::trace::{self, Traced};
use crate::engine::Call;
use crate::net::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    Measured,
    /// The real run paired its tokens otherwise, so another call of the transition stands in.
    Borrowed,
    /// It was cut short after this long.
    AtLeast(Duration),
    NeverStarted,
}

#[derive(Clone, Copy)]
pub struct Timing<'a> {
    pub duration: Duration,
    pub basis: Basis,
    /// Without one, the call only keeps a worker busy.
    pub outcome: Option<&'a Outcome>,
}

/// The measured calls of one job. Each is handed out once, as long as there is a choice.
pub struct Timings<'a> {
    calls: &'a [Traced<'a>],
    used: Vec<bool>,
    /// Those with an outcome first.
    by_key: FxHashMap<u64, VecDeque<usize>>,
    /// Those with an outcome, and their mean duration.
    by_transition: FxHashMap<&'a str, (VecDeque<usize>, Duration)>,
    mean: Duration,
}

impl<'a> Timings<'a> {
    pub fn new(calls: &'a [Traced<'a>], transitions: &'a [std::sync::Arc<str>]) -> Self {
        let (known, unknown): (Vec<_>, Vec<_>) = (0..calls.len()).partition(|&id| calls[id].outcome.is_some());
        let mut by_key: FxHashMap<_, VecDeque<_>> = FxHashMap::default();
        known.iter().chain(&unknown).for_each(|&id| by_key.entry(calls[id].key).or_default().push_back(id));
        let mut by_transition: FxHashMap<_, (VecDeque<_>, Duration)> = FxHashMap::default();
        for &id in &known {
            let (ids, total) = by_transition.entry(&*transitions[calls[id].transition]).or_default();
            ids.push_back(id);
            *total += calls[id].duration();
        }
        let mean = by_transition.values().map(|entry| entry.1).sum::<Duration>().div_f64(known.len().max(1) as f64);
        by_transition.values_mut().for_each(|(ids, total)| *total = total.div_f64(ids.len() as f64));
        Self { calls, used: vec![false; calls.len()], by_key, by_transition, mean }
    }

    /// A call of unknown duration is taken for a typical one of its transition, unless it has run longer already.
    pub fn of(&mut self, call: &Call) -> Timing<'a> {
        let alike = self.by_transition.get_mut(&*call.transition);
        let typical = alike.as_ref().map_or(self.mean, |alike| alike.1);
        let same = self.by_key.get_mut(&trace::key(call));
        let same = same.and_then(|ids| if ids.len() > 1 { ids.pop_front() } else { ids.front().copied() });
        let borrow = || alike.and_then(|(ids, _)| std::iter::from_fn(|| ids.pop_front()).find(|&id| !self.used[id]));
        let Some(id) = same.or_else(borrow) else {
            return Timing { duration: typical, basis: Basis::NeverStarted, outcome: None };
        };
        self.used[id] = true;
        let (duration, outcome) = (self.calls[id].duration(), self.calls[id].outcome);
        match outcome {
            Some(_) => {
                Timing { duration, basis: if same.is_some() { Basis::Measured } else { Basis::Borrowed }, outcome }
            }
            None if self.calls[id].attempts.is_empty() => {
                Timing { duration: typical, basis: Basis::NeverStarted, outcome }
            }
            None => Timing { duration: duration.max(typical), basis: Basis::AtLeast(duration), outcome },
        }
    }
}
