//! Graded polynomial rings and their homogeneous elements, as they enter and leave the kernel.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::context::Context;
use super::field::Field;

/// No table is built beyond this degree.
pub const MAX_DEGREE: usize = 1000;

pub type Exponent = u16;

/// F_p[x₁..xₙ] with positive weights.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ring {
    pub field: Field,
    pub weights: Vec<usize>,
}

/// A homogeneous polynomial. Terms are in no particular order, and a monomial may occur twice.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Poly {
    degree: usize,
    variables: usize,
    coefficients: Vec<u32>,
    exponents: Vec<Exponent>,
    /// The monomials again, as ascending lists of variables one after another, and where each ends.
    letters: Vec<u32>,
    ends: Vec<u32>,
}

impl Ring {
    pub fn variables(&self) -> usize {
        self.weights.len()
    }

    pub fn top_weight(&self) -> usize {
        self.weights.iter().copied().max().unwrap_or(1)
    }

    pub fn degree(&self, monomial: &[Exponent]) -> usize {
        monomial.iter().zip(&self.weights).map(|(&exponent, weight)| usize::from(exponent) * weight).sum()
    }

    pub fn zero(&self, degree: usize) -> Poly {
        Poly { degree, variables: self.variables(), ..Poly::default() }
    }

    pub fn constant(&self, value: u32) -> Poly {
        let mut constant = self.zero(0);
        constant.push(value, &vec![0; self.variables()]);
        constant
    }

    /// `None` unless the terms all have one degree, of at most [`MAX_DEGREE`].
    pub fn poly<'a>(&self, terms: impl IntoIterator<Item = (u32, &'a [Exponent])>) -> Option<Poly> {
        let mut terms = terms.into_iter().peekable();
        let mut poly = self.zero(terms.peek().map_or(0, |(_, monomial)| self.degree(monomial)));
        for (coefficient, monomial) in terms {
            if poly.degree > MAX_DEGREE || monomial.len() != self.variables() || self.degree(monomial) != poly.degree {
                return None;
            }
            poly.push(self.field.reduce(coefficient.into()), monomial);
        }
        Some(poly)
    }

    /// The coefficients of df, one for each variable.
    pub fn differential(&self, f: &Poly) -> Vec<Poly> {
        let mut partials: Vec<_> = self.weights.iter().map(|&w| self.zero(f.degree.saturating_sub(w))).collect();
        let mut lowered = vec![0; self.variables()];
        for (coefficient, monomial) in f.terms() {
            lowered.copy_from_slice(monomial);
            for (variable, &exponent) in monomial.iter().enumerate().filter(|&(_, &exponent)| exponent > 0) {
                lowered[variable] -= 1;
                partials[variable].push(self.field.mul(coefficient, exponent.into()), &lowered);
                lowered[variable] += 1;
            }
        }
        partials
    }

    /// The degree of the `index`-th form in the `attempt`-th try at a general section. Low degrees are cheap. But with
    /// weights only common multiples have few base points, and a tiny field has too few forms of low degree.
    pub fn general_degree(&self, cx: &Context, attempt: usize, index: usize) -> usize {
        let mut weights = self.weights.clone();
        weights.sort_unstable();
        if attempt == 0 {
            return weights[index % weights.len()];
        }
        weights.dedup();
        let multiples = (0..=attempt).scan(1, |common, _| {
            *common = lcm(*common, weights[cx.below(weights.len())]);
            Some(*common)
        });
        let common = multiples.take_while(|&common| common <= MAX_DEGREE / 8).last().unwrap_or(weights[0]);
        common * (attempt / 3).max(1)
    }

    /// A random combination of the powers of single variables and of some other monomials of this degree.
    pub fn random_form(&self, cx: &Context, degree: usize) -> Poly {
        let mut monomials = Vec::new();
        for variable in (0..self.variables()).filter(|&variable| degree.is_multiple_of(self.weights[variable])) {
            let mut power = vec![0; self.variables()];
            power[variable] = (degree / self.weights[variable]) as Exponent;
            monomials.push(power);
        }
        if self.weights.iter().any(|&weight| 2 * weight <= degree) {
            monomials.extend((0..8 * self.variables()).filter_map(|_| self.random_monomial(cx, degree)));
        }
        monomials.sort_unstable();
        monomials.dedup();
        let mut form = self.zero(degree);
        monomials.iter().for_each(|monomial| form.push(cx.random_residue(), monomial));
        form
    }

    /// Combinations of powers of the variables with small integer coefficients, the same for every field.
    pub fn fixed_forms(&self, count: usize) -> Option<Vec<Poly>> {
        let degree = self.weights.iter().try_fold(1, |common, &w| Some(lcm(common, w)).filter(|&m| m <= MAX_DEGREE))?;
        let mut chance = Pcg64Mcg::seed_from_u64(0);
        let form = |_| {
            let mut form = self.zero(degree);
            for (variable, weight) in self.weights.iter().enumerate() {
                let mut power = vec![0; self.variables()];
                power[variable] = (degree / weight) as Exponent;
                form.push(self.field.reduce(chance.random_range(1..8)), &power);
            }
            form
        };
        Some((0..count).map(form).collect())
    }

    fn random_monomial(&self, cx: &Context, mut degree: usize) -> Option<Vec<Exponent>> {
        let mut monomial = vec![0; self.variables()];
        while degree > 0 {
            let start = cx.below(self.variables());
            let variable = (start..self.variables()).chain(0..start).find(|&v| self.weights[v] <= degree)?;
            monomial[variable] += 1;
            degree -= self.weights[variable];
        }
        Some(monomial)
    }
}

fn lcm(a: usize, b: usize) -> usize {
    (1..=b).map(|factor| a * factor).find(|multiple| multiple.is_multiple_of(b)).unwrap_or(a * b)
}

impl Poly {
    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn terms(&self) -> impl Iterator<Item = (u32, &[Exponent])> {
        self.coefficients.iter().copied().zip(self.exponents.chunks_exact(self.variables))
    }

    /// The terms with their monomials spelt out: x₀²x₃ is `[0, 0, 3]`.
    pub(super) fn words(&self) -> impl Iterator<Item = (u32, &[u32])> {
        let words = self
            .ends
            .iter()
            .scan(0, |start, &end| Some(&self.letters[std::mem::replace(start, end) as usize..end as usize]));
        self.coefficients.iter().copied().zip(words)
    }

    /// Appends a term, which must have the polynomial's degree.
    pub(super) fn push(&mut self, coefficient: u32, monomial: &[Exponent]) {
        if coefficient != 0 {
            self.coefficients.push(coefficient);
            self.exponents.extend_from_slice(monomial);
            for (&exponent, variable) in monomial.iter().zip(0..) {
                (0..exponent).for_each(|_| self.letters.push(variable));
            }
            self.ends.push(self.letters.len() as u32);
        }
    }

    /// The same polynomial in a ring with one more variable, the last.
    pub(super) fn widened(&self) -> Self {
        let exponents = self.terms().flat_map(|(_, monomial)| monomial.iter().copied().chain([0])).collect();
        Self { variables: self.variables + 1, exponents, ..self.clone() }
    }
}
