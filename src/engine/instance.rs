//! The nets that are running: the top one, and one for each firing of a called subnet.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::marking::Marking;
use super::place::Cause;
use super::random::Random;
use super::wiring::Wiring;
use super::{CallId, Lane, Outputs};
use crate::net::Value;

pub type InstanceId = usize;

/// The number of the firing that began a flight.
pub type FlightId = u64;

/// A firing that has taken its inputs and has not yet delivered.
pub struct Flight {
    pub transition: usize,
    pub work: Work,
    pub group: Option<Arc<str>>,
    /// By output: the input of the same name, if the output may have to carry it.
    pub kept: Vec<Option<Value>>,
}

#[derive(Clone, Copy)]
pub enum Work {
    Call(CallId),
    Subnet(InstanceId),
}

/// What the calls in an instance inherit from the firings around it.
#[derive(Clone, Default)]
pub struct Standing {
    pub rank: i64,
    pub lanes: Vec<Lane>,
}

pub struct Instance {
    pub wiring: Arc<Wiring>,
    pub marking: Marking,
    /// The firing whose body this is.
    pub caller: Option<(InstanceId, FlightId)>,
    pub standing: Standing,
    /// The latest completion that has reached this instance.
    pub cause: Cause,
    pub flights: BTreeMap<FlightId, Flight>,
    groups: BTreeMap<Arc<str>, BTreeSet<FlightId>>,
    /// Where it stands in [`Instances::awake`].
    position: Option<usize>,
}

impl Instance {
    pub fn new(wiring: Arc<Wiring>, caller: Option<(InstanceId, FlightId)>, standing: Standing, cause: Cause) -> Self {
        let marking = Marking::new(&wiring, cause);
        let (flights, groups) = Default::default();
        Self { wiring, marking, caller, standing, cause, flights, groups, position: None }
    }

    pub fn launch(&mut self, id: FlightId, flight: Flight) {
        if let Some(group) = &flight.group {
            self.groups.entry(group.clone()).or_default().insert(id);
        }
        self.flights.insert(id, flight);
    }

    /// Ends a flight, whatever became of it.
    pub fn land(&mut self, id: FlightId) -> Flight {
        let flight = self.flights.remove(&id).expect("a flight lands once");
        if let Some(group) = &flight.group
            && let Some(members) = self.groups.get_mut(group)
            && members.remove(&id)
            && members.is_empty()
        {
            self.groups.remove(group);
        }
        self.marking.release(&self.wiring, &self.wiring.net.transitions[flight.transition]);
        flight
    }

    /// Forgets a eureka group, and returns its members.
    pub fn disband(&mut self, group: &str) -> BTreeSet<FlightId> {
        self.groups.remove(group).unwrap_or_default()
    }

    pub fn named_outputs(&self) -> Outputs {
        self.wiring.net.outputs.iter().map(|port| port.name.to_string()).zip(self.outputs()).collect()
    }

    /// The tokens of each output port.
    pub fn outputs(&self) -> Vec<Vec<Value>> {
        let places = self.wiring.net.outputs.iter().map(|port| port.place);
        places
            .map(|place| place.iter().flat_map(|&place| self.marking.places[place].values()).cloned().collect())
            .collect()
    }
}

#[derive(Default)]
pub struct Instances {
    slots: Vec<Option<Instance>>,
    free: Vec<InstanceId>,
    /// Those that may be able to fire or to finish.
    awake: Vec<InstanceId>,
}

impl Instances {
    pub fn insert(&mut self, instance: Instance) -> InstanceId {
        let id = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        self.slots[id] = Some(instance);
        self.wake(id);
        id
    }

    pub fn remove(&mut self, id: InstanceId) -> Instance {
        self.rest(id);
        self.free.push(id);
        self.slots[id].take().expect("an instance ends once")
    }

    pub fn wake(&mut self, id: InstanceId) {
        if self[id].position.is_none() {
            self[id].position = Some(self.awake.len());
            self.awake.push(id);
        }
    }

    pub fn rest(&mut self, id: InstanceId) {
        let Some(position) = self[id].position.take() else { return };
        self.awake.swap_remove(position);
        if let Some(&moved) = self.awake.get(position) {
            self[moved].position = Some(position);
        }
    }

    /// Every instance gets its turn, so one that fires for ever starves no other.
    pub fn draw(&self, random: &mut Random) -> Option<InstanceId> {
        (!self.awake.is_empty()).then(|| self.awake[random.below(self.awake.len())])
    }

    pub fn iter(&self) -> impl Iterator<Item = &Instance> {
        self.slots.iter().flatten()
    }
}

impl Index<InstanceId> for Instances {
    type Output = Instance;

    fn index(&self, id: InstanceId) -> &Instance {
        self.slots[id].as_ref().expect("nothing refers to an instance that has ended")
    }
}

impl IndexMut<InstanceId> for Instances {
    fn index_mut(&mut self, id: InstanceId) -> &mut Instance {
        self.slots[id].as_mut().expect("nothing refers to an instance that has ended")
    }
}
