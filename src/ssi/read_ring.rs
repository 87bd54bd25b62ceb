//! Reading rings.

use std::collections::HashMap;
use std::sync::Arc;

use nom::Parser;

use super::lex::{Parsed, counted, expected, fail, int, integer, name, repeat, size, table, unsupported, within};
use super::read_poly::Elements;
use super::{Block, Error, Field, MAX_DEPTH, Ring, Version, field_code, property, tag};

/// Singular's own bound.
const MAX_VARIABLES: i64 = 32767;

/// What the rings of one file share.
pub struct Rings {
    pub version: Version,
    pub strict: bool,
    /// The rings that later ones may refer to by number.
    known: HashMap<usize, Arc<Ring>>,
}

impl Rings {
    pub fn new(strict: bool) -> Self {
        Self { version: Version::OLDEST, strict, known: HashMap::new() }
    }

    /// A ring, or the mark that there is none.
    pub fn ring<'a>(&mut self, input: &'a [u8], depth: usize) -> Parsed<'a, Option<Arc<Ring>>> {
        let (rest, code) = integer(input)?;
        match code {
            field_code::NO_RING => Ok((rest, None)),
            field_code::REFERENCE => {
                let (rest, index) = size(rest)?;
                match self.known.get(&index) {
                    Some(ring) => Ok((rest, Some(ring.clone()))),
                    None => expected(input, "the number of an earlier ring"),
                }
            }
            field_code::NEW_REFERENCE => {
                let (rest, index) = size(rest)?;
                let (rest, ring) = self.definition(rest, depth)?;
                self.known.insert(index, ring.clone());
                Ok((rest, Some(ring)))
            }
            _ => self.definition(input, depth).map(|(rest, ring)| (rest, Some(ring))),
        }
    }

    fn definition<'a>(&mut self, start: &'a [u8], depth: usize) -> Parsed<'a, Arc<Ring>> {
        if depth > MAX_DEPTH {
            return fail(Error::TooDeep);
        }
        let (input, code) = integer(start)?;
        let (mut input, count) = within(input, 1, MAX_VARIABLES, "a number of variables")?;
        if code == field_code::NAMED {
            let (rest, field) = name(input)?;
            if field != "ZZ" {
                return unsupported(describe_coefficients(&field));
            }
            input = rest;
        }
        let (input, variables) = repeat(input, count, name)?;
        let (rest, ordering) = counted(input, |input| self.block(input, count))?;
        if !covers(&ordering, count) {
            return expected(input, "an ordering of all variables");
        }
        let (input, field) = match code {
            0 => (rest, Field::Rational),
            field_code::NAMED => (rest, Field::Integer),
            field_code::TRANSCENDENTAL | field_code::ALGEBRAIC => self.extension(rest, code, depth)?,
            p if is_small_prime(p) => (rest, Field::Prime(p as u32)),
            _ => return expected(start, "a characteristic"),
        };
        let mut ring = Ring::new(field, variables, ordering);
        let (input, quotient) = Elements { ring: &ring, strict: self.strict }.polys(input)?;
        ring.quotient = quotient;
        // What follows a ring of parameters is the size of a quotient, which may look like a tag.
        let (input, ()) = if depth == 0 { self.properties(input, &mut ring)? } else { (input, ()) };
        Ok((input, Arc::new(ring)))
    }

    fn extension<'a>(&mut self, input: &'a [u8], code: i64, depth: usize) -> Parsed<'a, Field> {
        match self.ring(input, depth + 1)? {
            (rest, Some(ring)) if code == field_code::TRANSCENDENTAL && ring.quotient.is_empty() => {
                Ok((rest, Field::Transcendental(ring)))
            }
            (rest, Some(ring)) if code == field_code::ALGEBRAIC && is_simple_extension(&ring) => {
                Ok((rest, Field::Algebraic(ring)))
            }
            _ => expected(input, "a ring of parameters"),
        }
    }

    fn block<'a>(&self, start: &'a [u8], variables: usize) -> Parsed<'a, Block> {
        let (input, (code, first, last)) = (size, size, size).parse(start)?;
        let Some(order) = self.version.order(code) else {
            return unsupported("the orderings A, am, S, s and IS");
        };
        if order.is_for_components() {
            return Ok((input, Block { order, variables: 0..0, weights: Vec::new() }));
        }
        if first == 0 || first > last || last > variables {
            return expected(start, "a block of variables");
        }
        let variables = first - 1..last;
        let (input, weights) = repeat(input, order.weight_count(variables.len()), int)?;
        Ok((input, Block { order, variables, weights }))
    }

    /// What follows a ring under a tag of its own. Nothing else begins with that tag.
    fn properties<'a>(&self, mut input: &'a [u8], ring: &mut Ring) -> Parsed<'a, ()> {
        while let Ok((rest, tag::RING_PROPERTY)) = integer(input) {
            let (rest, kind) = integer(rest)?;
            let bits = |input| within::<u32>(input, 0, 64, "the width of an exponent");
            input = match kind {
                property::EXPONENT_BITS => bits(rest)?.0,
                property::LETTERPLACE => {
                    let letters = |input| within(input, 1, ring.variables.len() as i64, "a number of letters");
                    let (rest, (_, letters)) = (bits, letters).parse(rest)?;
                    ring.letterplace = Some(letters);
                    rest
                }
                property::RELATIONS => {
                    let elements = Elements { ring, strict: self.strict };
                    let matrix = |input| table(input, |input| elements.poly(input));
                    let (rest, (c, d)) = (matrix, matrix).parse(rest)?;
                    if [c.0, c.1, d.0, d.1] != [ring.variables.len(); 4] {
                        return expected(input, "square matrices of relations");
                    }
                    ring.relations = Some([c.2, d.2]);
                    rest
                }
                _ => return expected(input, "a property of a ring"),
            };
        }
        Ok((input, ()))
    }
}

/// Whether the blocks that decide follow one another from the first variable to the last.
fn covers(ordering: &[Block], variables: usize) -> bool {
    let mut deciding = ordering.iter().filter(|block| !block.order.is_for_components() && !block.order.is_extra());
    deciding.try_fold(0, |next, block| (block.variables.start == next).then_some(block.variables.end))
        == Some(variables)
}

fn is_simple_extension(ring: &Ring) -> bool {
    ring.variables.len() == 1 && matches!(&ring.quotient[..], [minimal] if !minimal.is_empty())
}

/// Whether `n` is a prime below 2³¹. Below 3 215 031 751, passing Miller and Rabin's test to these bases is a proof.
fn is_small_prime(n: i64) -> bool {
    const BASES: [i64; 4] = [2, 3, 5, 7];
    if !(2..1 << 31).contains(&n) || BASES.iter().any(|base| n % base == 0) {
        return BASES.contains(&n);
    }
    let twos = (n - 1).trailing_zeros();
    BASES.iter().all(|&base| {
        let step = |x: i64, bit| x * x % n * if (n - 1) >> bit & 1 == 1 { base } else { 1 } % n;
        let odd_power = (twos..31).rev().fold(1, step);
        let mut squares = std::iter::successors(Some(odd_power), |x| Some(x * x % n)).take(twos as usize);
        odd_power == 1 || squares.any(|x| x == n - 1)
    })
}

fn describe_coefficients(name: &str) -> String {
    let kind = if name.starts_with("ZZ/") {
        "the integers modulo n, Z/n"
    } else if name.starts_with("Float") || name.starts_with("real") {
        "real numbers"
    } else if name.starts_with("complex") {
        "complex numbers"
    } else if name.starts_with(|c: char| c.is_ascii_digit()) {
        "a Galois field without its minimal polynomial, which Singular writes without any coefficients"
    } else {
        "this kind"
    };
    format!("coefficients of type {name} ({kind})")
}
