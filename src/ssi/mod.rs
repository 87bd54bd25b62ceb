//! Singular's serialisation format, ssi: its values, a reader, a writer, and the store of objects.
//!
//! A file is a sequence of decimal numbers and counted strings, separated by blanks. Each value is led by a tag.
//! Singular itself reads damaged files without complaint, so nothing reaches it that has not been parsed here
//! or matched against a checksum.

mod error;
mod lex;
mod marks;
mod poly;
mod read;
mod read_poly;
mod read_ring;
mod ring;
pub mod store;
#[cfg(test)]
mod tests;
mod value;
mod version;
mod write;

pub use error::Error;
pub use poly::{Coefficients, Number, Poly};
pub use read::{Document, is_ssi, read, read_trusted, split_ring};
pub use ring::{Block, Field, Order, Ring};
pub use value::Value;
pub use version::Version;
pub use write::{Writer, write};

/// How deeply lists, and coefficient fields, may nest.
pub const MAX_DEPTH: usize = 200;

/// The numbers that lead the values.
mod tag {
    pub const INT: i64 = 1;
    pub const STRING: i64 = 2;
    pub const NUMBER: i64 = 3;
    pub const BIGINT: i64 = 4;
    pub const RING: i64 = 5;
    pub const POLY: i64 = 6;
    pub const IDEAL: i64 = 7;
    pub const MATRIX: i64 = 8;
    pub const VECTOR: i64 = 9;
    pub const MODULE: i64 = 10;
    pub const COMMAND: i64 = 11;
    pub const NAME: i64 = 12;
    pub const PROC: i64 = 13;
    pub const LIST: i64 = 14;
    pub const SETRING: i64 = 15;
    pub const NONE: i64 = 16;
    pub const INTVEC: i64 = 17;
    pub const INTMAT: i64 = 18;
    pub const BIGINTMAT: i64 = 19;
    pub const STRUCT: i64 = 20;
    pub const FLAGS: i64 = 21;
    pub const SMATRIX: i64 = 22;
    pub const RING_PROPERTY: i64 = 23;
    pub const BIGINTVEC: i64 = 24;
    pub const VERSION: i64 = 98;
    pub const QUIT: i64 = 99;
}

/// What stands in the place of a ring's characteristic when the field is not Q or a prime field.
mod field_code {
    pub const TRANSCENDENTAL: i64 = -1;
    pub const ALGEBRAIC: i64 = -2;
    pub const NAMED: i64 = -3;
    pub const NO_RING: i64 = -4;
    pub const REFERENCE: i64 = -5;
    pub const NEW_REFERENCE: i64 = -6;
}

/// The numbers that lead a rational number. All but `SMALL` are followed by hexadecimal digits.
mod rational_code {
    pub const SMALL: i64 = 4;
    pub const FRACTION: i64 = 5;
    pub const REDUCED_FRACTION: i64 = 6;
    pub const INTEGER: i64 = 8;
}

/// The kinds of [`tag::RING_PROPERTY`].
mod property {
    pub const EXPONENT_BITS: i64 = 0;
    pub const LETTERPLACE: i64 = 1;
    pub const RELATIONS: i64 = 2;
}
