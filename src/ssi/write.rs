//! Writing values.

use std::io::Write;
use std::sync::Arc;

use num_bigint::BigInt;

use super::{Block, Coefficients, Error, Field, Number, Order, Poly, Ring, Value, Version};
use super::{field_code, marks, property, rational_code, tag};

/// The integers that Singular writes as [`rational_code::SMALL`].
const SMALL: std::ops::Range<i64> = -(1 << 28)..1 << 28;
/// The width of an exponent that `freeAlgebra` states. All exponents there are 0 or 1.
const LETTERPLACE_BITS: i64 = 7;
/// The options of a fresh Singular, which reading a header restores.
const DEFAULT_OPTIONS: [i64; 2] = [0, 10256];

/// A file that holds `value`, for the Singular of `version`.
///
/// A header makes Singular overwrite its options, so there is none unless another version would misread the file
/// or the value needs marks. Then the value comes twice: plainly for Singular, and with its marks for us.
pub fn write(value: &Value, version: Version) -> Result<Vec<u8>, Error> {
    let mut writer = Writer { writes_marks: false, ..Writer::new(version) };
    if let Some(ring) = value.ring() {
        writer.set_ring(ring)?;
    }
    writer.value(value)?;
    writer.bytes.push(b'\n');
    if writer.needs_marks {
        writer.writes_marks = true;
        writer.value(value)?;
        writer.bytes.push(b'\n');
    } else if writer.is_portable {
        return Ok(writer.bytes);
    }
    let mut file = Writer::new(version);
    file.integers([tag::VERSION, version.format, version.tokens].into_iter().chain(DEFAULT_OPTIONS));
    file.bytes.push(b'\n');
    file.bytes.append(&mut writer.bytes);
    Ok(file.bytes)
}

/// Writes a stream of values for one reading Singular.
pub struct Writer {
    bytes: Vec<u8>,
    version: Version,
    /// The ring in which the reader will take the next polynomial.
    current: Option<Arc<Ring>>,
    /// The ring that is the reader's basering anyway.
    home: Option<Arc<Ring>>,
    /// Whether all so far means the same to every version.
    is_portable: bool,
    writes_marks: bool,
    needs_marks: bool,
}

impl Writer {
    pub fn new(version: Version) -> Self {
        Self {
            bytes: Vec::new(),
            version,
            current: None,
            home: None,
            is_portable: true,
            writes_marks: true,
            needs_marks: false,
        }
    }

    /// For a reader whose basering is `home` already. Singular would define its relations again, and warn.
    pub fn at_home(version: Version, home: Option<&Arc<Ring>>) -> Self {
        Self { home: home.cloned(), ..Self::new(version) }
    }

    /// Whether the reader will have to turn marks back into attributes and procedures.
    pub fn needs_marks(&self) -> bool {
        self.needs_marks
    }

    pub fn finish(self) -> Vec<u8> {
        self.bytes
    }

    /// Makes `ring` the reader's basering, before the next value.
    pub fn set_ring(&mut self, ring: &Arc<Ring>) -> Result<(), Error> {
        if self.current.as_ref() != Some(ring) {
            self.integer(tag::SETRING);
            if ring.relations.is_some() && self.home.as_ref() == Some(ring) {
                self.ring(&Ring { relations: None, ..Ring::clone(ring) })?;
            } else {
                self.ring(ring)?;
            }
            self.current = Some(ring.clone());
        }
        Ok(())
    }

    /// Writes a procedure with this body, which the reader must assign to a `proc` and never copy.
    pub fn procedure(&mut self, body: &str) -> Result<(), Error> {
        self.leaf(&Value::Proc(format!("{body}\n;return();\n\n").into_bytes()))
    }

    /// Begins a list, whose elements are the next `length` values.
    pub fn list(&mut self, length: usize) {
        self.integers([tag::LIST, length as i64]);
    }

    /// Writes a spare last element of a list. Singular takes a list to lie in the last ring that it met in it, and
    /// learns the properties of a ring only from the value after it.
    pub fn end_list(&mut self, basering: Option<&Arc<Ring>>) -> Result<(), Error> {
        self.value(&basering.map_or(Value::Int(0), |ring| Value::Poly(ring.clone(), Poly::zero(ring))))
    }

    /// Appends what another writer has written.
    pub fn append(&mut self, other: Self) {
        self.splice(&other.bytes, true);
        self.needs_marks |= other.needs_marks;
    }

    /// Copies the text of a value from [`super::split_ring`].
    pub fn splice(&mut self, text: &[u8], may_hold_rings: bool) {
        self.bytes.extend_from_slice(text);
        if may_hold_rings {
            self.current = None;
        }
    }

    pub fn value(&mut self, value: &Value) -> Result<(), Error> {
        match value {
            Value::List(elements) => {
                self.list(elements.len());
                elements.iter().try_for_each(|element| self.value(element))
            }
            Value::Flagged { flags, value, .. } => {
                if *flags != 0 {
                    self.integers([tag::FLAGS, (*flags).into(), 0]);
                }
                self.value(value)
            }
            Value::Attributed { name, attribute, value } => {
                self.needs_marks = true;
                if !self.writes_marks {
                    return self.value(value);
                }
                self.list(4);
                self.value(&Value::string(marks::ATTRIBUTE))?;
                [value, &Value::string(name), attribute].into_iter().try_for_each(|part| self.value(part))
            }
            Value::Proc(text) => {
                self.needs_marks = true;
                if !self.writes_marks {
                    return self.leaf(value);
                }
                self.value(&Value::List(vec![Value::string(marks::PROCEDURE), Value::string(text)]))
            }
            Value::Struct { name, members } => {
                self.integers([tag::STRUCT, tag::STRING]);
                self.text(name.as_bytes())?;
                self.integers([tag::INT, members.len() as i64 - 1]);
                members.iter().try_for_each(|member| self.value(member))
            }
            _ => self.leaf(value),
        }
    }

    fn leaf(&mut self, value: &Value) -> Result<(), Error> {
        if let Some(ring) = value.ring() {
            self.set_ring(ring)?;
        }
        match value {
            Value::None => self.integer(tag::NONE),
            Value::Int(n) => self.integers([tag::INT, (*n).into()]),
            Value::String(text) | Value::Proc(text) => {
                self.integer(if matches!(value, Value::Proc(_)) { tag::PROC } else { tag::STRING });
                self.text(text)?;
            }
            Value::BigInt(n) => {
                self.integer(tag::BIGINT);
                self.bigint(n);
            }
            Value::IntVec(entries) => {
                self.integers([tag::INTVEC, entries.len() as i64]);
                self.integers(entries.iter().map(|&n| n.into()));
            }
            Value::IntMat { rows, columns, entries } => {
                self.integers([tag::INTMAT, *rows as i64, *columns as i64]);
                self.integers(entries.iter().map(|&n| n.into()));
            }
            Value::BigIntVec(_) if !self.version.is_recent() => return Err(too_new("a bigintvec")),
            Value::BigIntVec(entries) => {
                self.is_portable = false;
                self.integers([tag::BIGINTVEC, entries.len() as i64]);
                entries.iter().for_each(|n| self.bigint(n));
            }
            Value::BigIntMat { rows, columns, entries } => {
                self.integers([tag::BIGINTMAT, *rows as i64, *columns as i64]);
                entries.iter().for_each(|n| self.bigint(n));
            }
            // The reader takes what follows to lie in any ring that it meets, so the basering is named again.
            Value::Ring(ring) => {
                self.integer(tag::RING);
                self.ring(ring)?;
                self.current = None;
            }
            Value::NoRing => {
                self.integers([tag::RING, field_code::NO_RING]);
                self.current = None;
            }
            Value::Number(ring, number) => {
                // Singular would read a zero fraction that does not equal 0, but multiplying makes one that does.
                let is_zero_fraction = matches!(number, Number::Function(_)) && number.is_zero();
                if is_zero_fraction {
                    self.integers([tag::COMMAND, 2, marks::TIMES]);
                }
                self.integer(tag::NUMBER);
                self.number(number, ring);
                if is_zero_fraction {
                    self.integers([tag::INT, 0]);
                }
            }
            Value::Poly(ring, poly) | Value::Vector(ring, poly) => {
                self.integer(if matches!(value, Value::Poly(..)) { tag::POLY } else { tag::VECTOR });
                self.poly(poly, ring);
            }
            Value::Ideal(ring, generators) => {
                self.integer(tag::IDEAL);
                self.generators(generators, ring);
            }
            Value::Matrix { ring, rows, columns, entries } => {
                self.integers([tag::MATRIX, *rows as i64, *columns as i64]);
                entries.iter().for_each(|entry| self.poly(entry, ring));
            }
            Value::Module { ring, rank, generators } => {
                self.integers([tag::MODULE, *rank as i64]);
                self.generators(generators, ring);
            }
            Value::SparseMatrix { .. } if !self.version.is_recent() => return Err(too_new("an smatrix")),
            Value::SparseMatrix { ring, rank, generators } => {
                self.is_portable = false;
                self.integers([tag::SMATRIX, *rank as i64]);
                self.generators(generators, ring);
            }
            Value::List(_) | Value::Flagged { .. } | Value::Attributed { .. } | Value::Struct { .. } => {
                return self.value(value);
            }
        }
        Ok(())
    }

    fn ring(&mut self, ring: &Ring) -> Result<(), Error> {
        let (code, parameters) = match &ring.field {
            Field::Prime(p) => ((*p).into(), None),
            Field::Rational => (0, None),
            Field::Integer => (field_code::NAMED, None),
            Field::Transcendental(parameters) => (field_code::TRANSCENDENTAL, Some(parameters)),
            Field::Algebraic(parameters) => (field_code::ALGEBRAIC, Some(parameters)),
        };
        let count = ring.variables.len() as i64;
        self.integers([code, count]);
        if ring.field == Field::Integer {
            self.text(b"ZZ")?;
        }
        ring.variables.iter().try_for_each(|name| self.text(name.as_bytes()))?;
        let ordering: Vec<Block> = ring.ordering.iter().flat_map(without_matrix).collect();
        self.integer(ordering.len() as i64);
        ordering.iter().try_for_each(|block| self.block(block))?;
        if let Some(parameters) = parameters {
            self.ring(parameters)?;
        }
        self.integer(ring.quotient.len() as i64);
        ring.quotient.iter().for_each(|relation| self.poly(relation, ring));
        if let Some(letters) = ring.letterplace {
            self.integers([tag::RING_PROPERTY, property::LETTERPLACE, LETTERPLACE_BITS, letters.into()]);
        }
        if let Some(matrices) = &ring.relations {
            self.integers([tag::RING_PROPERTY, property::RELATIONS]);
            for entries in matrices {
                self.integers([count, count]);
                entries.iter().for_each(|entry| self.poly(entry, ring));
            }
        }
        Ok(())
    }

    fn block(&mut self, block: &Block) -> Result<(), Error> {
        let code = self.version.order_code(block.order).ok_or_else(|| too_new("the ordering Ip"))?;
        self.is_portable &= Version::OLDEST.order_code(block.order) == Version::NEWEST.order_code(block.order);
        let first = if block.variables.is_empty() { 0 } else { block.variables.start + 1 };
        self.integers([code, first, block.variables.end].map(|n| n as i64));
        self.integers(block.weights.iter().map(|&weight| weight.into()));
        Ok(())
    }

    /// Singular's ideals have at least one generator.
    fn generators(&mut self, generators: &[Poly], ring: &Ring) {
        if generators.is_empty() {
            return self.integers([1, 0]);
        }
        self.integer(generators.len() as i64);
        generators.iter().for_each(|generator| self.poly(generator, ring));
    }

    fn poly(&mut self, poly: &Poly, ring: &Ring) {
        self.integer(poly.len() as i64);
        for (term, monomial) in poly.monomials().enumerate() {
            match &poly.coefficients {
                Coefficients::Residues(residues) => self.integer(residues[term].into()),
                Coefficients::Numbers(numbers) => self.number(&numbers[term], ring),
            }
            self.integer(poly.component(term).into());
            self.integers(monomial.iter().map(|&exponent| exponent.into()));
        }
    }

    fn number(&mut self, number: &Number, ring: &Ring) {
        match (number, &ring.field) {
            (Number::Small(n), Field::Prime(_)) => self.integer(*n),
            (Number::Small(n), Field::Integer) => self.hexadecimal(&(*n).into()),
            (Number::Small(n), _) if SMALL.contains(n) => self.integers([rational_code::SMALL, *n]),
            (Number::Small(n), _) => self.bigint(&(*n).into()),
            (Number::Integer(n), Field::Integer) => self.hexadecimal(n),
            (Number::Integer(n), _) => self.bigint(n),
            (Number::Fraction { parts, reduced }, _) => {
                self.integer(if *reduced { rational_code::REDUCED_FRACTION } else { rational_code::FRACTION });
                parts.iter().for_each(|part| self.hexadecimal(part));
            }
            (Number::Algebraic(poly), field) => self.poly(poly, field.parameters().unwrap_or(ring)),
            (Number::Function(parts), field) => {
                parts.iter().for_each(|part| self.poly(part, field.parameters().unwrap_or(ring)));
            }
        }
    }

    fn bigint(&mut self, n: &BigInt) {
        match i64::try_from(n) {
            Ok(small) if SMALL.contains(&small) => self.integers([rational_code::SMALL, small]),
            _ => {
                self.integer(rational_code::INTEGER);
                self.hexadecimal(n);
            }
        }
    }

    fn hexadecimal(&mut self, n: &BigInt) {
        write!(self.bytes, "{n:x} ").expect("a vector takes any bytes");
    }

    fn text(&mut self, text: &[u8]) -> Result<(), Error> {
        if text.contains(&0) {
            return Err(Error::Unsupported("a string with a zero byte".into()));
        }
        self.integer(text.len() as i64);
        self.bytes.extend_from_slice(text);
        self.bytes.push(b' ');
        Ok(())
    }

    fn integers(&mut self, integers: impl IntoIterator<Item = i64>) {
        integers.into_iter().for_each(|n| self.integer(n));
    }

    #[inline]
    fn integer(&mut self, n: i64) {
        if let 0..=9 = n {
            return self.bytes.extend_from_slice(&[b'0' + n as u8, b' ']);
        }
        let mut word = [b' '; 21];
        let (mut start, mut rest) = (word.len() - 1, n.unsigned_abs());
        while rest > 0 {
            start -= 1;
            word[start] = b'0' + (rest % 10) as u8;
            rest /= 10;
        }
        if n < 0 {
            start -= 1;
            word[start] = b'-';
        }
        self.bytes.extend_from_slice(&word[start..]);
    }
}

fn too_new(what: &str) -> Error {
    Error::Unsupported(format!("{what} before Singular 4.4"))
}

/// Singular 4.3 reads no matrix ordering. Comparing by each row in turn is the same ordering; as the matrix is
/// invertible, the closing `lp` never decides.
fn without_matrix(block: &Block) -> Vec<Block> {
    if block.order != Order::Matrix {
        return vec![block.clone()];
    }
    let part = |order, weights: &[i32]| Block { order, variables: block.variables.clone(), weights: weights.to_vec() };
    let rows = block.weights.chunks(block.variables.len()).map(|row| part(Order::Weights, row));
    rows.chain([part(Order::Lex, &[])]).collect()
}
