//! What differs between the ssi of one Singular and another's.

use super::Order;

/// The first two numbers of a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Version {
    pub format: i64,
    /// The size of the interpreter's table of tokens. Singular warns if it is not its own.
    pub tokens: i64,
}

/// The orderings by their numbers. `None` marks those that ssi does not carry.
const ORDERS: [Option<Order>; 24] = {
    use Order::*;
    [
        None,
        Some(Weights),
        None,
        Some(ComponentsDescending),
        Some(ComponentsAscending),
        Some(Matrix),
        None,
        None,
        Some(Lex),
        Some(DegRevLex),
        Some(InvLex),
        Some(DegLex),
        Some(WeightedRevLex),
        Some(WeightedLex),
        Some(DegInvLex),
        Some(NegLex),
        Some(NegDegRevLex),
        Some(NegDegLex),
        Some(NegWeightedRevLex),
        Some(NegWeightedLex),
        None,
        None,
        Some(EliminationWeights),
        Some(NegInvLex),
    ]
};

/// The number of [`Order::DegInvLex`]. Singular 4.4 inserted it, and so moved all that follow.
const INSERTED: usize = 14;

impl Version {
    /// Singular 4.3.1. Data without a header is read as this version.
    pub const OLDEST: Self = Self { format: 13, tokens: 538 };
    /// Singular 4.4.1.
    pub const NEWEST: Self = Self { format: 15, tokens: 541 };

    /// Whether this version has `bigintvec` and the ordering `Ip`, and writes matrix orderings.
    pub fn is_recent(self) -> bool {
        self.format >= 15
    }

    pub(super) fn order(self, code: usize) -> Option<Order> {
        let shift = usize::from(code >= INSERTED && !self.is_recent());
        *ORDERS.get(code + shift)?
    }

    pub(super) fn order_code(self, order: Order) -> Option<usize> {
        (0..ORDERS.len()).find(|&code| self.order(code) == Some(order))
    }
}
