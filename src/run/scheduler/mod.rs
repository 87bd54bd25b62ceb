//! Which call runs where and when. No clock and no I/O: the time is an argument, and commands come out.
//!
//! Lanes form a tree: jobs, then the firings that have a `singflow.share`. The calls directly in a lane form one
//! more child, of share 1. Siblings get worker time in proportion to their shares. To that end a running call is
//! suspended when a sibling lane is due, so that a rival that never ends starves nobody, even on one worker.

mod lanes;
mod preempt;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::time::Duration;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use lanes::{Lane, Order, State, Step};

/// The worker time that a lane is charged in advance for a slot, and a call's shortest turn.
const QUANTUM: Duration = Duration::from_millis(25);
/// That of a job is larger, so that short jobs get a slot each rather than start rivals that are soon killed.
const JOB_QUANTUM: Duration = Duration::from_millis(200);

/// Nodes are numbered from 0.
pub type NodeId = usize;

/// Names a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ticket {
    pub job: usize,
    pub call: u64,
}

/// The right to run on a node, which has one for each of its workers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Slot {
    pub node: NodeId,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Start(Ticket, Slot),
    Suspend(Ticket, NodeId),
    Continue(Ticket, Slot),
    /// Kill this suspended call. It is queued again.
    Evict(Ticket, NodeId),
    /// Kill this call: it has used its time budget. The scheduler has forgotten it.
    Overrun(Ticket, NodeId),
}

#[derive(Debug)]
struct Entry {
    path: Box<[Step]>,
    order: Order,
    state: State,
    budget: Option<Duration>,
    /// The time that this attempt had run at `since`.
    worked: Duration,
    since: Duration,
    slot: usize,
    /// How long it may run before it must yield to a sibling lane.
    turn: Duration,
    /// It runs on a slot that nobody of larger share wanted, and returns it to such a lane without notice.
    spare: bool,
    /// Its memory while suspended.
    bytes: u64,
}

impl Entry {
    fn deadline(&self) -> Option<(Duration, Ticket)> {
        self.budget.map(|budget| (self.since.saturating_add(budget.saturating_sub(self.worked)), self.order.2))
    }
}

#[derive(Debug, Default)]
struct Node {
    slots: usize,
    free: BTreeSet<usize>,
    suspended: Vec<Ticket>,
    /// The memory that its suspended calls may hold.
    allowance: u64,
}

#[derive(Debug, Default)]
pub struct Scheduler {
    root: Lane,
    calls: FxHashMap<Ticket, Entry>,
    nodes: Vec<Node>,
    /// When the running calls with a time budget will have used it.
    deadlines: BTreeSet<(Duration, Ticket)>,
    arrivals: u64,
    /// When the lanes are next compared, even if nothing happens.
    review: Option<Duration>,
}

impl Scheduler {
    /// Makes `node` available, with memory `allowance` for its suspended calls.
    pub fn on_node_ready(&mut self, node: NodeId, slots: usize, allowance: u64) {
        if self.nodes.len() <= node {
            self.nodes.resize_with(node + 1, Node::default);
        }
        self.nodes[node] = Node { slots, free: (0..slots).collect(), suspended: Vec::new(), allowance };
    }

    /// Queues the calls of `node` again, and gives them.
    pub fn on_node_lost(&mut self, node: NodeId, now: Duration) -> Vec<Ticket> {
        let Some(lost) = self.nodes.get(node) else { return Vec::new() };
        let running = self.root.running.iter().filter(|entry| entry.0 == node).map(|entry| entry.1.2);
        let tickets: Vec<Ticket> = running.chain(lost.suspended.iter().copied()).collect();
        for &ticket in &tickets {
            self.requeue(ticket, now);
        }
        self.nodes[node] = Node::default();
        tickets
    }

    /// Queues a call. `lanes` are its ids and shares, outermost first; `budget` counts only the time that it runs.
    pub fn submit(
        &mut self,
        ticket: Ticket,
        rank: i64,
        lanes: impl IntoIterator<Item = (u64, f64)>,
        budget: Option<Duration>,
        now: Duration,
    ) {
        let job = Step { key: ticket.job as u64, share: 1.0, quantum: JOB_QUANTUM };
        let lanes = lanes.into_iter().map(|(id, share)| (id + 1, share)).chain([(0, 1.0)]);
        let path: Box<[Step]> =
            [job].into_iter().chain(lanes.map(|(key, share)| Step { key, share, quantum: QUANTUM })).collect();
        self.arrivals += 1;
        let order = (rank, self.arrivals, ticket);
        self.root.shift(&path, order, None, Some(State::Queued), now);
        let entry = Entry {
            path,
            order,
            state: State::Queued,
            budget,
            worked: Duration::ZERO,
            since: now,
            slot: 0,
            turn: QUANTUM,
            spare: false,
            bytes: 0,
        };
        self.calls.insert(ticket, entry);
    }

    /// Forgets a call that has ended or is cancelled, and gives the time that it ran.
    pub fn remove(&mut self, ticket: Ticket, now: Duration) -> Duration {
        self.shift(ticket, None, now);
        self.calls.remove(&ticket).map_or(Duration::ZERO, |entry| entry.worked)
    }

    /// Lets a call start again from its beginning, ahead of those that arrived after it.
    pub fn requeue(&mut self, ticket: Ticket, now: Duration) {
        if let Some(entry) = self.shift(ticket, Some(State::Queued), now) {
            entry.worked = Duration::ZERO;
            entry.bytes = 0;
        }
    }

    /// Drops the accounts of a job whose calls have all been removed.
    pub fn forget_job(&mut self, job: usize) {
        self.root.forget(job as u64);
    }

    /// Says how much memory a call held when it was suspended.
    pub fn weigh(&mut self, ticket: Ticket, bytes: u64) {
        if let Some(entry) = self.calls.get_mut(&ticket) {
            entry.bytes = bytes;
        }
    }

    /// Decides what to do now. Call it after each batch of changes, and at [`Self::wake_at`].
    pub fn dispatch(&mut self, now: Duration, commands: &mut Vec<Command>) {
        while let Some(&(_, ticket)) = self.deadlines.first().filter(|(deadline, _)| *deadline <= now) {
            if let State::Running(node) = self.calls[&ticket].state {
                commands.push(Command::Overrun(ticket, node));
            }
            self.remove(ticket, now);
        }
        while let Some(node) = self.emptiest_usable_node() {
            let Some((ticket, spare)) = self.root.due(node, now) else { break };
            self.place(ticket, node, spare, now, commands);
        }
        self.preempt(now, commands);
        self.bound_suspended(now, commands);
    }

    /// When to dispatch again if nothing happens before.
    pub fn wake_at(&self) -> Option<Duration> {
        self.deadlines.first().map(|deadline| deadline.0).into_iter().chain(self.review).min()
    }

    pub fn running(&self) -> usize {
        self.root.running.len()
    }

    /// The calls that are queued or suspended.
    pub fn waiting(&self) -> usize {
        self.root.waiting()
    }

    pub fn slots(&self) -> usize {
        self.nodes.iter().map(|node| node.slots).sum()
    }

    /// Whether `job` has calls, and all of them wait.
    pub fn holds_back(&self, job: usize) -> bool {
        self.root.children.get(&(job as u64)).is_some_and(|lane| lane.running.is_empty())
    }

    fn emptiest_usable_node(&self) -> Option<NodeId> {
        let usable = self.nodes.iter().enumerate().filter(|(id, node)| !node.free.is_empty() && self.root.can_use(*id));
        usable.min_by_key(|(_, node)| std::cmp::Reverse(node.free.len())).map(|(id, _)| id)
    }

    /// Runs a waiting call on `node`, which has a free slot.
    fn place(&mut self, ticket: Ticket, node: NodeId, spare: bool, now: Duration, commands: &mut Vec<Command>) {
        let fresh = self.calls[&ticket].state == State::Queued;
        if let Some(entry) = self.shift(ticket, Some(State::Running(node)), now) {
            entry.spare = spare;
            let slot = Slot { node, index: entry.slot };
            commands.push(if fresh { Command::Start(ticket, slot) } else { Command::Continue(ticket, slot) });
        }
    }

    /// The one place where a call's state changes, along with all that is indexed by it.
    fn shift(&mut self, ticket: Ticket, to: Option<State>, now: Duration) -> Option<&mut Entry> {
        let entry = self.calls.get_mut(&ticket)?;
        match entry.state {
            State::Running(node) => {
                if let Some(deadline) = entry.deadline() {
                    self.deadlines.remove(&deadline);
                }
                entry.worked += now.saturating_sub(entry.since);
                self.nodes[node].free.insert(entry.slot);
            }
            State::Suspended(node) => self.nodes[node].suspended.retain(|other| *other != ticket),
            State::Queued => {}
        }
        entry.since = now;
        match to {
            Some(State::Running(node)) => {
                entry.slot = self.nodes[node].free.pop_first().expect("calls are placed only on free slots");
                self.deadlines.extend(entry.deadline());
            }
            Some(State::Suspended(node)) => self.nodes[node].suspended.push(ticket),
            Some(State::Queued) | None => {}
        }
        self.root.shift(&entry.path, entry.order, Some(entry.state), to, now);
        entry.state = to.unwrap_or(State::Queued);
        Some(entry)
    }
}
