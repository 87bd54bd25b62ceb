//! Runs a net: completions in, calls and cancellations out. There is no clock here, and no I/O.
//!
//! What an engine does depends only on its net, inputs and seed, and on the completions with the number of firings
//! at which each was applied. So a journal of these replays a run, and no choice here may rest on a hash order.
//! A change to which transition or token is chosen breaks the journals of earlier releases, as the tests will show.

mod call;
mod firing;
mod index;
mod instance;
mod marking;
mod place;
mod query;
mod random;
mod search;
mod terms;
#[cfg(test)]
mod tests;
mod wiring;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use call::{Action, Call, CallId, InputError, Lane, RunError, Status};
use instance::{FlightId, Instance, InstanceId, Instances, Standing};
use random::Random;
use rustc_hash::FxHashMap;
use search::Binding;
use wiring::Wiring;

use crate::net::{Outcome, Value, Workflow};

/// The tokens of each output port.
pub type Outputs = Vec<(String, Vec<Value>)>;

pub struct Engine {
    instances: Instances,
    random: Random,
    firings: u64,
    calls: u64,
    /// The calls in flight.
    pending: FxHashMap<CallId, (InstanceId, FlightId)>,
    /// In the order of completion.
    completed: Vec<CallId>,
    /// The next firing, if it has been drawn; `binding` has its tokens.
    next: Option<(InstanceId, usize)>,
    binding: Binding,
    /// Empty between firings.
    frame: Vec<Value>,
    actions: Vec<Action>,
    result: Option<Result<Outputs, RunError>>,
}

impl Engine {
    pub fn new(workflow: Arc<Workflow>, inputs: Vec<(String, Value)>, seed: u64) -> Result<Self, InputError> {
        let wiring = Arc::new(Wiring::new(workflow.net.clone(), ""));
        let mut top = Instance::new(wiring, None, Standing::default(), 0);
        let ports = &workflow.net.inputs;
        for (name, value) in inputs {
            let Some(port) = ports.iter().find(|port| *port.name == name) else {
                let known: Vec<_> = ports.iter().map(|port| format!("`{}`", port.name)).collect();
                let known = if known.is_empty() { "none".into() } else { known.join(", ") };
                return Err(InputError::UnknownPort { port: name, known });
            };
            if !port.ty.admits(&value) {
                let (expected, found) = (port.ty.to_string(), value.type_name().into());
                return Err(InputError::WrongType { port: name, expected, found, value: value.brief() });
            }
            if let Some(place) = port.place {
                top.marking.put(&top.wiring, place, value, 0);
            }
        }
        let mut instances = Instances::default();
        instances.insert(top);
        Ok(Self {
            instances,
            random: Random::new(seed),
            firings: 0,
            calls: 0,
            pending: FxHashMap::default(),
            completed: Vec::new(),
            next: None,
            binding: Binding::default(),
            frame: Vec::new(),
            actions: Vec::new(),
            result: None,
        })
    }

    /// Fires at most `max_firings` transitions. Once the net has finished or failed, `actions` has a cancellation
    /// for every call that was still in flight.
    pub fn advance(&mut self, max_firings: u64, actions: &mut Vec<Action>) -> Result<Status, RunError> {
        for _ in 0..max_firings {
            self.settle();
            let Some((instance, transition)) = self.next.take() else { break };
            self.fire(instance, transition);
        }
        self.settle();
        actions.append(&mut self.actions);
        match &self.result {
            Some(Ok(_)) => Ok(Status::Finished),
            Some(Err(error)) => Err(error.clone()),
            None if self.next.is_some() => Ok(Status::Firing),
            None => Ok(Status::Waiting),
        }
    }

    /// Fires until there have been `firings` in all, or nothing is enabled.
    pub fn advance_to(&mut self, firings: u64, actions: &mut Vec<Action>) -> Result<Status, RunError> {
        self.advance(firings.saturating_sub(self.firings), actions)
    }

    /// Applies a call's outcome, unless the call is unknown or has been cancelled.
    pub fn complete(&mut self, call: CallId, outcome: Outcome) -> Result<(), RunError> {
        // Settling before every event makes the state independent of how often `advance` was called.
        self.settle();
        if let Some((instance, flight)) = self.pending.remove(&call) {
            self.next = None;
            self.completed.push(call);
            match outcome {
                Outcome::Done(values) => self.returned(instance, flight, values),
                Outcome::Failed(failure) => self.failed(instance, flight, failure, None, self.completed.len()),
            }
        }
        match &self.result {
            Some(Err(error)) => Err(error.clone()),
            _ => Ok(()),
        }
    }

    pub fn firings(&self) -> u64 {
        self.firings
    }

    /// The tokens that lie on the net's output places now. A net that has failed has none.
    pub fn outputs(&self) -> Outputs {
        match self.instances.iter().find(|instance| instance.caller.is_none()) {
            Some(top) => top.named_outputs(),
            None => self.result.clone().and_then(Result::ok).unwrap_or_default(),
        }
    }

    /// The number of tokens under each `singflow.doubt` label, with those taken by firings in flight.
    pub fn doubts(&self) -> Vec<(Arc<str>, u64)> {
        let mut doubts = BTreeMap::new();
        for instance in self.instances.iter() {
            for (place, tokens) in instance.wiring.net.places.iter().zip(&instance.marking.places) {
                if let Some(label) = &place.doubt {
                    *doubts.entry(label.clone()).or_default() += tokens.count();
                }
            }
        }
        doubts.into_iter().collect()
    }

    /// Draws the next firing, if there is one. Instances that turn out to be dead on the way are finished.
    fn settle(&mut self) {
        while self.next.is_none()
            && let Some(id) = self.instances.draw(&mut self.random)
        {
            let instance = &mut self.instances[id];
            match instance.marking.choose(&instance.wiring, &mut self.random, &mut self.binding) {
                Ok(Some(transition)) => self.next = Some((id, transition)),
                Ok(None) if instance.flights.is_empty() => self.finish(id),
                Ok(None) => self.instances.rest(id),
                Err((transition, error)) => self.fail_at(id, transition, format!("in its condition: {error}")),
            }
        }
    }
}
