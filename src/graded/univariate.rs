//! Polynomials in one variable over F_p, the constant first and without trailing zeros: enough to factor them.

use super::context::{Context, Result};
use super::matrix::Matrix;

pub type Univariate = Vec<u32>;

fn trimmed(mut f: Univariate) -> Univariate {
    f.truncate(f.iter().rposition(|&coefficient| coefficient != 0).map_or(0, |last| last + 1));
    f
}

/// f + c·g.
pub fn plus(cx: &Context, mut f: Univariate, c: u32, g: &[u32]) -> Univariate {
    f.resize(f.len().max(g.len()), 0);
    cx.field.add_multiple(&mut f, c, g);
    trimmed(f)
}

/// Quotient and remainder by a monic polynomial.
pub fn divide(cx: &Context, mut f: Univariate, g: &[u32]) -> (Univariate, Univariate) {
    let (field, degree) = (cx.field, g.len() - 1);
    cx.instructions.vectorise(
        #[inline(always)]
        || {
            for top in (degree..f.len()).rev() {
                let factor = field.neg(f[top]);
                field.add_multiple(&mut f[top - degree..top], factor, g);
            }
        },
    );
    let quotient = f.split_off(degree.min(f.len()));
    (quotient, trimmed(f))
}

/// f·g modulo a monic polynomial.
pub fn multiply(cx: &Context, f: &[u32], g: &[u32], modulus: &[u32]) -> Result<Univariate> {
    cx.spend_scalar(modulus.len().pow(2) / 2)?;
    let (field, mut product) = (cx.field, vec![0; (f.len() + g.len()).saturating_sub(1)]);
    cx.instructions.vectorise(
        #[inline(always)]
        || {
            for (shift, &coefficient) in f.iter().enumerate() {
                field.add_multiple(&mut product[shift..], coefficient, g);
            }
        },
    );
    Ok(divide(cx, product, modulus).1)
}

/// The matrix of multiplication by a reduced `f` modulo a monic polynomial: f, z·f, z²·f and so on.
pub fn multiples(cx: &Context, f: Univariate, modulus: &[u32]) -> Vec<Univariate> {
    let times_z = |f: &Univariate| Some(divide(cx, [&[0], &f[..]].concat(), modulus).1);
    std::iter::successors(Some(f), times_z).take(modulus.len() - 1).collect()
}

pub fn power(cx: &Context, f: &[u32], exponent: u32, modulus: &[u32]) -> Result<Univariate> {
    let Some(top) = exponent.checked_ilog2() else { return Ok(vec![1]) };
    (0..top).rev().try_fold(f.to_vec(), |power, bit| {
        let square = multiply(cx, &power, &power, modulus)?;
        if exponent >> bit & 1 == 1 { multiply(cx, f, &square, modulus) } else { Ok(square) }
    })
}

/// The monic greatest common divisor of a monic `f` and any `g`.
fn gcd(cx: &Context, mut f: Univariate, mut g: Univariate) -> Univariate {
    while let Some(&leading) = g.last() {
        cx.field.scale_row(&mut g, cx.field.inverse(leading));
        let remainder = divide(cx, f, &g).1;
        (f, g) = (g, remainder);
    }
    f
}

/// The irreducible factors of a monic polynomial, each once and degree by degree (Cantor and Zassenhaus).
pub struct Factors {
    modulus: Univariate,
    /// What is left of the modulus.
    rest: Univariate,
    /// The matrix of f ↦ fᵖ.
    frobenius: Matrix,
    /// z^(p^degree).
    power: Univariate,
    /// All factors of this degree or less have been given out.
    pub degree: usize,
}

impl Factors {
    pub fn of(cx: &Context, f: &[u32]) -> Result<Self> {
        let z = divide(cx, vec![0, 1], f).1;
        let size = f.len() - 1;
        let times_image = Matrix::from_rows(&multiples(cx, power(cx, &z, cx.field.prime(), f)?, f), size);
        let frobenius = Matrix::from_rows(&[[1]], size).krylov(cx, &times_image, size)?;
        Ok(Self { modulus: f.to_vec(), rest: f.to_vec(), frobenius, power: z, degree: 0 })
    }

    pub fn is_exhausted(&self) -> bool {
        self.rest.len() == 1
    }

    fn frobenius(&self, cx: &Context, f: &[u32]) -> Result<Univariate> {
        Ok(trimmed(Matrix::from_rows(&[f], f.len()).times(cx, &self.frobenius)?.row(0).to_vec()))
    }

    /// The factors of the next degree that may have any.
    pub fn next_degree(&mut self, cx: &Context) -> Result<Vec<Univariate>> {
        self.degree += 1;
        if !self.is_exhausted() && self.rest.len() <= 2 * self.degree {
            self.degree = self.rest.len() - 1;
            return Ok(vec![std::mem::replace(&mut self.rest, vec![1])]);
        }
        cx.spend_scalar(self.modulus.len().pow(2))?;
        self.power = self.frobenius(cx, &self.power)?;
        let product = gcd(cx, self.rest.clone(), plus(cx, self.power.clone(), cx.field.neg(1), &[0, 1]));
        let mut common = product.clone();
        while common.len() > 1 {
            self.rest = divide(cx, std::mem::take(&mut self.rest), &common).0;
            common = gcd(cx, common, self.rest.clone());
        }
        let (mut open, mut factors) = (vec![product], Vec::new());
        while let Some(f) = open.pop() {
            match (f.len() - 1) / self.degree {
                0 => {}
                1 => factors.push(f),
                _ => open.extend(self.split(cx, f)?),
            }
        }
        Ok(factors)
    }

    /// Two complementary divisors, perhaps trivial, of a product of factors of the current degree. The trace of a random
    /// element is a random constant modulo each factor; they are parted by whether it is a square (or, over F₂, one).
    fn split(&self, cx: &Context, f: Univariate) -> Result<[Univariate; 2]> {
        let mut conjugate = trimmed((1..f.len()).map(|_| cx.random_residue()).collect());
        let mut trace = conjugate.clone();
        for _ in 1..self.degree {
            conjugate = self.frobenius(cx, &conjugate)?;
            trace = plus(cx, trace, 1, &conjugate);
        }
        let character = power(cx, &divide(cx, trace, &f).1, cx.field.prime() / 2, &f)?;
        let divisor = gcd(cx, f.clone(), plus(cx, character, cx.field.neg(1), &[1]));
        Ok([divide(cx, f, &divisor).0, divisor])
    }
}
