//! Polynomials and their coefficients.

use num_bigint::BigInt;

use super::{Field, Ring};

/// A polynomial or a vector. Its terms are non-zero and strictly descending in the ordering of its ring:
/// Singular relies on that without checking.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Poly {
    pub coefficients: Coefficients,
    /// Term by term, one for each variable.
    pub exponents: Vec<u32>,
    /// One for each term of a vector; empty for a polynomial.
    pub components: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Coefficients {
    /// Over a prime field, each in 1..p.
    Residues(Vec<u32>),
    Numbers(Vec<Number>),
}

/// An element of a [`super::Field`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Number {
    /// A residue, or an integer that Singular keeps in a word.
    Small(i64),
    Integer(BigInt),
    Fraction {
        parts: Box<[BigInt; 2]>,
        reduced: bool,
    },
    /// A polynomial in the algebraic parameter.
    Algebraic(Box<Poly>),
    /// Numerator and denominator in the parameters. A denominator without terms stands for 1.
    Function(Box<[Poly; 2]>),
}

impl Number {
    pub(super) fn is_zero(&self) -> bool {
        match self {
            Self::Small(n) => *n == 0,
            Self::Integer(n) => *n == BigInt::ZERO,
            Self::Fraction { parts, .. } => parts[0] == BigInt::ZERO,
            Self::Algebraic(poly) => poly.is_empty(),
            Self::Function(parts) => parts[0].is_empty(),
        }
    }
}

impl Poly {
    pub fn zero(ring: &Ring) -> Self {
        let coefficients = match ring.field {
            Field::Prime(_) => Coefficients::Residues(Vec::new()),
            _ => Coefficients::Numbers(Vec::new()),
        };
        Self { coefficients, exponents: Vec::new(), components: Vec::new() }
    }

    /// The polynomial over a prime field with these terms, in any order. Their monomials must be distinct and
    /// their coefficients reduced; zero terms are dropped.
    pub fn from_terms<E: AsRef<[u32]>>(ring: &Ring, terms: impl IntoIterator<Item = (u32, E)>) -> Self {
        let mut terms: Vec<_> = terms.into_iter().filter(|term| term.0 != 0).collect();
        terms.sort_by(|a, b| ring.compare(b.1.as_ref(), a.1.as_ref()));
        Self {
            coefficients: Coefficients::Residues(terms.iter().map(|term| term.0).collect()),
            exponents: terms.iter().flat_map(|term| term.1.as_ref()).copied().collect(),
            components: Vec::new(),
        }
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        match &self.coefficients {
            Coefficients::Residues(residues) => residues.len(),
            Coefficients::Numbers(numbers) => numbers.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The exponents of each term, leading term first.
    pub fn monomials(&self) -> std::slice::ChunksExact<'_, u32> {
        self.exponents.chunks_exact(self.exponents.len().checked_div(self.len()).unwrap_or(1))
    }

    /// The coefficient and exponents of each term, leading term first, if the field is a prime field.
    pub fn terms(&self) -> Option<impl Iterator<Item = (u32, &[u32])>> {
        match &self.coefficients {
            Coefficients::Residues(residues) => Some(residues.iter().copied().zip(self.monomials())),
            Coefficients::Numbers(_) => None,
        }
    }

    pub(super) fn component(&self, term: usize) -> u32 {
        self.components.get(term).copied().unwrap_or(0)
    }

    pub(super) fn is_sorted(&self, ring: &Ring) -> bool {
        let terms = self.monomials().enumerate().map(|(i, monomial)| (monomial, self.component(i)));
        terms.is_sorted_by(|a, b| ring.compare_terms(*a, *b).is_gt())
    }
}
