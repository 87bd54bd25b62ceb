//! What a leading ideal tells: its dimension, its Hilbert series and the degrees of its syzygies.

use super::context::{Context, Result, Stop};
use super::poly::{Exponent, Ring};

pub type Monomial = Vec<Exponent>;

pub fn divides(a: &[Exponent], b: &[Exponent]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

/// The minimal generators of the ideal that the monomials generate.
pub fn minimal(cx: &Context, mut monomials: Vec<Monomial>) -> Result<Vec<Monomial>> {
    monomials.sort_by_cached_key(|monomial| monomial.iter().map(|&exponent| usize::from(exponent)).sum::<usize>());
    let mut kept: Vec<Monomial> = Vec::new();
    for monomial in monomials {
        cx.spend_scalar(4 * kept.len())?;
        if !kept.iter().any(|smaller| divides(smaller, &monomial)) {
            kept.push(monomial);
        }
    }
    Ok(kept)
}

/// The dimension of the zero set of monomials in the first `variables` variables, when all later ones are 1.
/// `None` if it is empty.
pub fn dimension(cx: &Context, monomials: &[Monomial], variables: usize) -> Result<Option<usize>> {
    let supports = monomials.iter().map(|monomial| monomial[..variables].iter().map(|&e| e.min(1)).collect());
    let supports: Vec<Vec<usize>> = minimal(cx, supports.collect())?
        .iter()
        .map(|support| (0..variables).filter(|&variable| support[variable] > 0).collect())
        .collect();
    Ok(least_cover(cx, &supports, variables + 1)?.map(|codimension| variables - codimension))
}

/// The least number of variables that meet every support, if that is below `bound`.
fn least_cover(cx: &Context, supports: &[Vec<usize>], mut bound: usize) -> Result<Option<usize>> {
    cx.spend_scalar(32 * supports.len())?;
    let mut disjoint: Vec<&Vec<usize>> = Vec::new();
    for support in supports {
        if disjoint.iter().all(|other| other.iter().all(|variable| !support.contains(variable))) {
            disjoint.push(support);
        }
    }
    if disjoint.len() >= bound {
        return Ok(None);
    }
    let Some(shortest) = supports.iter().min_by_key(|support| support.len()) else { return Ok(Some(0)) };
    let mut best = None;
    for (index, variable) in shortest.iter().enumerate() {
        // Covers with an earlier variable of this support have been tried.
        let untried =
            |support: &Vec<usize>| support.iter().copied().filter(|v| !shortest[..index].contains(v)).collect();
        let rest: Vec<_> = supports.iter().filter(|support| !support.contains(variable)).map(untried).collect();
        if let Some(size) = least_cover(cx, &rest, bound - 1)? {
            bound = size + 1;
            best = Some(bound);
        }
    }
    Ok(best)
}

/// A degree beyond which Buchberger's criterion needs no pair of `lead` with one of `earlier`: the pairs needed are
/// those that give minimal generators of (earlier) : lead (Schreyer), unless the two are coprime.
pub fn last_pair(cx: &Context, ring: &Ring, earlier: &[Monomial], lead: &[Exponent]) -> Result<usize> {
    let n = ring.variables();
    cx.spend_scalar(earlier.len() * 4)?;
    let mut quotients = Vec::with_capacity(earlier.len() * n);
    for other in earlier {
        quotients.extend(other.iter().zip(lead).map(|(other, lead)| other.saturating_sub(*lead)));
    }
    // Single variables are most of the minimal generators, and dispose of most other quotients.
    let mut single = vec![0; n];
    for quotient in quotients.chunks_exact(n).filter(|quotient| quotient.iter().sum::<Exponent>() == 1) {
        single.iter_mut().zip(quotient).for_each(|(single, exponent)| *single |= exponent);
    }
    let is_other = |quotient: &&[Exponent]| quotient.iter().zip(&single).fold(0, |any, (e, s)| any | (e * s)) == 0;
    let mut others = minimal(cx, quotients.chunks_exact(n).filter(is_other).map(<[_]>::to_vec).collect())?;
    // A quotient that is itself an earlier lead belongs to a coprime pair, as the leads are minimal.
    others.retain(|quotient| !earlier.contains(quotient));
    let weights = (0..n).filter(|&variable| single[variable] > 0).map(|variable| ring.weights[variable]);
    Ok(others.iter().map(|quotient| ring.degree(quotient)).chain(weights).max().map_or(0, |d| d + ring.degree(lead)))
}

/// A polynomial in t with integer coefficients, the constant first and the last not zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numerator(pub Vec<i64>);

impl Numerator {
    /// The Hilbert series of the quotient by minimal monomials, times Π (1 − t^weight).
    pub fn of(cx: &Context, ring: &Ring, monomials: &[Monomial]) -> Result<Self> {
        cx.spend_scalar(monomials.len() * ring.variables() * 4)?;
        let uses = |variable: usize| monomials.iter().filter(|monomial| monomial[variable] > 0).count();
        let Some(variable) = (0..ring.variables()).filter(|&v| uses(v) > 1).max_by_key(|&v| uses(v)) else {
            return monomials.iter().try_fold(Self(vec![1]), |product, m| product.plus(-1, ring.degree(m), &product));
        };
        // 0 → S/(J : q) → S/J → S/(J, q) → 0, for the greatest power q of the variable that divides its multiples.
        let power = monomials.iter().map(|monomial| monomial[variable]).filter(|&e| e > 0).min().unwrap_or(1);
        let shift = usize::from(power) * ring.weights[variable];
        let without: Vec<_> = monomials.iter().filter(|monomial| monomial[variable] == 0).cloned().collect();
        let mut quotients = monomials.to_vec();
        quotients.iter_mut().for_each(|monomial| monomial[variable] = monomial[variable].saturating_sub(power));
        let without = Self::of(cx, ring, &without)?;
        without.plus(-1, shift, &without)?.plus(1, shift, &Self::of(cx, ring, &minimal(cx, quotients)?)?)
    }

    /// self + sign · t^shift · other.
    pub fn plus(&self, sign: i64, shift: usize, other: &Self) -> Result<Self> {
        let mut sum = self.0.clone();
        sum.resize(sum.len().max(shift + other.0.len()), 0);
        for (sum, term) in sum[shift..].iter_mut().zip(&other.0) {
            *sum = term.checked_mul(sign).and_then(|term| sum.checked_add(term)).ok_or(Stop::Declined)?;
        }
        sum.truncate(sum.iter().rposition(|&coefficient| coefficient != 0).map_or(0, |last| last + 1));
        Ok(Self(sum))
    }

    /// If the series with this numerator is a polynomial, the degree from which on it vanishes.
    pub fn end(&self, ring: &Ring) -> Option<usize> {
        let mut series = self.0.clone();
        for &weight in &ring.weights {
            for degree in weight..series.len() {
                series[degree] = series[degree].checked_add(series[degree - weight])?;
            }
            if series.drain(series.len().saturating_sub(weight)..).any(|remainder| remainder != 0) {
                return None;
            }
        }
        Some(series.len())
    }
}
