//! The tokens of a place, ordered by a key that a guard compares.

use std::collections::BTreeMap;
use std::mem::{Discriminant, discriminant};
use std::ops::Bound::{Included, Unbounded};

use super::place::{Queue, Store, Ticket};
use crate::net::{Expression, Split, Value};

/// A key, and a stamp that orders the tokens of one key by age.
type Entry = (Value, u64);

#[derive(Default)]
pub struct Index {
    /// Tokens are entered only when the index is used, which it never is on a place of few tokens.
    pub arrivals: Queue,
    slots: BTreeMap<Entry, usize>,
    /// The type of all keys.
    kind: Option<Discriminant<Value>>,
    /// Tokens without a fit key. Any of them may satisfy the guard, or make it fail.
    pub unkeyed: Queue,
}

/// The entries that are yet to be tried, with both ends included.
pub struct Range {
    from: Option<Entry>,
    to: Option<Entry>,
}

impl Index {
    /// Enters the new tokens.
    pub fn update(&mut self, key: &Expression, input: usize, frame: &mut [Value], store: &Store) {
        if store.is_outgrown_by(self.slots.len()) {
            self.slots.retain(|&(_, stamp), &mut slot| store.holds(Ticket { slot, stamp }));
        }
        while let Some(ticket) = self.arrivals.pop(store) {
            let bound = std::mem::replace(&mut frame[input], store.value(ticket).clone());
            let key = key.eval(frame);
            frame[input] = bound;
            match key.ok().and_then(|key| self.fit(key)) {
                Some(key) => drop(self.slots.insert((key, ticket.stamp), ticket.slot)),
                None => self.unkeyed.push(ticket, store),
            }
        }
    }

    /// `key`, if the order of values agrees with the language's comparisons between it and the other keys.
    fn fit(&mut self, key: Value) -> Option<Value> {
        let key = match key {
            // Adding zero turns -0 into 0.
            Value::Float(x) if !x.is_nan() => Value::Float(x + 0.0),
            Value::Double(x) if !x.is_nan() => Value::Double(x + 0.0),
            _ if is_discrete(&key) => key,
            _ => return None,
        };
        (*self.kind.get_or_insert(discriminant(&key)) == discriminant(&key)).then_some(key)
    }

    /// The entries within `bounds`, unless only the guard itself can tell.
    pub fn range(&mut self, bounds: &[(Split, Expression)], frame: &[Value]) -> Option<Range> {
        let mut range = Range { from: None, to: None };
        for (operator, bound) in bounds {
            let bound = self.fit(bound.eval(frame).ok()?)?;
            // Stamps lie strictly between 0 and the maximum.
            let (from, to) = match operator {
                Split::Eq if matches!(bound, Value::Float(_) | Value::Double(_)) => return None,
                Split::Eq => (Some((bound.clone(), 0)), Some((bound, u64::MAX))),
                Split::Lt => (None, Some((bound, 0))),
                Split::Le => (None, Some((bound, u64::MAX))),
                Split::Gt => (Some((bound, u64::MAX)), None),
                Split::Ge => (Some((bound, 0)), None),
                Split::And | Split::Or => return None,
            };
            range = Range { from: range.from.max(from), to: range.to.into_iter().chain(to).min() };
        }
        Some(range)
    }

    /// Takes the first token out of `range`.
    pub fn next(&mut self, range: &mut Range, store: &Store) -> Option<Ticket> {
        loop {
            let (entry, &slot) = match &range.from {
                Some(from) => self.slots.range((Included(from), Unbounded)).next(),
                None => self.slots.first_key_value(),
            }?;
            if range.to.as_ref().is_some_and(|to| entry > to) {
                return None;
            }
            let (key, stamp) = entry.clone();
            let ticket = Ticket { slot, stamp };
            if store.holds(ticket) {
                range.from = Some((key, stamp + 1));
                return Some(ticket);
            }
            self.slots.remove(&(key, stamp));
        }
    }
}

fn is_discrete(value: &Value) -> bool {
    use Value::*;
    match value {
        Bool(_) | Int(_) | Long(_) | UInt(_) | ULong(_) | BigInt(_) | Char(_) | String(_) => true,
        Struct(fields) => fields.iter().all(|(_, field)| is_discrete(field)),
        _ => false,
    }
}
