//! The tokens of one net instance, and the transitions that they enable.

use super::place::{Cause, Place};
use super::random::Random;
use super::search::{Binding, Memory};
use super::wiring::Wiring;
use crate::net::{EvalError, PlaceId, Source, Target, Transition, Value, generator};

pub struct Marking {
    pub places: Vec<Place>,
    /// By transition and clause.
    memories: Vec<Vec<Memory>>,
    /// By level: every enabled transition, and some that are not.
    awake: Vec<Vec<usize>>,
    is_awake: Vec<bool>,
}

impl Marking {
    pub fn new(wiring: &Wiring, cause: Cause) -> Self {
        let mut marking = Self {
            places: wiring.net.places.iter().map(|_| Place::default()).collect(),
            memories: wiring.transitions.iter().map(|wired| wired.clauses.iter().map(Memory::new).collect()).collect(),
            awake: vec![Vec::new(); wiring.levels],
            is_awake: vec![false; wiring.transitions.len()],
        };
        for (id, place) in wiring.net.places.iter().enumerate() {
            let generated = generator::first(&place.ty).filter(|_| place.generator);
            place.tokens.iter().cloned().chain(generated).for_each(|value| marking.put(wiring, id, value, cause));
            marking.recount(wiring, id);
        }
        marking
    }

    fn wake(&mut self, wiring: &Wiring, transitions: &[usize]) {
        for &transition in transitions {
            if !std::mem::replace(&mut self.is_awake[transition], true) {
                self.awake[wiring.transitions[transition].level].push(transition);
            }
        }
    }

    fn recount(&mut self, wiring: &Wiring, place: PlaceId) {
        let watchers = &wiring.watchers[place];
        watchers
            .counted
            .iter()
            .for_each(|&(transition, clause)| self.memories[transition][clause].count_changed = true);
        self.wake(wiring, &watchers.counters);
    }

    /// Adds a token that is known to be of the place's type.
    pub fn put(&mut self, wiring: &Wiring, place: PlaceId, value: Value, cause: Cause) {
        let ticket = self.places[place].put(value, cause);
        for &(transition, clause, operand) in &wiring.watchers[place].operands {
            self.memories[transition][clause].notice(operand, ticket, &self.places[place]);
        }
        self.wake(wiring, &wiring.watchers[place].users);
        self.recount(wiring, place);
    }

    /// Sends a value along an output arc.
    pub fn send(&mut self, wiring: &Wiring, target: Target, value: Value, cause: Cause) -> Result<(), String> {
        let place = &wiring.net.places[target.place()];
        let mut put = |token: Value| {
            if !place.ty.admits(&token) {
                let (name, ty, found) = (&place.name, &place.ty, token.type_name());
                return Err(format!("the place `{name}` holds `{ty}`, but {} is of type `{found}`", token.brief()));
            }
            self.put(wiring, target.place(), token, cause);
            Ok(())
        };
        match (target, value) {
            (Target::One(_), value) => put(value),
            (Target::Many(_), Value::List(list)) => std::sync::Arc::unwrap_or_clone(list).into_iter().try_for_each(put),
            (Target::Many(_), value) => Err(format!("`connect-out-many` needs a list, not {}", value.brief())),
        }
    }

    /// Draws one of the enabled transitions of highest priority, and binds it.
    ///
    /// Drawing among those awake until one proves enabled is uniform among the enabled ones, and spares the search
    /// for all others.
    pub fn choose(
        &mut self,
        wiring: &Wiring,
        random: &mut Random,
        binding: &mut Binding,
    ) -> Result<Option<usize>, (usize, EvalError)> {
        for level in &mut self.awake {
            while !level.is_empty() {
                let drawn = random.below(level.len());
                let t = level[drawn];
                let (transition, clauses) = (&wiring.net.transitions[t], &wiring.transitions[t].clauses);
                if binding.find(transition, clauses, &mut self.memories[t], &mut self.places).map_err(|e| (t, e))? {
                    return Ok(Some(t));
                }
                self.is_awake[t] = false;
                level.swap_remove(drawn);
            }
        }
        Ok(None)
    }

    /// Moves the bound values to `inputs`, and returns their latest cause. What is taken stays counted until
    /// [`Self::release`]. A count may stem from any completion, so it is put down to the one that is `latest`.
    pub fn withdraw(
        &mut self,
        wiring: &Wiring,
        transition: &Transition,
        binding: &Binding,
        latest: Cause,
        inputs: &mut Vec<Value>,
    ) -> Result<Cause, String> {
        let mut cause = 0;
        let sources = || transition.inputs.iter().filter_map(|input| input.source);
        for (source, &ticket) in sources().zip(&binding.tickets) {
            let place = &mut self.places[source.place()];
            cause = cause.max(if let Source::Count(_) = source { latest } else { place.store.cause(ticket) });
            inputs.push(match source {
                Source::Count(_) => place.count().into(),
                Source::Read(_) => place.store.value(ticket).clone(),
                Source::Take(_) => {
                    place.in_flight += 1;
                    place.store.take(ticket)
                }
            });
        }
        // Only now, so that the counts above are those that the guard saw.
        for (source, value) in sources().zip(inputs) {
            if let Source::Take(id) = source
                && let place = &wiring.net.places[id]
                && place.generator
            {
                let next =
                    generator::next(value).ok_or_else(|| format!("the generator `{}` has run out", place.name))?;
                self.put(wiring, id, next, 0);
            }
        }
        Ok(cause)
    }

    /// Stops counting what a firing of `transition` took.
    pub fn release(&mut self, wiring: &Wiring, transition: &Transition) {
        for input in &transition.inputs {
            if let Some(Source::Take(place)) = input.source {
                self.places[place].in_flight -= 1;
                self.recount(wiring, place);
            }
        }
    }
}
