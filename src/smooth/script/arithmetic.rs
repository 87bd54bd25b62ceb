//! What is known of an expression before it runs, and which operations must be checked while it runs.
//!
//! Singular adds and multiplies `int`s with 64 bits and warns when those overflow, but it silently keeps only 32 bits
//! wherever else one is used. Likewise an exponent beyond its ring's bound spills into the
//! next variable. So every integer result is checked where it meets something else, and every product of
//! polynomials whose degrees are not evident.

use crate::smooth::limits::MAX_DEGREE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Constant(i64),
    /// A machine integer.
    Int,
    /// A polynomial or number whose degree, in variables and parameters, is at most this.
    Poly(u64),
    /// Not made of machine integers.
    Exact,
    Unknown,
    /// Several values, as in `(a, b)` or `x(1..3)`, which no procedure could take as one argument.
    Several,
}

impl Sort {
    pub fn is_int(self) -> bool {
        matches!(self, Self::Constant(_) | Self::Int)
    }

    pub fn is_exact(self) -> bool {
        matches!(self, Self::Poly(_) | Self::Exact)
    }

    fn degree(self) -> Option<u64> {
        match self {
            Self::Poly(degree) => Some(degree),
            _ => self.is_int().then_some(0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Overflow,
    /// `/` on integers, with a remainder.
    Truncation,
    Exponent,
}

impl Fault {
    /// The fault that a check of `smooth_load_script.lib` reports by this name.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "overflow" => Some(Self::Overflow),
            "truncation" => Some(Self::Truncation),
            "exponent" => Some(Self::Exponent),
            _ => None,
        }
    }

    pub fn explain(self, expression: Option<&str>) -> String {
        let subject = expression.map_or("an expression".into(), |text| format!("the expression `{text}`"));
        match self {
            Self::Overflow => format!(
                "{subject} overflows Singular's 32-bit integers, and Singular would go on with a wrong value; \
                 write number(2)^32 or bigint(2)^32 in place of 2^32"
            ),
            Self::Truncation => format!(
                "{subject} divides integers, and Singular would drop the remainder; \
                 write number(1)/2 for a fraction, or `div` to round down"
            ),
            Self::Exponent => {
                format!("{subject} overflows the exponents of the ring; the limit of degrees is {MAX_DEGREE}")
            }
        }
    }
}

/// The sort of `left operator right`, and the procedure that has to compute it if it needs checking.
/// `may_truncate` says that the script evidently wants an integer here.
pub fn combine(
    left: Sort,
    operator: &str,
    right: Sort,
    may_truncate: bool,
) -> Result<(Sort, Option<&'static str>), Fault> {
    if let (Sort::Constant(a), Sort::Constant(b)) = (left, right)
        && let Some(value) = fold(a, operator, b, may_truncate)?
    {
        return Ok((Sort::Constant(value), None));
    }
    if left == Sort::Several || right == Sort::Several {
        return Ok((Sort::Several, None));
    }
    let ints = left.is_int() && right.is_int();
    let exact = left.is_exact() || right.is_exact();
    let degrees = left.degree().zip(right.degree());
    let bounded = |degree: Option<u64>| degree.filter(|degree| *degree <= MAX_DEGREE).map(Sort::Poly);
    let vague = if exact { Sort::Exact } else { Sort::Unknown };
    Ok(match operator {
        ":" => (Sort::Unknown, None),
        "/" if !exact && !may_truncate => (if ints { Sort::Int } else { vague }, Some("singflowDivide(")),
        _ if ints => (Sort::Int, None),
        "+" | "-" => (bounded(degrees.map(|(a, b)| a.max(b))).unwrap_or(vague), None),
        "*" => match bounded(degrees.map(|(a, b)| a + b)) {
            Some(product) => (product, None),
            None if left.is_exact() && right.degree() == Some(0) => (vague, None),
            None if right.is_exact() && left.degree() == Some(0) => (vague, None),
            None => (vague, Some("singflowTimes(")),
        },
        "^" | "**" => {
            let degree = match (left, right) {
                (Sort::Poly(degree), Sort::Constant(exponent)) => degree.checked_mul(exponent.unsigned_abs()),
                _ => None,
            };
            bounded(degree).map_or((vague, Some("singflowPower(")), |power| (power, None))
        }
        _ => (bounded(degrees.map(|(a, b)| a + b)).unwrap_or(vague), None),
    })
}

/// `None` where the outcome is left to Singular.
fn fold(a: i64, operator: &str, b: i64, may_truncate: bool) -> Result<Option<i64>, Fault> {
    let value = match operator {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "^" | "**" if b >= 0 => u32::try_from(b).ok().and_then(|exponent| a.checked_pow(exponent)),
        "/" if b != 0 && a.checked_rem(b) == Some(0) => a.checked_div(b),
        "/" if b != 0 && !may_truncate => return Err(Fault::Truncation),
        _ => return Ok(None),
    };
    value.map(Some).ok_or(Fault::Overflow)
}

/// The degree of a term in short notation, such as `3x2y`.
pub fn short_degree(term: &str) -> u64 {
    let exponents = term.split(|c: char| !c.is_ascii_digit() && c != '/').skip(1);
    exponents.fold(0, |sum, exponent| {
        sum.saturating_add(if exponent.is_empty() { 1 } else { exponent.parse().unwrap_or(u64::MAX) })
    })
}
