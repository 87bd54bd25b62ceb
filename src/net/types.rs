//! The types of places and ports.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Value;

/// The type of a place or port.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Type {
    Control,
    Bool,
    Int,
    Long,
    UInt,
    ULong,
    Float,
    Double,
    Char,
    String,
    Bitset,
    Bytes,
    BigInt,
    List,
    Set,
    Map,
    /// A name, and the fields in their declared order.
    Struct(Arc<str>, Arc<Vec<(Arc<str>, Type)>>),
    /// A Singular object with this `typeof`; `None` is `singular`, which admits any.
    Object(Option<Arc<str>>),
}

/// The format's own types, by name.
const BUILT_IN: [(&str, Type); 16] = [
    ("control", Type::Control),
    ("bool", Type::Bool),
    ("int", Type::Int),
    ("long", Type::Long),
    ("unsigned int", Type::UInt),
    ("unsigned long", Type::ULong),
    ("float", Type::Float),
    ("double", Type::Double),
    ("char", Type::Char),
    ("string", Type::String),
    ("bitset", Type::Bitset),
    ("bytearray", Type::Bytes),
    ("bigint", Type::BigInt),
    ("list", Type::List),
    ("set", Type::Set),
    ("map", Type::Map),
];

/// Singular's types, but for those whose names the format has taken.
const SINGULAR: [&str; 13] = [
    "number",
    "poly",
    "vector",
    "ideal",
    "module",
    "matrix",
    "smatrix",
    "intvec",
    "intmat",
    "bigintmat",
    "bigintvec",
    "ring",
    "resolution",
];

impl Type {
    /// The type that `name` stands for where no struct has that name.
    pub fn named(name: &str) -> Option<Self> {
        match BUILT_IN.iter().find(|(known, _)| *known == name) {
            Some((_, ty)) => Some(ty.clone()),
            None if name == "singular" => Some(Self::Object(None)),
            None => SINGULAR.contains(&name).then(|| Self::Object(Some(name.into()))),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Struct(name, _) | Self::Object(Some(name)) => name,
            _ => BUILT_IN.iter().find(|(_, ty)| ty == self).map_or("singular", |(name, _)| name),
        }
    }

    /// Whether `value` may lie on a place of this type.
    #[inline]
    pub fn admits(&self, value: &Value) -> bool {
        match (self, value) {
            (Self::Control, Value::Control)
            | (Self::Bool, Value::Bool(_))
            | (Self::Int, Value::Int(_))
            | (Self::Long, Value::Long(_))
            | (Self::UInt, Value::UInt(_))
            | (Self::ULong, Value::ULong(_))
            | (Self::Float, Value::Float(_))
            | (Self::Double, Value::Double(_))
            | (Self::Char, Value::Char(_))
            | (Self::String, Value::String(_))
            | (Self::Bitset, Value::Bitset(_))
            | (Self::Bytes, Value::Bytes(_))
            | (Self::BigInt, Value::BigInt(_))
            | (Self::List, Value::List(_))
            | (Self::Set, Value::Set(_))
            | (Self::Map, Value::Map(_))
            | (Self::Object(None), Value::Object(_)) => true,
            (Self::Object(Some(kind)), Value::Object(object)) => **kind == *object.kind,
            (Self::Struct(_, types), Value::Struct(fields)) => {
                types.len() == fields.len()
                    && types.iter().zip(fields.iter()).all(|((a, ty), (b, v))| a == b && ty.admits(v))
            }
            _ => false,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
