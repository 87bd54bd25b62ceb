//! The tokens of a place by a key that a guard compares: hashed for equations, and ordered for inequalities.
//!
//! An index knows a key only by a number. It may therefore offer too many tokens, but never too few.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::mem::{Discriminant, discriminant};

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::place::{Queue, Store, Ticket};
use super::query::Key;
use crate::net::{Expression, Split, Value};

#[derive(Default)]
pub struct Index {
    /// Tokens are entered only when the index is used, which it never is on a place of few tokens.
    pub arrivals: Queue,
    hashed: FxHashMap<i64, Bucket>,
    /// Slots by number and stamp.
    ordered: BTreeMap<(i64, u64), usize>,
    /// At least the number of tickets in either.
    entries: usize,
    /// The type of all keys.
    kind: Option<Discriminant<Value>>,
    /// Tokens without a fit key. Any of them may satisfy the guard, or make it fail.
    pub unkeyed: Queue,
}

enum Bucket {
    One(Ticket),
    Many(Box<Queue>),
}

/// The tokens that are yet to be tried.
pub enum Cursor {
    Equal {
        number: i64,
        position: usize,
    },
    /// Both ends are included.
    Between {
        from: (i64, u64),
        to: i64,
    },
}

impl Index {
    /// Enters the new tokens of `input`.
    pub fn update(&mut self, key: &Key, input: usize, frame: &mut [Value], store: &Store) {
        if store.is_outgrown_by(self.entries) {
            self.sweep(store);
        }
        while let Some(ticket) = self.arrivals.pop(store) {
            let bound = std::mem::replace(&mut frame[input], store.value(ticket).clone());
            let value = key.expression.eval(frame);
            frame[input] = bound;
            match value.ok().and_then(|value| self.number(key, &value)) {
                Some(number) if key.is_equated => self.hash(number, ticket, store),
                Some(number) => {
                    self.entries += 1;
                    self.ordered.insert((number, ticket.stamp), ticket.slot);
                }
                None => self.unkeyed.push(ticket, store),
            }
        }
    }

    fn hash(&mut self, number: i64, ticket: Ticket, store: &Store) {
        match self.hashed.entry(number) {
            Entry::Vacant(entry) => drop(entry.insert(Bucket::One(ticket))),
            Entry::Occupied(mut entry) => match entry.get_mut() {
                Bucket::One(first) if !store.holds(*first) => return *first = ticket,
                &mut Bucket::One(first) => drop(entry.insert(Bucket::Many(Box::new([first, ticket].into())))),
                Bucket::Many(queue) => queue.push(ticket, store),
            },
        }
        self.entries += 1;
    }

    fn sweep(&mut self, store: &Store) {
        self.ordered.retain(|&(_, stamp), &mut slot| store.holds(Ticket { slot, stamp }));
        self.entries = self.ordered.len();
        self.hashed.retain(|_, bucket| {
            let left = match bucket {
                Bucket::One(ticket) => usize::from(store.holds(*ticket)),
                Bucket::Many(queue) => queue.sweep(store),
            };
            self.entries += left;
            left > 0
        });
        // A sweep takes time in proportion to the capacity.
        self.hashed.shrink_to(2 * self.entries);
    }

    /// The number of `value`, if the language can compare that with the other keys.
    fn number(&mut self, key: &Key, value: &Value) -> Option<i64> {
        let number = exact(value).or_else(|| if key.is_equated { digest(value) } else { monotone(value) })?;
        (*self.kind.get_or_insert(discriminant(value)) == discriminant(value)).then_some(number)
    }

    /// The tokens within `bounds`, unless only the guard itself can tell.
    pub fn open(&mut self, key: &Key, bounds: &[(Split, Expression)], frame: &[Value]) -> Option<Cursor> {
        let (mut from, mut to) = (i64::MIN, i64::MAX);
        for (operator, bound) in bounds {
            let bound = bound.eval(frame).ok()?;
            let number = self.number(key, &bound)?;
            let margin = i64::from(matches!(operator, Split::Lt | Split::Gt) && exact(&bound).is_some());
            match operator {
                Split::Eq => return Some(Cursor::Equal { number, position: 0 }),
                Split::Lt | Split::Le => to = to.min(number.saturating_sub(margin)),
                Split::Gt | Split::Ge => from = from.max(number.saturating_add(margin)),
                Split::And | Split::Or => return None,
            }
        }
        Some(Cursor::Between { from: (from, 0), to })
    }

    pub fn next(&mut self, cursor: &mut Cursor, store: &Store) -> Option<Ticket> {
        loop {
            let ticket = match cursor {
                Cursor::Equal { number, position } => {
                    let ticket = match self.hashed.get_mut(number)? {
                        Bucket::One(ticket) => (*position == 0).then_some(*ticket),
                        Bucket::Many(queue) if *position == 0 => queue.front(store),
                        Bucket::Many(queue) => queue.get(*position),
                    };
                    *position += 1;
                    ticket?
                }
                Cursor::Between { from, to } => {
                    let (&(number, stamp), &slot) = self.ordered.range(*from..).next().filter(|(at, _)| at.0 <= *to)?;
                    *from = (number, stamp + 1);
                    if !store.holds(Ticket { slot, stamp }) {
                        self.ordered.remove(&(number, stamp));
                        self.entries -= 1;
                    }
                    Ticket { slot, stamp }
                }
            };
            if store.holds(ticket) {
                return Some(ticket);
            }
        }
    }
}

/// Strictly increasing within a type.
fn exact(value: &Value) -> Option<i64> {
    Some(match *value {
        Value::Bool(x) => x.into(),
        Value::Char(x) => x.cast_signed().into(),
        Value::Int(x) => x.into(),
        Value::UInt(x) => x.into(),
        Value::Long(x) => x,
        Value::ULong(x) => x.cast_signed() ^ i64::MIN,
        _ => return None,
    })
}

/// Never decreasing within a type.
fn monotone(value: &Value) -> Option<i64> {
    let real = match value {
        Value::Float(x) => f64::from(*x),
        Value::Double(x) => *x,
        Value::BigInt(x) => x.to_f64()?,
        Value::String(text) => {
            let head = std::array::from_fn(|position| text.as_bytes().get(position).copied().unwrap_or(0));
            return Some(i64::from_be_bytes(head) ^ i64::MIN);
        }
        _ => return None,
    };
    let magnitude = real.abs().to_bits().cast_signed();
    (!real.is_nan()).then_some(if real < 0.0 { -magnitude } else { magnitude })
}

/// Equal for equal values. Which hash it is does not matter, since a bucket is in the order of arrival.
fn digest(value: &Value) -> Option<i64> {
    has_equality(value).then(|| BuildHasherDefault::<DefaultHasher>::default().hash_one(value).cast_signed())
}

fn has_equality(value: &Value) -> bool {
    match value {
        Value::BigInt(_) | Value::String(_) => true,
        Value::Struct(fields) => fields.iter().all(|(_, field)| has_equality(field)),
        _ => exact(value).is_some(),
    }
}

#[test]
fn numbers_follow_the_order_of_values() {
    let ascending = [
        &["0UL", "5UL", "9223372036854775808UL", "18446744073709551615UL"][..],
        &["-2.5", "-1.0", "0.0", "1e-3", "7.0"],
        &["-99999999999999999999999A", "-1A", "0A", "99999999999999999999999A"],
        &["\"\"", "\"a\"", "\"ab\"", "\"b\"", "\"ä\""],
    ];
    for literals in ascending {
        let values = literals.iter().map(|literal| crate::net::parse_value(literal).unwrap());
        assert!(values.map(|value| exact(&value).or(monotone(&value)).unwrap()).is_sorted_by(|a, b| a < b));
    }
    assert_eq!(monotone(&Value::Double(-0.0)), monotone(&Value::Double(0.0)));
}
