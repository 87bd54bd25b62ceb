//! The values that tokens carry.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

use super::Bitset;

/// The fields of a record, in their declared order.
pub type Fields = Vec<(Arc<str>, Value)>;

/// A token's value. Cloning is cheap: compounds are shared until one owner changes them.
///
/// The order of the variants is the order of types within sets and among the keys of maps.
#[derive(Clone, Debug, Default)]
pub enum Value {
    #[default]
    Control,
    Bool(bool),
    Int(i32),
    Long(i64),
    UInt(u32),
    ULong(u64),
    Float(f32),
    Double(f64),
    Char(u8),
    String(Arc<str>),
    Bitset(Arc<Bitset>),
    Bytes(Arc<[u8]>),
    BigInt(Arc<BigInt>),
    List(Arc<Vec<Value>>),
    Set(Arc<BTreeSet<Value>>),
    Map(Arc<BTreeMap<Value, Value>>),
    Struct(Arc<Fields>),
    Object(Object),
}

/// A Singular object. Its file may be deleted once the last clone is gone.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Object(pub Arc<Handle>);

/// What is known of a Singular object without reading its file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Handle {
    /// The file is `objects/NAME.ssi` in the run directory.
    pub name: String,
    /// Singular's `typeof`.
    pub kind: String,
    pub bytes: u64,
    pub checksum: u32,
}

impl Object {
    pub fn new(handle: Handle) -> Self {
        Self(Arc::new(handle))
    }
}

impl std::ops::Deref for Object {
    type Target = Handle;

    fn deref(&self) -> &Handle {
        &self.0
    }
}

impl Value {
    pub fn list(elements: impl IntoIterator<Item = Value>) -> Self {
        Self::List(Arc::new(elements.into_iter().collect()))
    }

    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Value)>) -> Self {
        let fields = fields.into_iter().map(|(name, value)| (name.into(), value));
        Self::Struct(Arc::new(fields.collect()))
    }

    /// The field `name`, if this is a record that has one.
    pub fn field(&self, name: &str) -> Option<&Value> {
        let Self::Struct(fields) = self else { return None };
        fields.iter().find(|(n, _)| **n == *name).map(|(_, value)| value)
    }

    /// The elements, keys and values, or fields of a compound; nothing for a scalar.
    pub fn parts(&self) -> Box<dyn Iterator<Item = &Value> + '_> {
        match self {
            Self::List(list) => Box::new(list.iter()),
            Self::Set(set) => Box::new(set.iter()),
            Self::Map(map) => Box::new(map.iter().flat_map(|(key, value)| [key, value])),
            Self::Struct(fields) => Box::new(fields.iter().map(|(_, value)| value)),
            _ => Box::new(std::iter::empty()),
        }
    }

    /// Visits every Singular object in this value, however deeply it is nested.
    pub fn for_each_object(&self, visit: &mut impl FnMut(&Object)) {
        match self {
            Self::Object(object) => visit(object),
            _ => self.parts().for_each(|part| part.for_each_object(visit)),
        }
    }

    /// The name of this value's type, for messages.
    pub fn type_name(&self) -> &str {
        match self {
            Self::Object(object) => &object.kind,
            _ => TYPE_NAMES[self.rank()],
        }
    }

    fn rank(&self) -> usize {
        match self {
            Self::Control => 0,
            Self::Bool(_) => 1,
            Self::Int(_) => 2,
            Self::Long(_) => 3,
            Self::UInt(_) => 4,
            Self::ULong(_) => 5,
            Self::Float(_) => 6,
            Self::Double(_) => 7,
            Self::Char(_) => 8,
            Self::String(_) => 9,
            Self::Bitset(_) => 10,
            Self::Bytes(_) => 11,
            Self::BigInt(_) => 12,
            Self::List(_) => 13,
            Self::Set(_) => 14,
            Self::Map(_) => 15,
            Self::Struct(_) => 16,
            Self::Object(_) => 17,
        }
    }
}

/// In the order of the variants of [`Value`] and [`super::Type`].
pub(super) const TYPE_NAMES: [&str; 17] = [
    "control",
    "bool",
    "int",
    "long",
    "unsigned int",
    "unsigned long",
    "float",
    "double",
    "char",
    "string",
    "bitset",
    "bytearray",
    "bigint",
    "list",
    "set",
    "map",
    "record",
];

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        use Value::*;
        match (self, other) {
            (Bool(a), Bool(b)) => a.cmp(b),
            (Int(a), Int(b)) => a.cmp(b),
            (Long(a), Long(b)) => a.cmp(b),
            (UInt(a), UInt(b)) => a.cmp(b),
            (ULong(a), ULong(b)) => a.cmp(b),
            (Float(a), Float(b)) => a.total_cmp(b),
            (Double(a), Double(b)) => a.total_cmp(b),
            // The format's `char` is C's signed one.
            (Char(a), Char(b)) => a.cast_signed().cmp(&b.cast_signed()),
            (String(a), String(b)) => a.cmp(b),
            (Bitset(a), Bitset(b)) => a.cmp(b),
            (Bytes(a), Bytes(b)) => a.cmp(b),
            (BigInt(a), BigInt(b)) => a.cmp(b),
            (List(a), List(b)) => a.cmp(b),
            (Set(a), Set(b)) => a.cmp(b),
            (Map(a), Map(b)) => a.cmp(b),
            (Struct(a), Struct(b)) => a.cmp(b),
            (Object(a), Object(b)) => a.cmp(b),
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.rank().hash(state);
        match self {
            Self::Control => {}
            Self::Bool(x) => x.hash(state),
            Self::Int(x) => x.hash(state),
            Self::Long(x) => x.hash(state),
            Self::UInt(x) => x.hash(state),
            Self::ULong(x) => x.hash(state),
            Self::Float(x) => x.to_bits().hash(state),
            Self::Double(x) => x.to_bits().hash(state),
            Self::Char(x) => x.hash(state),
            Self::String(x) => x.hash(state),
            Self::Bitset(x) => x.hash(state),
            Self::Bytes(x) => x.hash(state),
            Self::BigInt(x) => x.hash(state),
            Self::List(x) => x.hash(state),
            Self::Set(x) => x.hash(state),
            Self::Map(x) => x.hash(state),
            Self::Struct(x) => x.hash(state),
            Self::Object(x) => x.hash(state),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(x: $source) -> Self {
                Self::$variant(x.into())
            }
        }
    )*};
}

value_from!(bool => Bool, i32 => Int, i64 => Long, u32 => UInt, u64 => ULong, f32 => Float, f64 => Double);
value_from!(&str => String, String => String, BigInt => BigInt, Bitset => Bitset, Object => Object);
