//! Reading values. Time and memory are in proportion to the size of the input.

use std::sync::Arc;

use nom::Parser;

use super::lex::{Fault, Parsed, counted, expected, fail, int, integer, name, repeat, size, string, table};
use super::lex::{unsupported, within};
use super::read_poly::{Elements, bigint};
use super::read_ring::Rings;
use super::{Error, MAX_DEPTH, Ring, Value, Version, marks, tag};

/// Types of Singular's own modules, which are written like a `newstruct` up to their names.
const MODULE_TYPES: [&str; 7] = ["cone", "polytope", "fan", "interval", "box", "shared", "reference"];

/// The content of a file.
#[derive(Debug, PartialEq, Eq)]
pub struct Document {
    /// The version in its header, if it has one.
    pub version: Option<Version>,
    /// One for each `write`.
    pub values: Vec<Value>,
}

/// Whether a file looks like ssi rather than a script. A script cannot begin with two numbers.
pub fn is_ssi(bytes: &[u8]) -> bool {
    bytes.first().is_some_and(u8::is_ascii_digit)
        && (bytes.starts_with(b"98 ") || (integer, integer).parse(bytes).is_ok())
}

/// Reads a file from anywhere, checking all that Singular would take on trust.
pub fn read(bytes: &[u8]) -> Result<Document, Error> {
    Reader::new(true).document(bytes).map(|(_, document)| document).map_err(|e| Fault::located(e, bytes.len()))
}

/// Reads what Singular has just written, or what matches its checksum: the order of terms is not checked.
pub fn read_trusted(bytes: &[u8]) -> Result<Document, Error> {
    Reader::new(false).document(bytes).map(|(_, document)| document).map_err(|e| Fault::located(e, bytes.len()))
}

/// The ring of a value, if it depends on one, and its text.
type Split<'a> = (Option<Arc<Ring>>, &'a [u8]);

/// Splits what [`super::write`] wrote into ring and text.
/// `None` if there is a header, so that the text is not the same for every version.
pub fn split_ring(bytes: &[u8]) -> Result<Option<Split<'_>>, Error> {
    let split = || match integer(bytes)? {
        (rest, tag::VERSION) => Ok((rest, None)),
        (rest, tag::SETRING) => Rings::new(false).ring(rest, 0).map(|(rest, ring)| (rest, Some((ring, rest)))),
        (rest, _) => Ok((rest, Some((None, bytes)))),
    };
    split().map(|(_, parts)| parts).map_err(|e| Fault::located(e, bytes.len()))
}

struct Reader {
    rings: Rings,
    /// The ring of the polynomials that follow.
    current: Option<Arc<Ring>>,
    /// Whether the value being read has named its basering. Until then a ring *value* may be it: Singular does
    /// not name a basering that it has just written as a value.
    ring_is_named: bool,
    /// Whether the value being read has marks of attributes or procedures.
    has_marks: bool,
}

impl Reader {
    fn new(strict: bool) -> Self {
        Self { rings: Rings::new(strict), current: None, ring_is_named: false, has_marks: false }
    }

    fn document<'a>(&mut self, mut input: &'a [u8]) -> Parsed<'a, Document> {
        let mut document = Document { version: None, values: Vec::new() };
        while document.values.is_empty() || !input.trim_ascii_start().is_empty() {
            input = match integer(input)? {
                (rest, tag::VERSION) => {
                    let (rest, (format, tokens, _, _)) = (integer, integer, integer, integer).parse(rest)?;
                    if !(Version::OLDEST.format..=Version::NEWEST.format).contains(&format) {
                        return fail(Error::Version(format));
                    }
                    self.rings.version = Version { format, tokens };
                    document.version = Some(self.rings.version);
                    rest
                }
                (rest, tag::QUIT) if !document.values.is_empty() => rest,
                _ => {
                    (self.ring_is_named, self.has_marks) = (false, false);
                    let (rest, value) = self.value(input, 0)?;
                    // A ring is whole without the properties that may follow it, so only the end of the line tells.
                    if !rest.contains(&b'\n') && value.any(&|part| matches!(part, Value::Ring(_))) {
                        return fail(Error::Truncated);
                    }
                    document.values.push(value);
                    rest
                }
            };
        }
        // A value that needs marks is stored twice, first without them.
        if document.values.len() == 2 && self.has_marks {
            document.values.remove(0);
        }
        Ok((input, document))
    }

    /// Recurses; the many kinds of leaves are read elsewhere, so that its frame is small.
    fn value<'a>(&mut self, mut start: &'a [u8], depth: usize) -> Parsed<'a, Value> {
        if depth > MAX_DEPTH {
            return fail(Error::TooDeep);
        }
        while let (input, tag::SETRING) = integer(start)? {
            (start, self.current) = self.rings.ring(input, 0)?;
            self.ring_is_named = true;
        }
        let (input, code) = integer(start)?;
        match code {
            tag::LIST => {
                let (rest, elements) = counted(input, |input| self.value(input, depth + 1))?;
                let value = marks::resolve(elements);
                self.has_marks |= matches!(value, Value::Attributed { .. } | Value::Proc(_));
                Ok((rest, value))
            }
            tag::FLAGS => {
                let word = |input| within(input, 0, u32::MAX.into(), "flags");
                let (input, (flags, lost_attributes)) = (word, word).parse(input)?;
                let (input, value) = self.value(input, depth + 1)?;
                Ok((input, Value::Flagged { flags, lost_attributes, value: Box::new(value) }))
            }
            tag::COMMAND => self.zero_fraction(input, depth),
            tag::STRUCT => self.structure(input, depth),
            tag::NUMBER | tag::POLY | tag::VECTOR | tag::IDEAL | tag::MATRIX | tag::MODULE | tag::SMATRIX => {
                match self.current.clone() {
                    Some(ring) => self.element(input, code, ring),
                    None => expected(start, "a ring before its elements"),
                }
            }
            _ => self.leaf(start),
        }
    }

    /// The one command that the writer uses: a zero, times 0.
    fn zero_fraction<'a>(&mut self, input: &'a [u8], depth: usize) -> Parsed<'a, Value> {
        if let (input, (2, marks::TIMES)) = (integer, integer).parse(input)?
            && let (input, Value::Number(ring, number)) = self.value(input, depth + 1)?
            && let (input, Value::Int(0)) = self.value(input, depth + 1)?
            && number.is_zero()
        {
            return Ok((input, Value::Number(ring, number)));
        }
        unsupported("commands, which would run on reading")
    }

    fn structure<'a>(&mut self, input: &'a [u8], depth: usize) -> Parsed<'a, Value> {
        let only = |code| move |input| within::<i64>(input, code, code, "a newstruct");
        let (input, (_, name)) = (only(tag::STRING), name).parse(input)?;
        if MODULE_TYPES.contains(&name.as_str()) {
            return unsupported(format!("values of the type `{name}`"));
        }
        let (input, (_, last)) = (only(tag::INT), size).parse(input)?;
        let (input, members) = repeat(input, last + 1, |input| self.value(input, depth + 1))?;
        Ok((input, Value::Struct { name, members }))
    }

    fn leaf<'a>(&mut self, start: &'a [u8]) -> Parsed<'a, Value> {
        let (input, code) = integer(start)?;
        match code {
            tag::NONE => Ok((input, Value::None)),
            tag::INT => int.map(Value::Int).parse(input),
            tag::STRING => string.map(Value::string).parse(input),
            tag::PROC => string.map(|text| Value::Proc(text.to_vec())).parse(input),
            tag::BIGINT => bigint.map(Value::BigInt).parse(input),
            tag::INTVEC => counted(input, int).map(|(rest, entries)| (rest, Value::IntVec(entries))),
            tag::BIGINTVEC => counted(input, bigint).map(|(rest, entries)| (rest, Value::BigIntVec(entries))),
            tag::INTMAT => {
                let (rest, (rows, columns, entries)) = table(input, int)?;
                Ok((rest, Value::IntMat { rows, columns, entries }))
            }
            tag::BIGINTMAT => {
                let (rest, (rows, columns, entries)) = table(input, bigint)?;
                Ok((rest, Value::BigIntMat { rows, columns, entries }))
            }
            tag::RING => {
                let (rest, ring) = self.rings.ring(input, 0)?;
                if !self.ring_is_named {
                    self.current.clone_from(&ring);
                }
                Ok((rest, ring.map_or(Value::NoRing, Value::Ring)))
            }
            // A name without a value: a gap in a list, or a `def` that was never assigned.
            tag::NAME => string.map(|_| Value::None).parse(input),
            _ => expected(start, "the tag of a value"),
        }
    }

    fn element<'a>(&self, input: &'a [u8], code: i64, ring: Arc<Ring>) -> Parsed<'a, Value> {
        let elements = Elements { ring: &ring, strict: self.rings.strict };
        match code {
            tag::NUMBER => elements.number(input).map(|(rest, number)| (rest, Value::Number(ring.clone(), number))),
            tag::POLY => elements.poly(input).map(|(rest, poly)| (rest, Value::Poly(ring.clone(), poly))),
            tag::VECTOR => elements.vector(input).map(|(rest, poly)| (rest, Value::Vector(ring.clone(), poly))),
            tag::IDEAL => elements.polys(input).map(|(rest, polys)| (rest, Value::Ideal(ring.clone(), polys))),
            tag::MATRIX => {
                let (rest, (rows, columns, entries)) = table(input, |input| elements.poly(input))?;
                Ok((rest, Value::Matrix { ring, rows, columns, entries }))
            }
            _ => {
                // Singular 4.3 writes a sparse matrix without its number of rows.
                let has_rank = code == tag::MODULE || self.rings.version.is_recent();
                let (input, stated) = if has_rank { size(input)? } else { (input, 0) };
                let (rest, generators) = counted(input, |input| elements.vector(input))?;
                let used = generators.iter().flat_map(|vector| &vector.components).max().map_or(0, |&c| c as usize);
                let rank = stated.max(used);
                let value = match code {
                    tag::MODULE => Value::Module { ring, rank, generators },
                    _ => Value::SparseMatrix { ring, rank, generators },
                };
                Ok((rest, value))
            }
        }
    }
}
