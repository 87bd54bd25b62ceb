//! Taking a slot from a lane that is ahead, and bounding the calls that are suspended for it.

use std::time::Duration;

use super::lanes::{Lane, State};
use super::{Command, NodeId, Scheduler, Ticket};

/// The least time between two reviews of lanes that contend.
const REVIEW: Duration = Duration::from_millis(10);
/// A call that has worked long gets turns of this fraction of its time, since each change of turn cools the caches.
const TURN_FRACTION: u32 = 16;
const LONG_TURN: Duration = Duration::from_secs(1);
/// A node keeps this many calls suspended, and two more for each slot.
const SUSPENDED: usize = 6;

impl Scheduler {
    pub(super) fn preempt(&mut self, now: Duration, commands: &mut Vec<Command>) {
        self.review = None;
        if !self.root.is_contested() {
            return;
        }
        // A call that is placed here has a turn ahead of it, so the loop ends.
        while let Some((victim, node, heir)) = self.find_exchange(&self.root, now) {
            if let Some(entry) = self.shift(victim, Some(State::Suspended(node)), now) {
                entry.turn = entry.turn.max((entry.worked / TURN_FRACTION).min(LONG_TURN));
            }
            commands.push(Command::Suspend(victim, node));
            self.place(heir, node, false, now, commands);
        }
        self.review = Some(now + REVIEW);
    }

    /// A running call, its node, and the waiting call that is due before it.
    fn find_exchange(&self, lane: &Lane, now: Duration) -> Option<(Ticket, NodeId, Ticket)> {
        if lane.waiting() == 0 {
            return None;
        }
        let busy = lane.busy_children(now);
        let highest = busy.first()?.standing(0, now);
        let waiting = lane.children.values().filter(|child| child.waiting() > 0);
        let mut claims: Vec<_> =
            waiting.map(|child| (child.standing(1, now), child)).filter(|c| c.0 < highest).collect();
        claims.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (claim, claimant) in claims {
            for holder in busy.iter().take_while(|holder| claim < holder.standing(0, now)) {
                let favoured = claimant.share > holder.share;
                // Without the quantum charged in advance, a rival starts only once the favourite has had its due.
                if !favoured && claim >= holder.standing(-1, now) {
                    continue;
                }
                let may_yield = |node, ticket| {
                    let entry = &self.calls[&ticket];
                    (favoured && entry.spare || now >= entry.since + entry.turn) && claimant.can_use(node)
                };
                if let Some((node, victim)) = holder.least_deserving(&may_yield, now) {
                    return claimant.due(node, now).map(|(heir, _)| (victim, node, heir));
                }
            }
        }
        busy.into_iter().find_map(|child| self.find_exchange(child, now))
    }

    /// Past a node's bounds, the suspended call with the least work to lose starts again later. Its turn is then
    /// twice what it had, so that every call ends in the end, and the work lost is at most that of its last attempt.
    pub(super) fn bound_suspended(&mut self, now: Duration, commands: &mut Vec<Command>) {
        for id in 0..self.nodes.len() {
            while let Some(ticket) = self.surplus(id) {
                if let Some(entry) = self.calls.get_mut(&ticket) {
                    entry.turn = entry.turn.max(entry.worked) * 2;
                }
                self.requeue(ticket, now);
                commands.push(Command::Evict(ticket, id));
            }
        }
    }

    fn surplus(&self, node: NodeId) -> Option<Ticket> {
        let node = &self.nodes[node];
        let entries = || node.suspended.iter().map(|ticket| &self.calls[ticket]);
        let cheapest = if node.suspended.len() > SUSPENDED + 2 * node.slots {
            entries().min_by_key(|entry| entry.worked)
        } else if entries().map(|entry| entry.bytes).sum::<u64>() > node.allowance {
            let cost = |entry: &super::Entry| entry.worked.as_secs_f64() / entry.bytes as f64;
            entries().filter(|entry| entry.bytes > 0).min_by(|a, b| cost(a).total_cmp(&cost(b)))
        } else {
            None
        };
        cheapest.map(|entry| entry.order.2)
    }
}
