//! S/I for a homogeneous ideal I: its tables, and with them a Gröbner basis, up to some degree.

use std::sync::Arc;

use super::context::{Context, Result};
use super::evaluate::{Element, evaluate};
use super::level::Tower;
use super::matrix::Matrix;
use super::monomial::{Monomial, last_pair};
use super::poly::{Poly, Ring};
use super::step::Rigour;

#[derive(Clone, Debug)]
pub struct Quotient {
    pub ring: Ring,
    pub tower: Tower,
    /// The minimal generators of the leading ideal so far, by degree.
    pub leads: Vec<Monomial>,
    generators: Vec<Arc<[Poly]>>,
    /// For some of the first leads, a degree beyond which they and those before them have no pair to reduce.
    horizons: Vec<usize>,
    rigour: Rigour,
}

impl Quotient {
    pub fn new(ring: &Ring, generators: Arc<[Poly]>, rigour: Rigour) -> Self {
        let tower = Tower::new(&ring.weights, &[0]);
        Self {
            ring: ring.clone(),
            tower,
            leads: Vec::new(),
            generators: vec![generators],
            horizons: Vec::new(),
            rigour,
        }
    }

    /// The quotient by more generators. It shares the degrees below theirs, and is exact only if this one is.
    pub fn adjoin(&self, generators: Arc<[Poly]>, rigour: Rigour) -> Self {
        let mut next = self.clone();
        if let Some(degree) = generators.iter().filter(|f| !f.is_zero()).map(Poly::degree).min() {
            next.tower.levels.truncate(degree);
            next.leads.retain(|lead| self.ring.degree(lead) < degree);
            next.horizons.truncate(next.leads.len());
        }
        next.generators.push(generators);
        if self.rigour == Rigour::Exact {
            next.rigour = rigour;
        }
        next
    }

    pub fn generators(&self) -> impl Iterator<Item = &Poly> {
        self.generators.iter().flat_map(|part| part.iter()).filter(|f| !f.is_zero())
    }

    fn step(&mut self, cx: &Context) -> Result<()> {
        let degree = self.tower.height();
        let settled = self.horizons.len() == self.leads.len() && self.horizons.last().is_none_or(|&last| last < degree);
        let generators = self.generators.iter().flat_map(|part| part.iter());
        let inputs: Vec<Element> = generators.filter(|f| f.degree() == degree).map(|f| vec![(0, f)]).collect();
        self.tower.step(cx, &inputs, if settled { Rigour::Settled } else { self.rigour })?;
        self.leads.extend(self.tower.levels[degree].leads().map(|lead| self.tower.exponents(degree, lead)));
        Ok(())
    }

    /// Builds the tables up to and including `degree`.
    pub fn reach(&mut self, cx: &Context, degree: usize) -> Result<()> {
        while self.tower.height() <= degree {
            self.step(cx)?;
        }
        Ok(())
    }

    /// Whether the leads generate the leading ideal: no generator is left, and no pair (Buchberger's criterion).
    fn is_complete(&mut self, cx: &Context) -> Result<bool> {
        let height = self.tower.height();
        // Leads of the last degree nearly always have pairs, and one more degree is cheaper than making sure.
        let fresh = self.leads.len() > 16 && self.leads.last().is_some_and(|lead| self.ring.degree(lead) + 1 == height);
        if fresh || self.generators().any(|f| f.degree() >= height) {
            return Ok(false);
        }
        loop {
            let (done, horizon) = (self.horizons.len(), self.horizons.last().copied());
            if horizon.is_some_and(|horizon| horizon >= height) || done == self.leads.len() {
                return Ok(horizon.is_none_or(|horizon| horizon < height));
            }
            let last = last_pair(cx, &self.ring, &self.leads[..done], &self.leads[done])?;
            self.horizons.push(last.max(horizon.unwrap_or(0)));
        }
    }

    /// Goes up until the leads found are `enough`, or all.
    pub fn complete_unless(&mut self, cx: &Context, enough: impl Fn(&[Monomial]) -> bool) -> Result<()> {
        while !enough(&self.leads) && !self.is_complete(cx)? {
            self.step(cx)?;
        }
        Ok(())
    }

    pub fn complete(&mut self, cx: &Context) -> Result<()> {
        self.complete_unless(cx, |_| false)
    }

    /// The coordinates, as one row, of a polynomial of a degree that has been reached.
    pub fn normal_form(&self, cx: &Context, f: &Poly) -> Result<Matrix> {
        let mut lower = self.tower.clone();
        lower.levels.truncate(f.degree());
        evaluate(cx, &lower, &self.tower.levels[f.degree()], &[vec![(0, f)]])
    }

    /// The standard monomials of a degree that has been reached, ascending.
    pub fn basis(&self, degree: usize) -> Vec<Monomial> {
        self.tower.levels[degree]
            .standard
            .iter()
            .map(|standard| self.tower.exponents(degree, standard.origin))
            .collect()
    }

    /// The polynomials with these coordinates in a degree that has been reached. Their terms descend.
    pub fn polys(&self, degree: usize, vectors: &[&[u32]]) -> Vec<Poly> {
        let basis = self.basis(degree);
        let poly = |vector: &&[u32]| {
            let mut poly = self.ring.zero(degree);
            vector.iter().zip(&basis).rev().for_each(|(&coefficient, monomial)| poly.push(coefficient, monomial));
            poly
        };
        vectors.iter().map(poly).collect()
    }
}
