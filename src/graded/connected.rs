//! What sections show about a cone's components: that it is connected without its origin, or has none in a hypersurface.
//!
//! Write R for the cone's ring, U for the cone without its origin, and Hⁱ for local cohomology at the origin. A splitting
//! of U gives an idempotent of degree 0 in Γ(U, O), and 0 → H⁰ → R → Γ(U, O) → H¹ → 0 is exact.

use super::cone::Cone;
use super::context::{Context, Result};
use super::echelon::Echelon;
use super::evaluate::Multiplication;
use super::matrix::Matrix;
use super::monomial::Numerator;
use super::poly::Poly;
use super::quotient::Quotient;
use super::step::Rigour;

const ATTEMPTS: usize = 12;

impl Cone {
    /// Given that the tangent dimension is at most `d` on U, true proves that U has no component of smaller dimension.
    /// For then the `d`-dimensional part is smooth, and so meets nothing else: if U is connected, it is all of U.
    pub fn is_unmixed(&self, cx: &Context, d: usize) -> Result<bool> {
        // No component of U is a mere point, since U is a union of orbits of the multiplicative group.
        Ok(self.dimension() == Some(d) && (d <= 1 || self.is_connected(cx)?))
    }

    /// Whether V(form) contains no component of U, not even an embedded one. Then U is the closure of its part in D(form).
    pub fn is_closure_of(&self, cx: &Context, form: &Poly) -> Result<bool> {
        if form.is_zero() || form.degree() == 0 {
            return Ok(!form.is_zero());
        }
        Ok(Section::of(cx, self.quotient.clone())?.cut_by(cx, form.clone())?.is_some())
    }

    fn is_connected(&self, cx: &Context) -> Result<bool> {
        let ring = self.ring();
        // Then the last two variables are a regular sequence, and H¹ = 0.
        if self.quotient.leads.iter().all(|lead| lead.ends_with(&[0, 0])) {
            return Ok(true);
        }
        let whole = Section::of(cx, self.quotient.clone())?;
        for attempt in 0..ATTEMPTS {
            let degree = ring.general_degree(cx, attempt, 0);
            let Some((y, once, h0_end)) = whole.cut(cx, degree)? else { continue };
            for _ in 0..4 {
                let Some((z, _, end)) = once.cut(cx, degree)? else { continue };
                // H⁰(R/y)ⱼ₊δ → H¹ⱼ → H¹ⱼ₊δ is exact, where y has degree δ, and H¹ vanishes in high degrees. So it vanishes
                // from `end` − δ on. If that includes 0, every idempotent comes from R₀, which is the field.
                if end <= degree {
                    return Ok(true);
                }
                let exponent = (end - degree).max(h0_end).div_ceil(degree);
                return Ok(koszul_cycles(cx, self.quotient.clone(), [&y, &z], exponent)? == 1);
            }
        }
        Ok(false)
    }
}

/// An exact and complete quotient, with its Hilbert series.
struct Section {
    quotient: Quotient,
    series: Numerator,
}

impl Section {
    fn of(cx: &Context, mut quotient: Quotient) -> Result<Self> {
        quotient.complete(cx)?;
        Ok(Self { series: Numerator::of(cx, &quotient.ring, &quotient.leads)?, quotient })
    }

    fn cut(&self, cx: &Context, degree: usize) -> Result<Option<(Poly, Self, usize)>> {
        self.cut_by(cx, self.quotient.ring.random_form(cx, degree))
    }

    /// The form y, the section by it, and the degree from which on this ring's H⁰ vanishes; `None` if y is a zero
    /// divisor off the origin.
    ///
    /// The series of the section is (1 − t^δ) times this one, plus t^δ times that of (0 : y). If (0 : y) has finite
    /// length, it lies in H⁰ and contains H⁰'s top degree.
    fn cut_by(&self, cx: &Context, form: Poly) -> Result<Option<(Poly, Self, usize)>> {
        let degree = form.degree();
        let section = Self::of(cx, self.quotient.adjoin([form.clone()].into(), Rigour::Exact))?;
        let excess = section.series.plus(-1, 0, &self.series)?.plus(1, degree, &self.series)?;
        Ok(excess.end(&self.quotient.ring).map(|end| (form, section, end.saturating_sub(degree))))
    }
}

/// With a and b the powers of the two forms, of degree e, the dimension of {(f, g) ∈ Rₑ² : f·b = g·a}.
///
/// If H⁰ and H¹ vanish from e on, then R agrees with Γ(U, O) there, and each section s of degree 0 gives such a pair
/// (s·a, s·b). That map is injective, since a is no zero divisor on U. So a dimension of 1 leaves no idempotents.
fn koszul_cycles(cx: &Context, mut quotient: Quotient, forms: [&Poly; 2], exponent: usize) -> Result<usize> {
    let degree = exponent * forms[0].degree();
    quotient.reach(cx, 2 * degree)?;
    let tower = &quotient.tower;
    let mut images = Echelon::new(tower.levels[2 * degree].dimension());
    for form in forms {
        let mut times_form = Multiplication::by(quotient.normal_form(cx, form)?, form.degree());
        let mut power = Matrix::identity(1);
        for lower in (0..degree).step_by(form.degree()) {
            power = power.times(cx, times_form.matrix(cx, tower, tower, lower)?)?;
        }
        images.absorb(cx, &Multiplication::by(power, degree).matrix(cx, tower, tower, degree)?.rows())?;
    }
    Ok(2 * tower.levels[degree].dimension() - images.rank())
}
