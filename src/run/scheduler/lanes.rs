//! The tree of lanes, and the worker time that each has received.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use super::{NodeId, Ticket};

/// Lanes without calls whose account a parent remembers.
const MAX_RESTING: usize = 4096;

/// A step from a lane to its child. Lower keys are older.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub key: u64,
    pub share: f64,
    pub quantum: Duration,
}

/// A call's place in its leaf: by rank, then by arrival.
pub type Order = (i64, u64, Ticket);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    Queued,
    Running(NodeId),
    Suspended(NodeId),
}

/// The counts and lists cover the whole subtree. Only leaves have a `queue`.
#[derive(Debug, Default)]
pub struct Lane {
    pub share: f64,
    quantum: Duration,
    /// Worker time up to `since`.
    received: Duration,
    since: Duration,
    queued: usize,
    pub running: Vec<(NodeId, Order)>,
    suspended: Vec<(NodeId, Order)>,
    queue: BTreeSet<Order>,
    pub children: BTreeMap<u64, Box<Lane>>,
    resting: BTreeMap<u64, Box<Lane>>,
}

impl Lane {
    /// Moves the call at the end of `path` between states; `None` is outside the tree.
    pub fn shift(&mut self, path: &[Step], order: Order, from: Option<State>, to: Option<State>, now: Duration) {
        self.received = self.received(now);
        self.since = now;
        match from {
            Some(State::Queued) => self.queued -= 1,
            Some(State::Running(_)) => self.running.retain(|entry| entry.1.1 != order.1),
            Some(State::Suspended(_)) => self.suspended.retain(|entry| entry.1.1 != order.1),
            None => {}
        }
        match to {
            Some(State::Queued) => self.queued += 1,
            Some(State::Running(node)) => self.running.push((node, order)),
            Some(State::Suspended(node)) => self.suspended.push((node, order)),
            None => {}
        }
        let Some((step, rest)) = path.split_first() else {
            if to == Some(State::Queued) {
                self.queue.insert(order);
            } else if from == Some(State::Queued) {
                self.queue.remove(&order);
            }
            return;
        };
        let child = self.children.entry(step.key).or_insert_with(|| self.resting.remove(&step.key).unwrap_or_default());
        (child.share, child.quantum) = (step.share, step.quantum);
        child.shift(rest, order, from, to, now);
        if child.waiting() + child.running.len() == 0 {
            self.resting.extend(self.children.remove_entry(&step.key));
            if self.resting.len() > MAX_RESTING {
                self.resting.pop_first();
            }
        }
    }

    /// Drops the account of a child that has no calls and will get none.
    pub fn forget(&mut self, key: u64) {
        self.resting.remove(&key);
    }

    pub fn waiting(&self) -> usize {
        self.queued + self.suspended.len()
    }

    /// A suspended call can only go on where it is.
    pub fn can_use(&self, node: NodeId) -> bool {
        self.queued > 0 || self.suspended.iter().any(|entry| entry.0 == node)
    }

    fn received(&self, now: Duration) -> Duration {
        self.received + now.saturating_sub(self.since) * self.running.len() as u32
    }

    /// Of two siblings, that of lower standing is due first. Each running call is charged a quantum in advance, so
    /// that slots which are free at the same moment spread over the lanes; `extra` charges more or fewer.
    pub fn standing(&self, extra: isize, now: Duration) -> f64 {
        let quanta = self.running.len().saturating_add_signed(extra) as f64;
        (self.received(now).as_secs_f64() + quanta * self.quantum.as_secs_f64()) / self.share
    }

    /// The call that is due on `node`, and whether it only fills a slot that a lane of larger share has no use for.
    pub fn due(&self, node: NodeId, now: Duration) -> Option<(Ticket, bool)> {
        if self.children.is_empty() {
            let suspended = self.suspended.iter().filter(|entry| entry.0 == node).map(|entry| &entry.1).min();
            return suspended.or(self.queue.first()).map(|order| (order.2, true));
        }
        let candidates = || self.children.values().filter(|child| child.can_use(node));
        let child = candidates().min_by(|a, b| a.standing(1, now).total_cmp(&b.standing(1, now)))?;
        let (ticket, spare) = child.due(node, now)?;
        Some((ticket, spare && candidates().all(|other| other.share <= child.share)))
    }

    /// The running call with the least claim to its slot, of those that `may_yield`.
    pub fn least_deserving(
        &self,
        may_yield: &impl Fn(NodeId, Ticket) -> bool,
        now: Duration,
    ) -> Option<(NodeId, Ticket)> {
        if self.children.is_empty() {
            let candidates = self.running.iter().filter(|(node, order)| may_yield(*node, order.2));
            return candidates.max_by_key(|entry| entry.1).map(|(node, order)| (*node, order.2));
        }
        self.busy_children(now).into_iter().find_map(|child| child.least_deserving(may_yield, now))
    }

    /// The children with running calls, the best served first.
    pub fn busy_children(&self, now: Duration) -> Vec<&Self> {
        let mut busy: Vec<&Self> = self.children.values().map(Box::as_ref).filter(|c| !c.running.is_empty()).collect();
        busy.sort_by(|a, b| b.standing(0, now).total_cmp(&a.standing(0, now)));
        busy
    }

    /// Whether one lane has a call waiting while a sibling has one running.
    pub fn is_contested(&self) -> bool {
        match self.children.first_key_value() {
            _ if self.running.is_empty() || self.waiting() == 0 => false,
            Some((_, only)) if self.children.len() == 1 => only.is_contested(),
            first => first.is_some(),
        }
    }
}
