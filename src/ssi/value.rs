//! The values of Singular that ssi carries.

use std::sync::Arc;

use num_bigint::BigInt;

use super::{Number, Poly, Ring};

/// A value, with its ring if it depends on one. Matrices are kept row by row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// What a procedure without a result returns, and a gap in a list.
    None,
    Int(i32),
    /// Singular's strings are bytes, in no particular encoding.
    String(Vec<u8>),
    BigInt(BigInt),
    IntVec(Vec<i32>),
    IntMat {
        rows: usize,
        columns: usize,
        entries: Vec<i32>,
    },
    BigIntVec(Vec<BigInt>),
    BigIntMat {
        rows: usize,
        columns: usize,
        entries: Vec<BigInt>,
    },
    /// The text of a procedure, beginning with its `parameter` statements.
    Proc(Vec<u8>),
    Ring(Arc<Ring>),
    /// A ring that has not been assigned, as in a fresh `newstruct`.
    NoRing,
    Number(Arc<Ring>, Number),
    Poly(Arc<Ring>, Poly),
    Vector(Arc<Ring>, Poly),
    /// No generators at all are written as one zero generator.
    Ideal(Arc<Ring>, Vec<Poly>),
    Matrix {
        ring: Arc<Ring>,
        rows: usize,
        columns: usize,
        entries: Vec<Poly>,
    },
    Module {
        ring: Arc<Ring>,
        rank: usize,
        generators: Vec<Poly>,
    },
    SparseMatrix {
        ring: Arc<Ring>,
        rank: usize,
        generators: Vec<Poly>,
    },
    List(Vec<Value>),
    /// A value of a `newstruct` type.
    Struct {
        name: String,
        members: Vec<Value>,
    },
    /// A value with one of the attributes that Singular's kernel sets: `isHomog` or `rowShift`.
    Attributed {
        name: String,
        attribute: Box<Value>,
        value: Box<Value>,
    },
    /// A value with flags such as `isSB`. It had so many further attributes, of which ssi keeps only the number.
    Flagged {
        flags: u32,
        lost_attributes: u32,
        value: Box<Value>,
    },
}

impl Value {
    pub fn string(text: impl AsRef<[u8]>) -> Self {
        Self::String(text.as_ref().to_vec())
    }

    /// The value without its flags and attributes.
    pub fn plain(&self) -> &Self {
        match self {
            Self::Flagged { value, .. } | Self::Attributed { value, .. } => value.plain(),
            _ => self,
        }
    }

    /// The value without its flags and attributes.
    pub fn into_plain(self) -> Self {
        match self {
            Self::Flagged { value, .. } | Self::Attributed { value, .. } => value.into_plain(),
            _ => self,
        }
    }

    /// Whether this value or any value inside it passes `test`.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::List(parts) | Self::Struct { members: parts, .. } => parts.iter().any(|part| part.any(test)),
                Self::Flagged { value, .. } | Self::Attributed { value, .. } => value.any(test),
                _ => false,
            }
    }

    /// Singular's `typeof`.
    pub fn kind(&self) -> &str {
        match self {
            Self::None => "none",
            Self::Int(_) => "int",
            Self::String(_) => "string",
            Self::BigInt(_) => "bigint",
            Self::IntVec(_) => "intvec",
            Self::IntMat { .. } => "intmat",
            Self::BigIntVec(_) => "bigintvec",
            Self::BigIntMat { .. } => "bigintmat",
            Self::Proc(_) => "proc",
            Self::Ring(_) | Self::NoRing => "ring",
            Self::Number(..) => "number",
            Self::Poly(..) => "poly",
            Self::Vector(..) => "vector",
            Self::Ideal(..) => "ideal",
            Self::Matrix { .. } => "matrix",
            Self::Module { .. } => "module",
            Self::SparseMatrix { .. } => "smatrix",
            Self::List(_) => "list",
            Self::Struct { name, .. } => name,
            Self::Flagged { value, .. } | Self::Attributed { value, .. } => value.kind(),
        }
    }

    /// The ring that must be the basering for this value to exist; for a list, the first such.
    pub fn ring(&self) -> Option<&Arc<Ring>> {
        match self {
            Self::Number(ring, _)
            | Self::Poly(ring, _)
            | Self::Vector(ring, _)
            | Self::Ideal(ring, _)
            | Self::Matrix { ring, .. }
            | Self::Module { ring, .. }
            | Self::SparseMatrix { ring, .. } => Some(ring),
            Self::List(elements) => elements.iter().find_map(Self::ring),
            Self::Flagged { value, .. } | Self::Attributed { value, .. } => value.ring(),
            _ => None,
        }
    }
}
