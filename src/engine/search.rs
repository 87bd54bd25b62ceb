//! Finds a binding that satisfies a guard, without trying again what has failed before.
//!
//! Invariant: unless a related count has changed, no binding made of tried tokens alone satisfies a clause. So it is
//! enough to look for partners of the untried ones, and a token that has none is not looked at again by itself.

use super::index::Index;
use super::place::{Place, Queue, Ticket};
use super::query::{Clause, Step};
use crate::net::{EvalError, Expression, Source, Transition, Value};

/// Up to this many tokens, trying them all is quicker than keeping an index.
const FEW: usize = 8;

/// What one net instance knows about one clause.
pub struct Memory {
    views: Vec<View>,
    pub count_changed: bool,
    /// The last search had many tokens to choose from.
    was_crowded: bool,
}

/// The tokens of one operand.
#[derive(Default)]
struct View {
    /// Not filtered yet.
    arrivals: Queue,
    /// Those that passed the filters. A scan turns this like a wheel, so that the next goes on where it stopped.
    passed: Queue,
    untried: Queue,
    indices: Vec<Index>,
}

impl Memory {
    pub fn new(clause: &Clause) -> Self {
        let view = |keys: usize| View { indices: (0..keys).map(|_| Index::default()).collect(), ..View::default() };
        Self {
            views: clause.operands.iter().map(|operand| view(operand.keys.len())).collect(),
            count_changed: false,
            was_crowded: false,
        }
    }

    pub fn notice(&mut self, operand: usize, ticket: Ticket, place: &Place) {
        self.views[operand].arrivals.push(ticket, &place.store);
    }
}

/// Space for a search, kept from one to the next.
#[derive(Default)]
pub struct Binding {
    /// A token for each input, but for counts.
    pub tickets: Vec<Ticket>,
    /// Empty between searches, so that it keeps no value alive.
    frame: Vec<Value>,
}

impl Binding {
    /// Binds the inputs of `transition`, if it is enabled.
    pub fn find(
        &mut self,
        transition: &Transition,
        clauses: &[Clause],
        memories: &mut [Memory],
        places: &mut [Place],
    ) -> Result<bool, EvalError> {
        self.tickets.clear();
        for input in &transition.inputs {
            let ticket = match input.source {
                Some(Source::Take(place) | Source::Read(place)) => places[place].oldest(),
                Some(Source::Count(_)) => Some(Ticket::default()),
                None => None,
            };
            let Some(ticket) = ticket else { return Ok(false) };
            self.tickets.push(ticket);
        }
        let Some(guard) = &transition.guard else { return Ok(true) };
        self.frame.resize(self.tickets.len(), Value::Control);
        for &input in guard.reads() {
            self.frame[input] = match transition.inputs[input].source {
                Some(Source::Count(place)) => places[place].count().into(),
                Some(source) => places[source.place()].store.value(self.tickets[input]).clone(),
                None => Value::Control,
            };
        }
        // Mostly the oldest tokens will do, and then nothing needs to be filtered or indexed. Among many
        // tokens, once they did not, they will hardly do next time.
        let is_crowded = memories.iter().any(|memory| memory.was_crowded);
        let mut found = if is_crowded { Ok(false) } else { guard.holds(&self.frame) };
        for (clause, memory) in clauses.iter().zip(memories) {
            if found == Ok(false) {
                found = Search { guard, clause, memory, places, binding: self }.run();
            }
        }
        self.frame.clear();
        found
    }
}

struct Search<'a> {
    guard: &'a Expression,
    clause: &'a Clause,
    memory: &'a mut Memory,
    places: &'a [Place],
    binding: &'a mut Binding,
}

impl Search<'_> {
    fn run(&mut self) -> Result<bool, EvalError> {
        let clause = self.clause;
        if clause.operands.is_empty() {
            return self.extend(&[]);
        }
        self.memory.was_crowded = clause.operands.iter().any(|operand| self.places[operand.place].store.len() > FEW);
        if self.rules_out(&clause.gates) || !(0..clause.operands.len()).all(|operand| self.filter(operand)) {
            return Ok(false);
        }
        while let Some((operand, ticket)) = self.pivot() {
            self.bind(operand, ticket);
            if self.extend(&clause.around[operand])? {
                return Ok(true);
            }
            self.memory.views[operand].untried.pop(&self.places[clause.operands[operand].place].store);
        }
        self.memory.count_changed = self.memory.count_changed && self.extend(&clause.afresh)?;
        Ok(self.memory.count_changed)
    }

    fn rules_out(&self, conjuncts: &[Expression]) -> bool {
        conjuncts.iter().any(|conjunct| conjunct.holds(&self.binding.frame) == Ok(false))
    }

    fn bind(&mut self, operand: usize, ticket: Ticket) {
        let operand = &self.clause.operands[operand];
        self.binding.tickets[operand.input] = ticket;
        self.binding.frame[operand.input] = self.places[operand.place].store.value(ticket).clone();
    }

    /// Filters the operand's new tokens, and tells whether any token has passed. Leaves the operand bound.
    fn filter(&mut self, operand: usize) -> bool {
        let store = &self.places[self.clause.operands[operand].place].store;
        while let Some(ticket) = self.memory.views[operand].arrivals.pop(store) {
            self.bind(operand, ticket);
            if !self.rules_out(&self.clause.operands[operand].filters) {
                let view = &mut self.memory.views[operand];
                view.passed.push(ticket, store);
                view.untried.push(ticket, store);
                view.indices.iter_mut().for_each(|index| index.arrivals.push(ticket, store));
            }
        }
        self.memory.views[operand].passed.front(store).is_some()
    }

    /// An untried token of the fullest place: the one with the fewest partners to try.
    fn pivot(&mut self) -> Option<(usize, Ticket)> {
        let views = self.memory.views.iter_mut().zip(&self.clause.operands).enumerate();
        let untried = views.filter_map(|(position, (view, operand))| {
            let store = &self.places[operand.place].store;
            Some((store.len(), position, view.untried.front(store)?))
        });
        untried.max_by_key(|&(tokens, ..)| tokens).map(|(_, position, ticket)| (position, ticket))
    }

    /// Binds the operands of `steps` so that the guard holds, if that is possible.
    fn extend(&mut self, steps: &[Step]) -> Result<bool, EvalError> {
        let Some(step) = steps.first() else { return self.guard.holds(&self.binding.frame) };
        let operand = &self.clause.operands[step.operand];
        let store = &self.places[operand.place].store;
        if let Some(probe) = step.probe.as_ref().filter(|_| store.len() > FEW) {
            let index = &mut self.memory.views[step.operand].indices[probe.key];
            index.update(&operand.keys[probe.key], operand.input, &mut self.binding.frame, store);
            if let Some(mut cursor) = index.open(&operand.keys[probe.key], &probe.bounds, &self.binding.frame) {
                while let Some(ticket) = self.memory.views[step.operand].indices[probe.key].next(&mut cursor, store) {
                    if self.attempt(steps, ticket)? {
                        return Ok(true);
                    }
                }
                return self.scan(steps, |view| &mut view.indices[probe.key].unkeyed);
            }
        }
        self.scan(steps, |view| &mut view.passed)
    }

    fn scan(&mut self, steps: &[Step], queue: impl Fn(&mut View) -> &mut Queue) -> Result<bool, EvalError> {
        let operand = steps[0].operand;
        let store = &self.places[self.clause.operands[operand].place].store;
        for _ in 0..queue(&mut self.memory.views[operand]).len() {
            if let Some(ticket) = queue(&mut self.memory.views[operand]).get(0)
                && store.holds(ticket)
                && self.attempt(steps, ticket)?
            {
                return Ok(true);
            }
            queue(&mut self.memory.views[operand]).rotate(store);
        }
        Ok(false)
    }

    fn attempt(&mut self, steps: &[Step], ticket: Ticket) -> Result<bool, EvalError> {
        self.bind(steps[0].operand, ticket);
        Ok(!self.rules_out(&steps[0].checks) && self.extend(&steps[1..])?)
    }
}
