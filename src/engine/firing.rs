//! The life of a firing: it starts, and then delivers, fails or is cancelled.

use std::sync::Arc;

use super::instance::{Flight, FlightId, Instance, InstanceId, Work};
use super::place::Cause;
use super::terms::Terms;
use super::wiring::Wiring;
use super::{Action, Call, CallId, Engine, RunError};
use crate::net::{Body, Failure, FailureKind, Output, Transition, Value};

impl Engine {
    /// Fires the transition `t`, as [`Self::binding`] has it bound.
    pub(super) fn fire(&mut self, id: InstanceId, t: usize) {
        self.firings += 1;
        let wiring = self.instances[id].wiring.clone();
        let mut frame = std::mem::take(&mut self.frame);
        if let Err(message) = self.start(id, &wiring, t, &mut frame) {
            self.fail_at(id, t, message);
        }
        frame.clear();
        self.frame = frame;
    }

    fn start(&mut self, id: InstanceId, wiring: &Wiring, t: usize, frame: &mut Vec<Value>) -> Result<(), String> {
        let transition = &wiring.net.transitions[t];
        let instance = &mut self.instances[id];
        let cause = instance.marking.withdraw(wiring, transition, &self.binding, instance.cause, frame)?;
        let flight = self.firings;
        let (work, group, kept) = match &transition.body {
            Body::Expression(program) => {
                program.run(frame).map_err(|error| error.0)?;
                instance.marking.release(wiring, transition);
                let outputs = transition.outputs.iter().map(|port| (port, std::mem::take(&mut frame[port.slot])));
                return self.succeed(id, wiring, transition, outputs, cause);
            }
            Body::Module(module) => {
                let terms = Terms::new(&transition.settings, frame, &instance.standing, flight)?;
                let (call, kept) = (CallId(self.calls), keep(transition, frame));
                self.calls += 1;
                self.pending.insert(call, (id, flight));
                self.actions.push(Action::Start(Call {
                    id: call,
                    transition: wiring.transitions[t].path.clone(),
                    module: module.clone(),
                    inputs: std::mem::take(frame),
                    rank: terms.standing.rank,
                    lanes: terms.standing.lanes,
                    time_budget: terms.time_budget,
                    memory_budget: terms.memory_budget,
                    retries: terms.retries,
                    isolated: terms.isolated,
                    cause: cause.checked_sub(1).map(|position| self.completed[position]),
                }));
                (Work::Call(call), terms.group, kept)
            }
            Body::Net(net) => {
                let terms = Terms::new(&transition.settings, frame, &instance.standing, flight)?;
                let kept = if transition.settings.on_failure.is_some() { keep(transition, frame) } else { Vec::new() };
                let mut inner =
                    Instance::new(wiring.transitions[t].subnet(net), Some((id, flight)), terms.standing, cause);
                for (port, value) in net.inputs.iter().zip(frame.drain(..)) {
                    if let Some(place) = port.place {
                        inner.marking.put(&inner.wiring, place, value, cause);
                    }
                }
                (Work::Subnet(self.instances.insert(inner)), terms.group, kept)
            }
        };
        self.instances[id].launch(flight, Flight { transition: t, work, group, kept });
        Ok(())
    }

    /// A call has returned `values`.
    pub(super) fn returned(&mut self, id: InstanceId, flight: FlightId, values: Vec<Option<Value>>) {
        let Flight { transition: t, kept, .. } = self.instances[id].land(flight);
        let wiring = self.instances[id].wiring.clone();
        let transition = &wiring.net.transitions[t];
        let ports = transition.outputs.iter().zip(kept).enumerate();
        let ports = ports.filter(|(position, _)| Some(*position) != transition.settings.on_failure);
        let mut values = values.into_iter();
        let outputs: Result<Vec<_>, _> = ports
            .map(|(_, (port, kept))| match values.next().flatten().or(kept) {
                Some(value) => Ok((port, value)),
                None => Err(format!("the call gave no value for the port `{}`", port.name)),
            })
            .collect();
        let cause = self.completed.len();
        if let Err(message) = outputs.and_then(|outputs| self.succeed(id, &wiring, transition, outputs, cause)) {
            self.fail_at(id, t, message);
        }
    }

    fn succeed<'a>(
        &mut self,
        id: InstanceId,
        wiring: &Wiring,
        transition: &Transition,
        outputs: impl IntoIterator<Item = (&'a Output, Value)>,
        cause: Cause,
    ) -> Result<(), String> {
        self.deliver(id, wiring, outputs, cause)?;
        if transition.settings.heureka {
            self.finish(id);
        }
        Ok(())
    }

    fn deliver<'a>(
        &mut self,
        id: InstanceId,
        wiring: &Wiring,
        outputs: impl IntoIterator<Item = (&'a Output, Value)>,
        cause: Cause,
    ) -> Result<(), String> {
        self.instances.wake(id);
        let instance = &mut self.instances[id];
        instance.cause = instance.cause.max(cause);
        for (port, value) in outputs {
            if port.eureka {
                self.eureka(id, &value)?;
            }
            match port.target {
                Some(target) => self.instances[id].marking.send(wiring, target, value, cause)?,
                None if port.eureka => {}
                None => return Err(format!("a token reached the port `{}`, which has no connection", port.name)),
            }
        }
        Ok(())
    }

    fn eureka(&mut self, id: InstanceId, groups: &Value) -> Result<(), String> {
        let unfit = || format!("`connect-eureka` needs a set of strings, not {}", groups.brief());
        let Value::Set(names) = groups else { return Err(unfit()) };
        for name in names.iter() {
            let Value::String(name) = name else { return Err(unfit()) };
            for member in self.instances[id].disband(name) {
                let flight = self.instances[id].land(member);
                self.cancel(flight.work);
            }
        }
        Ok(())
    }

    fn cancel(&mut self, work: Work) {
        match work {
            Work::Call(call) => {
                self.pending.remove(&call);
                self.actions.push(Action::Cancel(call));
            }
            Work::Subnet(id) => drop(self.end(id)),
        }
    }

    /// Removes an instance, and cancels all that is in flight inside.
    fn end(&mut self, id: InstanceId) -> Instance {
        let mut instance = self.instances.remove(id);
        std::mem::take(&mut instance.flights).into_values().for_each(|flight| self.cancel(flight.work));
        instance
    }

    /// Ends an instance, and hands the tokens on its output places to its caller.
    pub(super) fn finish(&mut self, id: InstanceId) {
        let instance = self.end(id);
        let Some((id, flight)) = instance.caller else {
            self.result = Some(Ok(instance.named_outputs()));
            return;
        };
        let t = self.instances[id].land(flight).transition;
        let wiring = self.instances[id].wiring.clone();
        let transition = &wiring.net.transitions[t];
        let outputs = transition.outputs.iter().zip(instance.outputs());
        let outputs = outputs.flat_map(|(port, values)| values.into_iter().map(move |value| (port, value)));
        if let Err(message) = self.succeed(id, &wiring, transition, outputs, instance.cause) {
            self.fail_at(id, t, message);
        }
    }

    /// A flight has failed. Its `on_failure` port receives that, or else its instance fails.
    pub(super) fn failed(
        &mut self,
        id: InstanceId,
        flight: FlightId,
        failure: Failure,
        origin: Option<Arc<str>>,
        cause: Cause,
    ) {
        let Flight { transition: t, kept, .. } = self.instances[id].land(flight);
        let wiring = self.instances[id].wiring.clone();
        let transition = &wiring.net.transitions[t];
        let error = RunError { transition: origin.unwrap_or_else(|| wiring.transitions[t].path.clone()), failure };
        let Some(receiver) = transition.settings.on_failure else { return self.fail(id, error, cause) };
        tracing::debug!("`{}` receives: {error}", wiring.transitions[t].path);
        let outputs = transition.outputs.iter().zip(kept).enumerate().filter_map(|(position, (port, kept))| {
            Some((port, if position == receiver { error.failure.token(&port.ty) } else { kept? }))
        });
        if let Err(message) = self.deliver(id, &wiring, outputs, cause) {
            self.fail_at(id, t, message);
        }
    }

    /// The net itself has gone wrong at the transition `t`.
    pub(super) fn fail_at(&mut self, id: InstanceId, t: usize, message: String) {
        let Instance { wiring, cause, .. } = &self.instances[id];
        let failure = Failure::new(FailureKind::Error, message);
        self.fail(id, RunError { transition: wiring.transitions[t].path.clone(), failure }, *cause);
    }

    fn fail(&mut self, id: InstanceId, error: RunError, cause: Cause) {
        match self.end(id).caller {
            Some((id, flight)) => self.failed(id, flight, error.failure, Some(error.transition), cause),
            None => self.result = Some(Err(error)),
        }
    }
}

fn keep(transition: &Transition, inputs: &[Value]) -> Vec<Option<Value>> {
    transition.outputs.iter().map(|port| port.input.map(|input| inputs[input].clone())).collect()
}
