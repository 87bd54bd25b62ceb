//! Reading numbers and polynomials.

use nom::Parser;
use num_bigint::BigInt;

use super::lex::{Parsed, counted, expected, fail, hexadecimal, integer, size, unsupported, within};
use super::{Coefficients, Error, Field, Number, Poly, Ring, rational_code};

/// Reads the elements of one ring.
#[derive(Clone, Copy)]
pub struct Elements<'r> {
    pub ring: &'r Ring,
    /// Whether to check that terms are in order, which takes about as long as reading them.
    pub strict: bool,
}

fn rational(input: &[u8]) -> Parsed<'_, Number> {
    let (rest, code) = integer(input)?;
    match code {
        rational_code::SMALL => integer.map(Number::Small).parse(rest),
        rational_code::INTEGER => hexadecimal.map(Number::Integer).parse(rest),
        rational_code::FRACTION | rational_code::REDUCED_FRACTION => {
            let (rest, (numerator, denominator)) = (hexadecimal, hexadecimal).parse(rest)?;
            if denominator <= BigInt::ZERO {
                return expected(input, "a positive denominator");
            }
            let reduced = code == rational_code::REDUCED_FRACTION;
            Ok((rest, Number::Fraction { parts: Box::new([numerator, denominator]), reduced }))
        }
        _ => expected(input, "a rational number"),
    }
}

pub fn bigint(input: &[u8]) -> Parsed<'_, BigInt> {
    match rational(input)? {
        (rest, Number::Small(n)) => Ok((rest, n.into())),
        (rest, Number::Integer(n)) => Ok((rest, n)),
        _ => expected(input, "an integer"),
    }
}

impl Elements<'_> {
    pub fn number(self, input: &[u8]) -> Parsed<'_, Number> {
        match &self.ring.field {
            Field::Prime(p) => {
                let (rest, residue) = within(input, 0, i64::from(*p) - 1, "a residue")?;
                Ok((rest, Number::Small(residue)))
            }
            Field::Rational => rational(input),
            Field::Integer => hexadecimal.map(Number::Integer).parse(input),
            Field::Algebraic(ring) => {
                let (rest, poly) = Elements { ring, ..self }.poly(input)?;
                Ok((rest, Number::Algebraic(Box::new(poly))))
            }
            Field::Transcendental(ring) => {
                let part = |input| Elements { ring, ..self }.poly(input);
                (part, part).map(|parts| Number::Function(Box::new(parts.into()))).parse(input)
            }
        }
    }

    pub fn poly(self, input: &[u8]) -> Parsed<'_, Poly> {
        self.terms(input, 0)
    }

    pub fn vector(self, input: &[u8]) -> Parsed<'_, Poly> {
        self.terms(input, i32::MAX.into())
    }

    pub fn polys(self, input: &[u8]) -> Parsed<'_, Vec<Poly>> {
        counted(input, |input| self.poly(input))
    }

    fn terms(self, start: &[u8], largest_component: i64) -> Parsed<'_, Poly> {
        let (mut input, count) = size(start)?;
        let variables = self.ring.variables.len();
        if count.saturating_mul(2 * (variables + 2)) > input.len() {
            return fail(Error::Truncated);
        }
        let coefficients = match self.ring.field {
            Field::Prime(_) => Coefficients::Residues(Vec::with_capacity(count)),
            _ => Coefficients::Numbers(Vec::with_capacity(count)),
        };
        let mut poly = Poly { coefficients, exponents: Vec::with_capacity(count * variables), components: Vec::new() };
        for _ in 0..count {
            input = self.coefficient(input, &mut poly.coefficients)?.0;
            let (rest, component) = within(input, 0, largest_component, "a component")?;
            input = rest;
            if largest_component > 0 {
                poly.components.push(component);
            }
            for _ in 0..variables {
                let (rest, exponent) = within(input, 0, u32::MAX.into(), "an exponent")?;
                poly.exponents.push(exponent);
                input = rest;
            }
        }
        let largest = self.ring.largest_exponent();
        if poly.exponents.iter().fold(0, |bits, exponent| bits | exponent) > largest {
            return unsupported(format!("exponents above {largest} in a ring of {variables} variables"));
        }
        if self.strict && !poly.is_sorted(self.ring) {
            return expected(start, "terms in the order of their ring");
        }
        Ok((input, poly))
    }

    fn coefficient<'a>(self, input: &'a [u8], coefficients: &mut Coefficients) -> Parsed<'a, ()> {
        let (rest, number) = self.number(input)?;
        match (number, coefficients) {
            (Number::Small(residue @ 1..), Coefficients::Residues(residues)) => residues.push(residue as u32),
            (number, Coefficients::Numbers(numbers)) if !number.is_zero() => numbers.push(number),
            _ => return expected(input, "a coefficient other than zero"),
        }
        Ok((rest, ()))
    }
}
