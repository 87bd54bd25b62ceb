//! The tokens on one place.
//!
//! A place hands out [`Ticket`]s and tells nobody when a token leaves. Whoever keeps tickets drops the void ones on
//! meeting them, so taking a token costs the same however many guards watch the place, and no value is kept alive.

use std::collections::VecDeque;

use crate::net::Value;

/// How many calls had completed when the last one that a token stems from did; 0 if it stems from none.
pub type Cause = usize;

/// Names a token. It is void once the token has left.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ticket {
    pub slot: usize,
    /// Counts the arrivals on the place from 1.
    pub stamp: u64,
}

#[derive(Default)]
struct Slot {
    /// 0 while the slot is free.
    stamp: u64,
    value: Value,
    cause: Cause,
}

/// Values, by ticket.
#[derive(Default)]
pub struct Store {
    slots: Vec<Slot>,
    free: Vec<usize>,
    arrivals: u64,
}

impl Store {
    pub fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    pub fn holds(&self, ticket: Ticket) -> bool {
        self.slots[ticket.slot].stamp == ticket.stamp
    }

    pub fn value(&self, ticket: Ticket) -> &Value {
        &self.slots[ticket.slot].value
    }

    pub fn cause(&self, ticket: Ticket) -> Cause {
        self.slots[ticket.slot].cause
    }

    /// Whether so many of `tickets` must be void that sweeping them out is paid for.
    pub fn is_outgrown_by(&self, tickets: usize) -> bool {
        tickets > 2 * self.len() + 8
    }

    fn insert(&mut self, value: Value, cause: Cause) -> Ticket {
        self.arrivals += 1;
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(Slot::default());
            self.slots.len() - 1
        });
        self.slots[slot] = Slot { stamp: self.arrivals, value, cause };
        Ticket { slot, stamp: self.arrivals }
    }

    pub fn take(&mut self, ticket: Ticket) -> Value {
        self.free.push(ticket.slot);
        std::mem::take(&mut self.slots[ticket.slot]).value
    }
}

/// Tickets of one place, oldest first.
#[derive(Default)]
pub struct Queue(VecDeque<Ticket>);

impl From<[Ticket; 2]> for Queue {
    fn from(tickets: [Ticket; 2]) -> Self {
        Self(tickets.into())
    }
}

impl Queue {
    /// Includes void tickets that have not been met yet.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn push(&mut self, ticket: Ticket, store: &Store) {
        if store.is_outgrown_by(self.0.len()) {
            self.sweep(store);
        }
        self.0.push_back(ticket);
    }

    /// Drops the void tickets, and gives the number of the others.
    pub fn sweep(&mut self, store: &Store) -> usize {
        self.0.retain(|&ticket| store.holds(ticket));
        self.0.len()
    }

    pub fn front(&mut self, store: &Store) -> Option<Ticket> {
        while !store.holds(*self.0.front()?) {
            self.0.pop_front();
        }
        self.0.front().copied()
    }

    pub fn pop(&mut self, store: &Store) -> Option<Ticket> {
        self.front(store)?;
        self.0.pop_front()
    }

    /// The ticket may be void.
    pub fn get(&self, position: usize) -> Option<Ticket> {
        self.0.get(position).copied()
    }

    /// Sends the first ticket to the back, or away if it is void.
    pub fn rotate(&mut self, store: &Store) {
        if let Some(ticket) = self.0.pop_front().filter(|&ticket| store.holds(ticket)) {
            self.0.push_back(ticket);
        }
    }
}

#[derive(Default)]
pub struct Place {
    pub store: Store,
    order: Queue,
    /// The tokens taken from here by firings that are still in flight.
    pub in_flight: usize,
}

impl Place {
    pub fn put(&mut self, value: Value, cause: Cause) -> Ticket {
        let ticket = self.store.insert(value, cause);
        self.order.push(ticket, &self.store);
        ticket
    }

    pub fn oldest(&mut self) -> Option<Ticket> {
        self.order.front(&self.store)
    }

    /// What `connect-number-of-tokens` sees.
    pub fn count(&self) -> u64 {
        (self.store.len() + self.in_flight) as u64
    }

    /// Oldest first.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.order.0.iter().filter(|&&ticket| self.store.holds(ticket)).map(|&ticket| self.store.value(ticket))
    }
}
