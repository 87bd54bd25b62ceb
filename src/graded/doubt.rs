//! The part of a cone where the rank condition is still in doubt: whether it is empty, and a look at its points.

use std::sync::Arc;

use super::algebra::Algebra;
use super::cone::Cone;
use super::context::{Context, Result, Stop};
use super::monomial::{Monomial, dimension};
use super::point::Point;
use super::poly::{Poly, Ring};
use super::quotient::Quotient;
use super::step::Rigour;

/// How many ways to cut the locus down to points are tried.
const ATTEMPTS: usize = 24;

/// V(Z) ∩ D(q) without the origin, where Z is the cone's ideal together with annihilators.
#[derive(Clone, Debug)]
pub struct Doubt {
    quotient: Quotient,
    /// Whether only the points count where the last variable is not zero. Else q is a constant.
    affine: bool,
    dimension: usize,
}

/// What a sample of points showed.
pub enum Finding {
    /// The tangent dimension is too large at this point of the cone in D(q).
    Bad(Point),
    /// It is not at these, which proves nothing about the others. They are targets for the next rounds, one for each
    /// that should be needed, since a general round lowers the dimension by one. A point may occur twice.
    Good(Vec<Point>),
}

impl Doubt {
    pub fn new(cx: &Context, cone: &Cone, open: &Poly, annihilators: &[Arc<[Poly]>]) -> Result<Self> {
        let (ring, quotient) = (cone.ring(), cone.modulo(annihilators));
        let last = ring.variables() - 1;
        match open.terms().collect::<Vec<_>>()[..] {
            [] => Ok(Self { quotient, affine: false, dimension: 0 }),
            [(_, monomial)] if monomial[..last].iter().all(|&exponent| exponent == 0) => {
                Self::measure(cx, quotient, monomial[last] > 0)
            }
            _ => Self::measure(cx, graph(&quotient, open)?, true),
        }
    }

    /// Every lead is the leading term of an element of Z, even if syzygies were missed. So if all variables have a power
    /// among the leads, V(Z) is the origin; and a lead that is a power of the last variable, being the least monomial of
    /// its degree, is itself in Z. Either proves the locus empty.
    fn measure(cx: &Context, mut quotient: Quotient, affine: bool) -> Result<Self> {
        let n = quotient.ring.variables();
        let has_power = |leads: &[Monomial], variable: usize| {
            leads.iter().any(|lead| lead.iter().enumerate().all(|(v, &exponent)| v == variable || exponent == 0))
        };
        let is_empty = |leads: &[Monomial]| has_power(leads, n - 1) && (affine || (0..n).all(|v| has_power(leads, v)));
        quotient.complete_unless(cx, is_empty)?;
        let dimension = match is_empty(&quotient.leads) {
            true => 0,
            false => {
                (dimension(cx, &quotient.leads, n - usize::from(affine))?.unwrap_or(0) + usize::from(affine)).max(1)
            }
        };
        Ok(Self { quotient, affine, dimension })
    }

    /// 0 is a proof that nothing is left in doubt. Otherwise this is almost surely the dimension, as a cone.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    pub fn bytes(&self) -> usize {
        4 * self.quotient.tower.words()
    }

    /// Compares the tangent dimension with `d` at some points of a locus that is not empty, made with this `open`.
    pub fn examine(&self, cx: &Context, cone: &Cone, open: &Poly, d: usize) -> Result<Finding> {
        let n = cone.ring().variables();
        let counts = |point: &Point| counts(cx, cone, open, point);
        // Sparse or weighted equations are often singular at a coordinate point, and a look costs next to nothing.
        for axis in 0..n {
            let coordinates = (0..n).map(|variable| vec![1; usize::from(variable == axis)]).collect();
            let point = Point { modulus: vec![0, 1], coordinates };
            if !cone.has_power_of(axis) && counts(&point)? && cone.cotangent(cx, &point, d)?.dimension() > d {
                return Ok(Finding::Bad(point));
            }
        }
        // Of a large locus any one point is as telling as another.
        let (count, easy) = if self.dimension == 1 { (3, 2) } else { (2, 1) };
        for attempt in 0..ATTEMPTS {
            let mut good = Vec::new();
            for mut point in self.cut(cx, attempt)?.points(cx, count, easy)? {
                let in_doubt = point.values(cx).all_vanish(self.quotient.generators())?;
                point.coordinates.truncate(n);
                if in_doubt && counts(&point)? {
                    if cone.cotangent(cx, &point, d)?.dimension() > d {
                        return Ok(Finding::Bad(point));
                    }
                    good.push(point);
                }
            }
            if !good.is_empty() {
                return Ok(Finding::Good(good.iter().cycle().take(self.dimension).cloned().collect()));
            }
        }
        Err(Stop::Declined)
    }

    /// All points with a tangent dimension above `d` on a finite section of the locus. The section has small integer
    /// coefficients, so that modulo most large primes these are the reductions of the same points over Q.
    pub fn bad_points(&self, cx: &Context, cone: &Cone, open: &Poly, d: usize) -> Result<Vec<Point>> {
        let mut section = self.clone();
        if self.dimension > 1 {
            let forms = self.quotient.ring.fixed_forms(self.dimension - 1).ok_or(Stop::Declined)?;
            section = Self::measure(cx, section.quotient.adjoin(forms.into(), Rigour::Mixed), self.affine)?;
        }
        let mut bad = Vec::new();
        for mut point in section.points(cx, usize::MAX, usize::MAX)? {
            point.coordinates.truncate(cone.ring().variables());
            if counts(cx, cone, open, &point)? && cone.cotangent(cx, &point, d)?.dimension() > d {
                bad.push(point);
            }
        }
        Ok(bad)
    }

    /// Intersects with random hypersurfaces, in the hope of finitely many lines through the origin.
    fn cut(&self, cx: &Context, attempt: usize) -> Result<Self> {
        let ring = &self.quotient.ring;
        let (mut section, mut indices) = (self.clone(), 0..);
        for _ in 0..3 {
            if section.dimension > 1 {
                let form = |index| ring.random_form(cx, ring.general_degree(cx, attempt, index));
                let forms = indices.by_ref().take(section.dimension - 1).map(form).collect();
                section = Self::measure(cx, section.quotient.adjoin(forms, Rigour::Mixed), self.affine)?;
            }
        }
        Ok(section)
    }

    /// If the locus is finite, the points of each chart as [`Algebra::points`] picks them.
    fn points(mut self, cx: &Context, count: usize, easy: usize) -> Result<Vec<Point>> {
        let n = self.quotient.ring.variables();
        let mut points = Vec::new();
        for chart in (0..n).rev().take(if self.affine { 1 } else { n }).filter(|_| self.dimension == 1) {
            if let Some(algebra) = Algebra::slice(cx, &mut self.quotient, chart)? {
                points.extend(algebra.points(cx, count, easy)?);
            }
        }
        Ok(points)
    }
}

/// Whether `point` lies on the cone in D(open). Tables are only a means to find points: a verdict rests on this alone.
fn counts(cx: &Context, cone: &Cone, open: &Poly, point: &Point) -> Result<bool> {
    let mut values = point.values(cx);
    let is_origin = point.coordinates.iter().all(Vec::is_empty);
    Ok(!is_origin && values.all_vanish(cone.quotient.generators())? && !values.all_vanish([open])?)
}

/// The same quotient with a new last variable t = q, so that D(q) becomes D(t).
fn graph(quotient: &Quotient, open: &Poly) -> Result<Quotient> {
    let Ring { field, weights } = &quotient.ring;
    if open.degree() == 0 {
        return Err(Stop::Declined);
    }
    let ring = Ring { field: *field, weights: [&weights[..], &[open.degree()]].concat() };
    let mut t = vec![0; ring.variables()];
    t[weights.len()] = 1;
    let mut definition = open.widened();
    definition.push(field.neg(1), &t);
    Ok(Quotient::new(&ring, quotient.generators().map(Poly::widened).chain([definition]).collect(), Rigour::Mixed))
}
