//! What is worked out once for all instances of a net: who must be told when a place changes.

use std::sync::{Arc, OnceLock};

use super::query::{self, Clause};
use crate::net::{Net, Source};

pub struct Wiring {
    pub net: Arc<Net>,
    pub transitions: Vec<Wired>,
    pub watchers: Vec<Watchers>,
    /// The number of different priorities.
    pub levels: usize,
}

pub struct Wired {
    /// The name, after those of the subnets around it.
    pub path: Arc<str>,
    /// 0 for the highest priority.
    pub level: usize,
    pub clauses: Vec<Clause>,
    subnet: OnceLock<Arc<Wiring>>,
}

/// Those whom one place concerns.
#[derive(Default)]
pub struct Watchers {
    /// The transitions that take or read its tokens.
    pub users: Vec<usize>,
    /// The transitions that count them.
    pub counters: Vec<usize>,
    /// Transition, clause and operand, wherever a guard mentions its tokens.
    pub operands: Vec<(usize, usize, usize)>,
    /// Transition and clause, wherever a guard relates its count to tokens.
    pub counted: Vec<(usize, usize)>,
}

impl Wiring {
    pub fn new(net: Arc<Net>, prefix: &str) -> Self {
        let mut priorities: Vec<_> = net.transitions.iter().map(|transition| transition.priority).collect();
        priorities.sort_unstable();
        priorities.dedup();
        let mut watchers: Vec<_> = net.places.iter().map(|_| Watchers::default()).collect();
        let mut transitions = Vec::new();
        for (t, transition) in net.transitions.iter().enumerate() {
            for source in transition.inputs.iter().filter_map(|input| input.source) {
                match source {
                    Source::Take(place) | Source::Read(place) => watchers[place].users.push(t),
                    Source::Count(place) => watchers[place].counters.push(t),
                }
            }
            let clauses = query::plan(transition);
            for (c, clause) in clauses.iter().enumerate() {
                for (o, operand) in clause.operands.iter().enumerate() {
                    watchers[operand.place].operands.push((t, c, o));
                }
                clause.counted.iter().for_each(|&place| watchers[place].counted.push((t, c)));
            }
            let path = format!("{prefix}{}", transition.name).into();
            let level = priorities.iter().filter(|&&other| other > transition.priority).count();
            transitions.push(Wired { path, level, clauses, subnet: OnceLock::new() });
        }
        Self { net, transitions, watchers, levels: priorities.len() }
    }
}

impl Wired {
    /// The wiring of this transition's body, which a run that never calls it does not pay for.
    pub fn subnet(&self, body: &Arc<Net>) -> Arc<Wiring> {
        self.subnet.get_or_init(|| Arc::new(Wiring::new(body.clone(), &format!("{}/", self.path)))).clone()
    }
}
