//! A job that has been admitted: its engine, its calls in flight and its clock.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::scheduler::NodeId;
use crate::engine::{Call, CallId, Engine};
use crate::worker::protocol::Attempt;

/// Firings between two looks at the world.
const SLICE: usize = 1024;
/// With so many calls in flight, a net fires only a little faster than its calls end.
const CALLS_IN_FLIGHT: usize = 50_000;

pub struct Flight {
    pub call: Call,
    /// Where it is running or suspended.
    pub attempt: Option<(Attempt, NodeId)>,
    /// It has been on a worker.
    pub started: bool,
    pub crashes: u64,
    pub lost_nodes: u64,
}

impl Flight {
    pub fn new(call: Call) -> Self {
        Self { call, attempt: None, started: false, crashes: 0, lost_nodes: 0 }
    }
}

pub struct Active {
    pub net: usize,
    pub engine: Engine,
    pub flights: FxHashMap<CallId, Flight>,
    /// The engine may have something to fire.
    pub restless: bool,
    pub calls: u64,
    pub timeout: Option<Duration>,
    /// The time of earlier sessions, which does not count against the timeout.
    pub earlier: Duration,
    /// The job's time at `since`; without that, the clock stands still.
    clock: Duration,
    since: Option<Duration>,
    limit: usize,
}

impl Active {
    pub fn new(net: usize, engine: Engine, timeout: Option<Duration>) -> Self {
        Self {
            net,
            engine,
            flights: FxHashMap::default(),
            restless: true,
            calls: 0,
            timeout,
            earlier: Duration::ZERO,
            clock: Duration::ZERO,
            since: None,
            limit: CALLS_IN_FLIGHT,
        }
    }

    pub fn clock(&self, now: Duration) -> Duration {
        self.clock + self.since.map_or(Duration::ZERO, |since| now.saturating_sub(since))
    }

    pub fn set_ticking(&mut self, ticking: bool, now: Duration) {
        self.clock = self.clock(now);
        self.since = ticking.then_some(now);
    }

    pub fn deadline(&self) -> Option<Duration> {
        Some(self.since? + self.timeout?.saturating_sub(self.clock))
    }

    /// How many transitions it may fire now. Each starts at most one call.
    pub fn allowed_firings(&self) -> u64 {
        if self.restless { self.limit.saturating_sub(self.flights.len()).min(SLICE) as u64 } else { 0 }
    }

    /// Lets a net at its limit fire a little more: the firing that ends it may be among those held back.
    pub fn loosen(&mut self, firings: usize) {
        if self.flights.len() + 1 >= self.limit {
            self.limit += firings;
        }
    }
}
