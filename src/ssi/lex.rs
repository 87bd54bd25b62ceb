//! The words of ssi: numbers and counted strings.
//!
//! Every word must be followed by white space, as Singular writes it. That is how a file cut inside its last
//! number is told from a whole one.

use nom::bytes::complete::{tag, take, take_while1};
use nom::character::complete::{char, multispace0};
use nom::combinator::opt;
use nom::error::{ErrorKind, ParseError};
use nom::sequence::delimited;
use nom::{IResult, Parser};
use num_bigint::{BigInt, BigUint, Sign};

use super::Error;

pub type Parsed<'a, T> = IResult<&'a [u8], T, Fault>;

/// An [`Error`] whose offset still counts from the end of the input. Boxed, so that results stay small.
#[derive(Debug)]
pub struct Fault(Box<Error>);

impl Fault {
    pub fn located(error: nom::Err<Self>, length: usize) -> Error {
        match error {
            nom::Err::Incomplete(_) => Error::Truncated,
            nom::Err::Error(fault) | nom::Err::Failure(fault) => match *fault.0 {
                Error::Damaged { offset, expected } => Error::Damaged { offset: length - offset, expected },
                other => other,
            },
        }
    }
}

impl ParseError<&[u8]> for Fault {
    fn from_error_kind(input: &[u8], kind: ErrorKind) -> Self {
        Self(Box::new(if kind == ErrorKind::Eof || input.is_empty() {
            Error::Truncated
        } else {
            Error::Damaged { offset: input.len(), expected: "a number or a blank" }
        }))
    }

    fn append(_: &[u8], _: ErrorKind, other: Self) -> Self {
        other
    }
}

#[cold]
pub fn fail<'a, T>(error: Error) -> Parsed<'a, T> {
    Err(nom::Err::Failure(Fault(Box::new(error))))
}

#[cold]
pub fn expected<'a, T>(input: &'a [u8], expected: &'static str) -> Parsed<'a, T> {
    let offset = input.trim_ascii_start().len();
    fail(if offset == 0 { Error::Truncated } else { Error::Damaged { offset, expected } })
}

#[cold]
pub fn unsupported<'a, T>(what: impl Into<String>) -> Parsed<'a, T> {
    fail(Error::Unsupported(what.into()))
}

/// A decimal number of at most 18 digits. Nearly all of a large file passes through here, hence the bare loop.
#[inline]
pub fn integer(input: &[u8]) -> Parsed<'_, i64> {
    if let [b' ', digit @ b'0'..=b'9', b' ', ..] = *input {
        return Ok((&input[2..], i64::from(digit - b'0')));
    }
    let word = input.trim_ascii_start();
    let (sign, digits) = word.strip_prefix(b"-").map_or((1, word), |digits| (-1, digits));
    let mut value = 0;
    for (length, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' if length < 18 => value = value * 10 + i64::from(byte - b'0'),
            _ if length > 0 && byte.is_ascii_whitespace() => return Ok((&digits[length..], sign * value)),
            _ => return expected(word, "a number"),
        }
    }
    fail(Error::Truncated)
}

/// A number from `least` to `most`.
#[inline]
pub fn within<'a, T: TryFrom<i64>>(input: &'a [u8], least: i64, most: i64, what: &'static str) -> Parsed<'a, T> {
    let (rest, value) = integer(input)?;
    match T::try_from(value) {
        Ok(narrow) if (least..=most).contains(&value) => Ok((rest, narrow)),
        _ => expected(input, what),
    }
}

pub fn int(input: &[u8]) -> Parsed<'_, i32> {
    within(input, i32::MIN.into(), i32::MAX.into(), "a 32-bit integer")
}

pub fn size(input: &[u8]) -> Parsed<'_, usize> {
    within(input, 0, i32::MAX.into(), "a size")
}

fn separated(input: &[u8]) -> Parsed<'_, ()> {
    match input.first() {
        Some(byte) if byte.is_ascii_whitespace() => Ok((input, ())),
        _ => expected(input, "a blank"),
    }
}

pub fn string(input: &[u8]) -> Parsed<'_, &[u8]> {
    let (rest, length) = size(input)?;
    let (rest, text) = delimited(tag(" "), take(length), separated).parse(rest)?;
    if text.contains(&0) { expected(input, "a string without zero bytes") } else { Ok((rest, text)) }
}

/// The name of a variable, a field or a type.
pub fn name(input: &[u8]) -> Parsed<'_, String> {
    let (rest, text) = string(input)?;
    match str::from_utf8(text) {
        Ok(name) if !name.is_empty() && !name.contains(char::is_control) => Ok((rest, name.to_owned())),
        _ => expected(input, "a name"),
    }
}

pub fn hexadecimal(input: &[u8]) -> Parsed<'_, BigInt> {
    let word = (opt(char('-')), take_while1(|byte: u8| byte.is_ascii_hexdigit()));
    let (rest, (minus, digits)) = delimited(multispace0, word, separated).parse(input)?;
    let limb = |digits: &[u8]| digits.iter().fold(0, |limb, &d| limb << 4 | char::from(d).to_digit(16).unwrap_or(0));
    let magnitude = BigUint::new(digits.rchunks(8).map(limb).collect());
    Ok((rest, BigInt::from_biguint(if minus.is_some() { Sign::Minus } else { Sign::Plus }, magnitude)))
}

/// `count` items. A count that the input cannot hold allocates nothing.
pub fn repeat<'a, T>(
    mut input: &'a [u8],
    count: usize,
    mut item: impl FnMut(&'a [u8]) -> Parsed<'a, T>,
) -> Parsed<'a, Vec<T>> {
    let mut items = Vec::with_capacity(count.min(64));
    for _ in 0..count {
        let (rest, next) = item(input)?;
        items.push(next);
        input = rest;
    }
    Ok((input, items))
}

/// A count, and so many items.
pub fn counted<'a, T>(input: &'a [u8], item: impl FnMut(&'a [u8]) -> Parsed<'a, T>) -> Parsed<'a, Vec<T>> {
    let (input, count) = size(input)?;
    repeat(input, count, item)
}

/// The numbers of rows and columns, and the entries.
pub fn table<'a, T>(
    input: &'a [u8],
    item: impl FnMut(&'a [u8]) -> Parsed<'a, T>,
) -> Parsed<'a, (usize, usize, Vec<T>)> {
    let (input, (rows, columns)) = (size, size).parse(input)?;
    let (input, entries) = repeat(input, rows.saturating_mul(columns), item)?;
    Ok((input, (rows, columns, entries)))
}
