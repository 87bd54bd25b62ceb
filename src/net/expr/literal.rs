//! Literals, and the blanks and comments between tokens.

use std::collections::HashSet;
use std::sync::Arc;

use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case, take_while};
use nom::character::complete::{char, digit0, digit1, hex_digit1, one_of, satisfy, u8 as byte, u64 as word};
use nom::combinator::opt;
use nom::error::{ErrorKind, ParseError};
use nom::multi::many0;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};
use num_bigint::BigInt;

use super::arithmetic;
use super::operation::Unary;
use crate::net::limits::{MAX_BIGINT_BITS, MAX_NESTING};
use crate::net::{Bitset, Value};

/// Where parsing stopped. A mere mismatch, after which something else may be tried, has no message.
#[derive(Debug)]
pub struct Stop<'a> {
    pub rest: &'a str,
    pub message: String,
}

impl<'a> ParseError<&'a str> for Stop<'a> {
    fn from_error_kind(rest: &'a str, _: ErrorKind) -> Self {
        Self { rest, message: String::new() }
    }

    fn append(_: &'a str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

pub type Parsed<'a, T> = IResult<&'a str, T, Stop<'a>>;

pub fn failure(rest: &str, message: impl Into<String>) -> nom::Err<Stop<'_>> {
    nom::Err::Failure(Stop { rest, message: message.into() })
}

pub fn expected<'a>(rest: &'a str, what: &str) -> nom::Err<Stop<'a>> {
    let found: String = rest.chars().take_while(|&c| c != '\n').take(20).collect();
    let found = if rest.is_empty() { "the end".into() } else { format!("`{}`", found.trim_end()) };
    failure(rest, format!("syntax error: expected {what}, found {found}"))
}

/// Skips white space and comments, which nest.
pub fn blank(input: &str) -> Parsed<'_, ()> {
    let mut rest = input.trim_start();
    while let Some(inside) = rest.strip_prefix("/*") {
        let (start, mut depth) = (rest, 1_usize);
        rest = inside;
        while depth > 0 {
            let mark = rest.find(['/', '*']).ok_or_else(|| failure(start, "syntax error: a comment is not closed"))?;
            (depth, rest) = match &rest.as_bytes()[mark..] {
                [b'/', b'*', ..] => (depth + 1, &rest[mark + 2..]),
                [b'*', b'/', ..] => (depth - 1, &rest[mark + 2..]),
                _ => (depth, &rest[mark + 1..]),
            };
        }
        rest = rest.trim_start();
    }
    Ok((rest, ()))
}

/// Requires `symbol` after blanks.
pub fn require<'a>(input: &'a str, symbol: &str) -> Parsed<'a, ()> {
    let (rest, ()) = blank(input)?;
    rest.strip_prefix(symbol).map(|rest| (rest, ())).ok_or_else(|| expected(rest, &format!("`{symbol}`")))
}

/// The text that `parser` takes. That of nom 8.0 cuts it short if it ends with the input.
fn recognize<'a>(mut parser: impl Parser<&'a str, Error = Stop<'a>>) -> impl FnMut(&'a str) -> Parsed<'a, &'a str> {
    move |input| parser.parse(input).map(|(rest, _)| (rest, &input[..input.len() - rest.len()]))
}

pub fn identifier(input: &str) -> Parsed<'_, &str> {
    let first = satisfy(|c| c.is_ascii_alphabetic() || c == '_');
    recognize((first, take_while(|c: char| c.is_ascii_alphanumeric() || c == '_'))).parse(input)
}

fn integer<'a>(start: &'a str, digits: &str, radix: u32, rest: &'a str) -> Parsed<'a, Value> {
    let (rest, suffix) = opt(alt((tag_no_case("ul"), recognize(one_of("uUlLaA"))))).parse(rest)?;
    let narrow = u64::from_str_radix(digits, radix).ok();
    let (ty, value) = match suffix.map(str::to_ascii_lowercase).as_deref() {
        None => ("int", narrow.and_then(|n| n.try_into().ok()).map(Value::Int)),
        Some("l") => ("long", narrow.and_then(|n| n.try_into().ok()).map(Value::Long)),
        Some("u") => ("unsigned int", narrow.and_then(|n| n.try_into().ok()).map(Value::UInt)),
        Some("ul") => ("unsigned long", narrow.map(Value::ULong)),
        // A digit has more than three bits; so this spares reading a hopelessly long number.
        _ if digits.len() as u64 > MAX_BIGINT_BITS / 3 => ("bigint", None),
        _ => {
            let number = BigInt::parse_bytes(digits.as_bytes(), radix);
            ("bigint", number.filter(|n| n.bits() <= MAX_BIGINT_BITS).map(Value::from))
        }
    };
    Ok((rest, value.ok_or_else(|| too_big(start, rest, ty))?))
}

fn too_big<'a>(start: &'a str, rest: &str, ty: &str) -> nom::Err<Stop<'a>> {
    let length = start.len() - rest.len();
    let dots = if length > 40 { "..." } else { "" };
    failure(start, format!("the literal {}{dots} is too big for {ty}", &start[..length.min(40)]))
}

fn number(input: &str) -> Parsed<'_, Value> {
    if let (rest, Some(digits)) = opt(preceded(tag_no_case("0x"), hex_digit1)).parse(input)? {
        return integer(input, digits, 16, rest);
    }
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    let (rest, digits) = recognize((digit1, opt((char('.'), digit0)), opt(exponent))).parse(input)?;
    let (rest, single) = opt(one_of("fF")).parse(rest)?;
    let (ty, value) = match single {
        Some(_) => ("float", digits.parse::<f32>().ok().filter(|x| x.is_finite()).map(Value::Float)),
        None if digits.bytes().all(|c| c.is_ascii_digit()) => return integer(input, digits, 10, rest),
        None => ("double", digits.parse::<f64>().ok().filter(|x| x.is_finite()).map(Value::Double)),
    };
    Ok((rest, value.ok_or_else(|| too_big(input, rest, ty))?))
}

fn string(input: &str) -> Parsed<'_, Value> {
    let (mut rest, _) = char('"')(input)?;
    let mut text = String::new();
    loop {
        let mark = rest.find(['"', '\\']).ok_or_else(|| failure(input, "syntax error: a string is not closed"))?;
        text.push_str(&rest[..mark]);
        let (character, length) = match &rest.as_bytes()[mark..] {
            [b'"', ..] => return Ok((&rest[mark + 1..], text.into())),
            [_, escaped @ (b'"' | b'\\'), ..] => (char::from(*escaped), 2),
            _ => ('\\', 1),
        };
        text.push(character);
        rest = &rest[mark + length..];
    }
}

fn scalar(input: &str) -> Parsed<'_, Value> {
    let words = delimited(char('{'), many0(preceded(blank, word)), |rest| require(rest, "}"));
    let bytes = delimited((char('y'), blank, char('(')), many0(preceded(blank, byte)), |rest| require(rest, ")"));
    alt((
        number,
        string,
        (char('['), blank, char(']')).map(|_| Value::Control),
        tag("true").map(|_| Value::Bool(true)),
        tag("false").map(|_| Value::Bool(false)),
        delimited(char('\''), satisfy(|c| c.is_ascii()), char('\'')).map(|c| Value::Char(c as u8)),
        words.map(|words| Bitset(words).into()),
        bytes.map(|bytes| Value::Bytes(bytes.into())),
    ))
    .parse(input)
}

/// Items between brackets, separated by commas; one may trail.
fn items<'a, T, C: FromIterator<T>>(
    input: &'a str,
    (open, close): (&str, &str),
    mut item: impl FnMut(&'a str) -> Parsed<'a, T>,
) -> Parsed<'a, Arc<C>> {
    let (mut rest, ()) = require(input, open)?;
    let mut found = Vec::new();
    loop {
        rest = blank(rest)?.0;
        if let Some(rest) = rest.strip_prefix(close) {
            return Ok((rest, Arc::new(found.into_iter().collect())));
        }
        let (after, next) = item(rest)?;
        found.push(next);
        rest = blank(after)?.0;
        if !rest.starts_with(close) {
            rest = rest.strip_prefix(',').ok_or_else(|| expected(rest, &format!("`,` or `{close}`")))?;
        }
    }
}

fn record(input: &str, depth: usize) -> Parsed<'_, Value> {
    let mut seen = HashSet::new();
    let field = |start| {
        let (rest, name) = identifier(start).map_err(|_| expected(start, "the name of a field"))?;
        if !seen.insert(name) {
            return Err(failure(start, format!("duplicate field `{name}`")));
        }
        let (rest, value) = signed(require(rest, ":=")?.0, depth)?;
        Ok((rest, (name.into(), value)))
    };
    items(input, ("[", "]"), field).map(|(rest, fields)| (rest, Value::Struct(fields)))
}

/// A literal without a sign, within `depth` containers.
pub fn literal(input: &str, depth: usize) -> Parsed<'_, Value> {
    let (rest, keyword) = opt(alt((tag("List"), tag("Set"), tag("Map"), tag("Struct")))).parse(input)?;
    let element = |rest| signed(rest, depth + 1);
    let entry = |rest| (element, preceded(|rest| require(rest, "->"), element)).parse(rest);
    match keyword {
        None => scalar(input),
        _ if depth == MAX_NESTING => Err(failure(input, format!("a value is nested more than {MAX_NESTING} deep"))),
        Some("List") => items(rest, ("(", ")"), element).map(|(rest, list)| (rest, Value::List(list))),
        Some("Set") => items(rest, ("{", "}"), element).map(|(rest, set)| (rest, Value::Set(set))),
        Some("Map") => items(rest, ("[", "]"), entry).map(|(rest, map)| (rest, Value::Map(map))),
        Some(_) => record(rest, depth + 1),
    }
}

/// Requires a literal after blanks; a number may carry a sign.
pub fn signed(input: &str, depth: usize) -> Parsed<'_, Value> {
    let (start, ()) = blank(input)?;
    let (rest, sign) = opt((one_of("+-"), blank)).parse(start)?;
    match if sign.is_some() { number(rest) } else { literal(rest, depth) } {
        Ok((rest, value)) if matches!(sign, Some(('-', ()))) => {
            Ok((rest, arithmetic::unary(Unary::Negate, &value).map_err(|message| failure(start, message))?))
        }
        Err(nom::Err::Error(_)) if start.starts_with("shared_") => {
            Err(failure(start, "shared values are not supported"))
        }
        Err(nom::Err::Error(_)) => Err(expected(start, "a literal")),
        result => result,
    }
}
