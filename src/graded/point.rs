//! A closed point of affine space, and what polynomials and one-forms are worth there.

use rustc_hash::FxHashMap;

use super::context::{Context, Result};
use super::echelon::{Echelon, kernel};
use super::matrix::Matrix;
use super::monomial::Monomial;
use super::poly::{Exponent, Poly, Ring};
use super::quotient::Quotient;
use super::step::Rigour;
use super::univariate::{Univariate, multiples, multiply, power};

/// Coordinates in the field K = F_p[z]/(modulus).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point {
    /// Monic and irreducible.
    pub modulus: Univariate,
    pub coordinates: Vec<Univariate>,
}

/// Evaluation at a point. Values are vectors of length [K : F_p].
pub struct Values<'a> {
    cx: &'a Context<'a>,
    point: &'a Point,
    monomials: FxHashMap<Monomial, Univariate>,
}

impl Point {
    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn values<'a>(&'a self, cx: &'a Context<'a>) -> Values<'a> {
        let one = (vec![0; self.coordinates.len()], vec![1]);
        Values { cx, point: self, monomials: [one].into_iter().collect() }
    }

    /// Generators of the prime ideal of all homogeneous polynomials that vanish here. This must not be the origin.
    pub fn ideal(&self, cx: &Context, ring: &Ring) -> Result<Vec<Poly>> {
        let last = self.coordinates.iter().rposition(|coordinate| !coordinate.is_empty()).unwrap_or(0);
        let mut values = self.values(cx);
        let mut quotient = Quotient::new(ring, [].into(), Rigour::Exact);
        // The last coordinate that is not zero is no zero divisor, and so is in no leading term. Each leading term is
        // therefore a variable times a standard monomial without that coordinate.
        let (mut degree, mut end) = (0, ring.top_weight());
        while degree < end {
            degree += 1;
            quotient.reach(cx, degree)?;
            let basis = quotient.basis(degree);
            let rows = basis.iter().rev().map(|m| Ok(values.monomial(m)?.to_vec())).collect::<Result<Vec<_>>>()?;
            let mut vanishing = kernel(cx, &Matrix::from_rows(&rows, self.degree()))?;
            vanishing.rows_mut().into_iter().for_each(|row| row.reverse());
            quotient = quotient.adjoin(quotient.polys(degree, &vanishing.rows()).into(), Rigour::Exact);
            quotient.reach(cx, degree)?;
            if quotient.basis(degree).iter().any(|monomial| monomial[last] == 0) {
                end = degree + ring.top_weight();
            }
        }
        Ok(quotient.generators().cloned().collect())
    }
}

impl Values<'_> {
    fn monomial(&mut self, monomial: &[Exponent]) -> Result<&[u32]> {
        if !self.monomials.contains_key(monomial) {
            let (cx, point) = (self.cx, self.point);
            let last = monomial.iter().rposition(|&exponent| exponent > 0).unwrap_or(0);
            let factor = power(cx, &point.coordinates[last], monomial[last].into(), &point.modulus)?;
            let mut rest = monomial.to_vec();
            rest[last] = 0;
            let value = multiply(cx, self.monomial(&rest)?, &factor, &point.modulus)?;
            self.monomials.insert(monomial.to_vec(), value);
        }
        Ok(&self.monomials[monomial])
    }

    pub fn of(&mut self, f: &Poly) -> Result<Vec<u32>> {
        let field = self.cx.field;
        self.cx.spend_scalar(f.len() * (8 + self.point.degree()))?;
        let mut sum = vec![0; self.point.degree()];
        for (coefficient, monomial) in f.terms() {
            let value = match self.monomials.get(monomial) {
                Some(value) => value,
                None => self.monomial(monomial)?,
            };
            sum.iter_mut().zip(value).for_each(|(sum, &v)| *sum = field.add(*sum, field.mul(coefficient, v)));
        }
        Ok(sum)
    }

    pub fn all_vanish<'p>(&mut self, polys: impl IntoIterator<Item = &'p Poly>) -> Result<bool> {
        for f in polys {
            if self.of(f)?.iter().any(|&entry| entry != 0) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Kⁿ modulo the values of some one-forms. It is kept as a space over F_p, so that K needs no division.
#[derive(Clone)]
pub struct Cotangent {
    /// The variables by ascending weight, so that relations eliminate the heavy ones first.
    order: Vec<usize>,
    relations: Echelon,
    degree: usize,
}

impl Cotangent {
    pub fn new(ring: &Ring, point: &Point) -> Self {
        let mut order: Vec<_> = (0..ring.variables()).collect();
        order.sort_by_key(|&variable| ring.weights[variable]);
        Self { relations: Echelon::new(order.len() * point.degree()), order, degree: point.degree() }
    }

    /// Divides by the form with these coefficients of the dxⱼ.
    pub fn divide(&mut self, values: &mut Values, form: &[Poly]) -> Result<()> {
        let mut rows = Matrix::zero(self.degree, self.order.len() * self.degree);
        for (position, &variable) in self.order.iter().enumerate() {
            let block = multiples(values.cx, values.of(&form[variable])?, &values.point.modulus);
            for (row, value) in rows.rows_mut().into_iter().zip(block) {
                row[position * self.degree..][..value.len()].copy_from_slice(&value);
            }
        }
        self.relations.absorb(values.cx, &rows.rows()).map(drop)
    }

    /// Over K.
    pub fn dimension(&self) -> usize {
        self.relations.free.len() / self.degree
    }

    /// Variables whose differentials are a basis, the lightest possible.
    pub fn basis(&self) -> Vec<usize> {
        self.relations.free.iter().step_by(self.degree).map(|column| self.order[column / self.degree]).collect()
    }
}
