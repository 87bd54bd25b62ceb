//! One round of the projection test.
//!
//! Let M = Ω/(ω₁..ω_d) ⊗ S/Z. At a point of V(Z), the fibre of M is the cotangent space modulo d covectors. If a·M = 0
//! and a is not zero there, that fibre vanishes, so that the tangent dimension is at most d. Hence every point of V(Z)
//! with a larger tangent space lies on V(Z + a), whatever the ω are.

use std::sync::Arc;

use super::cone::Cone;
use super::context::{Context, Result, Stop};
use super::echelon::kernel;
use super::evaluate::{Element, Multiplication};
use super::level::Tower;
use super::matrix::Matrix;
use super::point::Point;
use super::poly::Poly;
use super::quotient::Quotient;
use super::step::Rigour;

/// More annihilators of one degree hardly speed the proof of emptiness, and must all be stored and checked.
const MOST_ANNIHILATORS: usize = 16;

pub struct Round {
    /// For each ω, its coefficients of the dxⱼ.
    pub forms: Vec<Vec<Poly>>,
    /// Each kills M, and one is not zero at the round's target.
    pub annihilators: Vec<Poly>,
}

impl Round {
    /// Clears a neighbourhood of `target`, a point of V(Z) with tangent dimension at most `d`.
    ///
    /// Aiming at a point makes every round a step forward, with any weights and over any field: the forms are chosen to
    /// span the cotangent space there, and then some annihilator does not vanish there.
    pub fn aimed(cx: &Context, cone: &Cone, earlier: &[Arc<[Poly]>], d: usize, target: &Point) -> Result<Self> {
        let forms = choose_forms(cx, cone, d, target)?;
        let mut search = Annihilators::new(cone, earlier, &forms);
        let mut values = target.values(cx);
        let mut annihilators = Vec::new();
        loop {
            let found = search.next_degree(cx, MOST_ANNIHILATORS)?;
            let hit = !values.all_vanish(&found)?;
            annihilators.extend(found);
            if hit {
                return Ok(Self { forms, annihilators });
            }
        }
    }
}

/// Forms that span the cotangent space at `target`: for each dxⱼ of a basis, a random form of the same degree.
fn choose_forms(cx: &Context, cone: &Cone, d: usize, target: &Point) -> Result<Vec<Vec<Poly>>> {
    let ring = cone.ring();
    let mut cotangent = cone.cotangent(cx, target, d)?;
    if cotangent.dimension() > d {
        return Err(Stop::Declined);
    }
    let mut values = target.values(cx);
    let mut forms = Vec::new();
    while let Some(&variable) = cotangent.basis().first() {
        let coefficient = |&weight: &usize| match ring.weights[variable].checked_sub(weight) {
            Some(0) => ring.constant(cx.random_residue()),
            Some(degree) => ring.random_form(cx, degree),
            None => ring.zero(0),
        };
        // The constant coefficient of this dxⱼ alone makes the form fit with probability 1 − 1/p or more.
        let form: Vec<_> = ring.weights.iter().map(coefficient).collect();
        let before = cotangent.dimension();
        cotangent.divide(&mut values, &form)?;
        if cotangent.dimension() < before {
            forms.push(form);
        }
    }
    forms.resize(d, vec![ring.zero(0); ring.variables()]);
    Ok(forms)
}

/// The annihilator of M in S/Z, degree by degree.
pub(super) struct Annihilators<'a> {
    /// S/Z, modulo the annihilators found so far.
    quotient: Quotient,
    module: Tower,
    /// Z's generators.
    equations: Quotient,
    /// The ω and the df.
    forms: Vec<&'a [Poly]>,
    /// a ↦ a·dxⱼ, for each j that has come up.
    actions: Vec<Option<Multiplication>>,
    degree: usize,
}

impl<'a> Annihilators<'a> {
    pub fn new(cone: &'a Cone, earlier: &[Arc<[Poly]>], forms: &'a [Vec<Poly>]) -> Self {
        let (weights, quotient) = (&cone.ring().weights, cone.modulo(earlier));
        Self {
            equations: quotient.clone(),
            quotient,
            module: Tower::new(weights, weights),
            forms: forms.iter().chain(&cone.differentials).map(Vec::as_slice).collect(),
            actions: weights.iter().map(|_| None).collect(),
            degree: 0,
        }
    }

    /// The minimal generators of the next degree, or `most` random combinations of them.
    pub fn next_degree(&mut self, cx: &Context, most: usize) -> Result<Vec<Poly>> {
        let degree = self.degree;
        self.degree += 1;
        self.quotient.reach(cx, degree)?;
        let size = self.quotient.tower.levels[degree].dimension();
        let mut variables: Vec<_> = (0..self.actions.len()).rev().collect();
        variables.sort_by_key(|&variable| self.module.shifts[variable]);
        // The first generator nearly always cuts the space down to its final size, and the others cost little.
        let mut space: Option<Matrix> = None;
        for variable in variables {
            if space.as_ref().map_or(size, Matrix::height) == 0 {
                return Ok(Vec::new());
            }
            let shift = self.module.shifts[variable];
            self.reach(cx, degree + shift)?;
            let Some(index) = generator(&self.module, variable) else { continue };
            let action = self.actions[variable].get_or_insert_with(|| {
                let mut vector = Matrix::zero(1, self.module.levels[shift].dimension());
                vector.row_mut(0)[index] = 1;
                Multiplication::by(vector, shift)
            });
            let (ring, module) = (&self.quotient.tower, &self.module);
            space = Some(match space {
                None => kernel(cx, action.matrix(cx, ring, module, degree)?)?,
                Some(space) => kernel(cx, &action.apply(cx, ring, module, degree, &space)?)?.times(cx, &space)?,
            });
        }
        let mut space = space.unwrap_or_else(|| Matrix::identity(size));
        if space.height() > most {
            space = Matrix::random(cx, most, space.height()).times(cx, &space)?;
        }
        let found = self.quotient.polys(degree, &space.rows());
        if !found.is_empty() {
            self.quotient = self.quotient.adjoin(found.as_slice().into(), Rigour::Mixed);
            self.actions.iter_mut().flatten().for_each(|action| action.forget(degree));
        }
        Ok(found)
    }

    fn reach(&mut self, cx: &Context, top: usize) -> Result<()> {
        for degree in self.module.height()..=top {
            let weights = &self.module.shifts;
            let fits = |(variable, f): &(usize, &Poly)| !f.is_zero() && f.degree() + weights[*variable] == degree;
            let forms = self.forms.iter().map(|form| form.iter().enumerate().filter(fits).collect::<Element>());
            let mut inputs: Vec<_> = forms.filter(|element| !element.is_empty()).collect();
            for variable in (0..weights.len()).filter(|&v| weights[v] >= degree || generator(&self.module, v).is_some())
            {
                inputs.extend(self.equations.generators().map(|f| (variable, f)).filter(fits).map(|term| vec![term]));
            }
            self.module.step(cx, &inputs, Rigour::Mixed)?;
        }
        Ok(())
    }
}

/// The index of dxⱼ among the standard monomials. Those that have none are combinations of multiples of the others,
/// so that an element which kills the others kills the module.
fn generator(module: &Tower, variable: usize) -> Option<usize> {
    let level = &module.levels[module.shifts[variable]];
    level.cells.generators.iter().find(|&&(index, _)| index == variable).and_then(|&(_, cell)| level.index(cell))
}
