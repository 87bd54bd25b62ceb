//! Polynomial rings: their coefficients, variables and monomial orderings.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use super::Poly;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ring {
    pub field: Field,
    pub variables: Vec<String>,
    pub ordering: Vec<Block>,
    /// The relations of a `qring`. In the ring of an algebraic parameter, its minimal polynomial.
    pub quotient: Vec<Poly>,
    /// The number of letters, in a Letterplace ring.
    pub letterplace: Option<u32>,
    /// The square matrices C and D of a non-commutative ring, row by row.
    pub relations: Option<[Vec<Poly>; 2]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Field {
    Prime(u32),
    Rational,
    /// The integers: no field, but ssi carries them.
    Integer,
    /// The fractions of a ring of parameters.
    Transcendental(Arc<Ring>),
    /// A ring of one parameter, modulo its minimal polynomial.
    Algebraic(Arc<Ring>),
}

/// One block of a monomial ordering.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    pub order: Order,
    /// The variables that it compares, from 0. Empty for `c` and `C`.
    pub variables: Range<usize>,
    /// One for each variable if the order has weights; a square, row by row, for a matrix.
    pub weights: Vec<i32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// `a`
    Weights,
    /// `aa`
    EliminationWeights,
    /// `c`
    ComponentsDescending,
    /// `C`
    ComponentsAscending,
    /// `M`
    Matrix,
    /// `lp`
    Lex,
    /// `dp`
    DegRevLex,
    /// `rp`, later `ip`
    InvLex,
    /// `Dp`
    DegLex,
    /// `wp`
    WeightedRevLex,
    /// `Wp`
    WeightedLex,
    /// `Ip`
    DegInvLex,
    /// `ls`
    NegLex,
    /// `ds`
    NegDegRevLex,
    /// `Ds`
    NegDegLex,
    /// `ws`
    NegWeightedRevLex,
    /// `Ws`
    NegWeightedLex,
    /// `rs`, later `is`
    NegInvLex,
}

impl Field {
    /// The ring of the parameters, if there are any.
    pub fn parameters(&self) -> Option<&Ring> {
        match self {
            Self::Transcendental(ring) | Self::Algebraic(ring) => Some(ring),
            _ => None,
        }
    }
}

impl Order {
    pub(super) fn is_for_components(self) -> bool {
        matches!(self, Self::ComponentsAscending | Self::ComponentsDescending)
    }

    /// Whether it only precedes the blocks that decide.
    pub(super) fn is_extra(self) -> bool {
        matches!(self, Self::Weights | Self::EliminationWeights)
    }

    /// How many weights a block of this many variables has.
    pub(super) fn weight_count(self, variables: usize) -> usize {
        use Order::*;
        match self {
            Matrix => variables * variables,
            Weights | EliminationWeights | WeightedRevLex | WeightedLex | NegWeightedRevLex | NegWeightedLex => {
                variables
            }
            _ => 0,
        }
    }
}

impl Block {
    /// Compares the exponents of two monomials of the ring.
    fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        use Order::*;
        let (a, b) = (&a[self.variables.clone()], &b[self.variables.clone()]);
        let differences = || a.iter().zip(b).map(|(&a, &b)| i128::from(a) - i128::from(b));
        let by = |weights: &[i32]| differences().zip(weights).map(|(d, &w)| d * i128::from(w)).sum::<i128>().cmp(&0);
        let degree = || differences().sum::<i128>().cmp(&0);
        let lex = || a.cmp(b);
        let inverse = || a.iter().rev().cmp(b.iter().rev());
        let reverse = || inverse().reverse();
        match self.order {
            ComponentsAscending | ComponentsDescending => Ordering::Equal,
            Weights | EliminationWeights => by(&self.weights),
            Matrix => self.weights.chunks(a.len()).map(by).find(|o| o.is_ne()).unwrap_or(Ordering::Equal),
            Lex => lex(),
            InvLex => inverse(),
            DegRevLex => degree().then_with(reverse),
            DegLex => degree().then_with(lex),
            DegInvLex => degree().then_with(inverse),
            WeightedRevLex => by(&self.weights).then_with(reverse),
            WeightedLex => by(&self.weights).then_with(lex),
            NegLex => lex().reverse(),
            NegInvLex => reverse(),
            NegDegRevLex => degree().reverse().then_with(reverse),
            NegDegLex => degree().reverse().then_with(lex),
            NegWeightedRevLex => by(&self.weights).reverse().then_with(reverse),
            NegWeightedLex => by(&self.weights).reverse().then_with(lex),
        }
    }
}

impl Ring {
    /// A commutative ring without a quotient.
    pub fn new(field: Field, variables: Vec<String>, ordering: Vec<Block>) -> Self {
        Self { field, variables, ordering, quotient: Vec::new(), letterplace: None, relations: None }
    }

    /// The characteristic, if this is a commutative polynomial ring over a prime field, without a quotient.
    pub fn prime(&self) -> Option<u32> {
        match self.field {
            Field::Prime(p) if self.quotient.is_empty() && self.is_commutative() => Some(p),
            _ => None,
        }
    }

    pub fn is_commutative(&self) -> bool {
        self.letterplace.is_none() && self.relations.is_none()
    }

    /// The weights of the variables, if the ordering is a single `dp`, or a single `wp` with positive weights.
    pub fn weights(&self) -> Option<Vec<u32>> {
        let mut blocks = self.ordering.iter().filter(|block| !block.order.is_for_components());
        let block = blocks.next().filter(|_| blocks.next().is_none())?;
        match block.order {
            Order::DegRevLex => Some(vec![1; self.variables.len()]),
            Order::WeightedRevLex => block.weights.iter().map(|&w| u32::try_from(w).ok().filter(|&w| w > 0)).collect(),
            _ => None,
        }
    }

    /// Compares two monomials, given by their exponents.
    pub fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        self.compare_terms((a, 0), (b, 0))
    }

    /// Compares two monomials of a free module, given by their exponents and components.
    pub(super) fn compare_terms(&self, a: (&[u32], u32), b: (&[u32], u32)) -> Ordering {
        let by_block = |block: &Block| match block.order {
            Order::ComponentsAscending => a.1.cmp(&b.1),
            Order::ComponentsDescending => b.1.cmp(&a.1),
            _ => block.compare(a.0, b.0),
        };
        self.ordering.iter().map(by_block).find(|o| o.is_ne()).unwrap_or_else(|| a.1.cmp(&b.1))
    }

    /// The largest exponent that Singular reads correctly. It ignores the bound that a file states, and allows
    /// 16 bits, or more if a monomial then takes no more words.
    pub fn largest_exponent(&self) -> u32 {
        let words = |per_word| self.variables.len().div_ceil(per_word);
        let bits = [(2, 31), (3, 20)].iter().find(|(per_word, _)| words(*per_word) == words(4)).map_or(16, |fit| fit.1);
        (1 << bits) - 1
    }
}
