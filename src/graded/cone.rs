//! The variety under test.

use std::sync::Arc;

use super::context::{Context, Result};
use super::monomial::dimension;
use super::point::{Cotangent, Point};
use super::poly::{Poly, Ring};
use super::quotient::Quotient;
use super::step::Rigour;

/// The affine cone of a homogeneous ideal, with exact tables up to the end of its Gröbner basis.
#[derive(Debug)]
pub struct Cone {
    pub(super) quotient: Quotient,
    /// The Jacobian matrix: the coefficients of df, for each generator f of the quotient.
    pub(super) differentials: Vec<Vec<Poly>>,
    dimension: Option<usize>,
}

impl Cone {
    pub fn new(cx: &Context, ring: &Ring, equations: Arc<[Poly]>) -> Result<Self> {
        let mut quotient = Quotient::new(ring, equations, Rigour::Exact);
        quotient.complete(cx)?;
        // Each entry is a polynomial of a few dozen words, and a term has at most as many derivatives as its degree.
        let size = |f: &Poly| 32 * ring.variables() + f.len() * f.degree().min(ring.variables()) * ring.variables();
        cx.admit(quotient.generators().map(size).sum())?;
        let differentials = quotient.generators().map(|f| ring.differential(f)).collect();
        Ok(Self { dimension: dimension(cx, &quotient.leads, ring.variables())?, quotient, differentials })
    }

    pub fn ring(&self) -> &Ring {
        &self.quotient.ring
    }

    /// Exact, being read off a complete basis for which every syzygy was reduced. `None` for the unit ideal.
    pub fn dimension(&self) -> Option<usize> {
        self.dimension
    }

    pub fn bytes(&self) -> usize {
        4 * self.quotient.tower.words()
    }

    /// Whether an equation has a power of this variable as a term, and so excludes its coordinate point.
    pub(super) fn has_power_of(&self, variable: usize) -> bool {
        let is_power = |word: &[u32]| word.iter().all(|&letter| letter as usize == variable);
        self.quotient.generators().flat_map(Poly::words).any(|(_, word)| is_power(word))
    }

    /// S/Z, where Z is the cone's ideal together with the annihilators found so far.
    pub(super) fn modulo(&self, annihilators: &[Arc<[Poly]>]) -> Quotient {
        annihilators.iter().fold(self.quotient.clone(), |quotient, part| quotient.adjoin(part.clone(), Rigour::Mixed))
    }

    /// The cotangent space at a point of the cone if its dimension exceeds `d`. Otherwise a space of dimension `d` that
    /// maps onto it, or all of Kⁿ if that is smaller.
    pub(super) fn cotangent(&self, cx: &Context, point: &Point, d: usize) -> Result<Cotangent> {
        let (mut values, mut cotangent) = (point.values(cx), Cotangent::new(self.ring(), point));
        for differential in &self.differentials {
            if cotangent.dimension() <= d {
                break;
            }
            cotangent.divide(&mut values, differential)?;
        }
        Ok(cotangent)
    }
}
