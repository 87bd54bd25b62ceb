//! The exact stored form of values: a flat sequence in prefix order.
//!
//! Flat, so that a deep value does not meet the recursion limit of a JSON reader.

use std::sync::Arc;

use num_bigint::BigInt;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::{Bitset, MAX_VALUE_DEPTH, Object, Value};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Item {
    Control,
    Bool(bool),
    Int(i32),
    Long(i64),
    UInt(u32),
    ULong(u64),
    /// Reals go by their bits: JSON has no infinity, and its readers may round.
    Float(u32),
    Double(u64),
    Char(u8),
    String(Arc<str>),
    Bitset(Arc<Bitset>),
    Bytes(Arc<[u8]>),
    BigInt(Arc<BigInt>),
    List(usize),
    Set(usize),
    Map(usize),
    Struct(Vec<Arc<str>>),
    Object(Object),
}

fn flatten(value: &Value, items: &mut Vec<Item>) {
    items.push(match value {
        Value::Control => Item::Control,
        Value::Bool(x) => Item::Bool(*x),
        Value::Int(x) => Item::Int(*x),
        Value::Long(x) => Item::Long(*x),
        Value::UInt(x) => Item::UInt(*x),
        Value::ULong(x) => Item::ULong(*x),
        Value::Float(x) => Item::Float(x.to_bits()),
        Value::Double(x) => Item::Double(x.to_bits()),
        Value::Char(x) => Item::Char(*x),
        Value::String(x) => Item::String(x.clone()),
        Value::Bitset(x) => Item::Bitset(x.clone()),
        Value::Bytes(x) => Item::Bytes(x.clone()),
        Value::BigInt(x) => Item::BigInt(x.clone()),
        Value::List(x) => Item::List(x.len()),
        Value::Set(x) => Item::Set(x.len()),
        Value::Map(x) => Item::Map(x.len()),
        Value::Struct(x) => Item::Struct(x.iter().map(|(name, _)| name.clone()).collect()),
        Value::Object(x) => Item::Object(x.clone()),
    });
    value.parts().for_each(|part| flatten(part, items));
}

fn rebuild(items: &mut std::vec::IntoIter<Item>, depth: usize) -> Option<Value> {
    let item = items.next()?;
    let mut part = || rebuild(items, depth.checked_sub(1)?);
    Some(match item {
        Item::Control => Value::Control,
        Item::Bool(x) => x.into(),
        Item::Int(x) => x.into(),
        Item::Long(x) => x.into(),
        Item::UInt(x) => x.into(),
        Item::ULong(x) => x.into(),
        Item::Float(x) => f32::from_bits(x).into(),
        Item::Double(x) => f64::from_bits(x).into(),
        Item::Char(x) => Value::Char(x),
        Item::String(x) => Value::String(x),
        Item::Bitset(x) => Value::Bitset(x),
        Item::Bytes(x) => Value::Bytes(x),
        Item::BigInt(x) => Value::BigInt(x),
        Item::List(n) => Value::List(Arc::new((0..n).map(|_| part()).collect::<Option<_>>()?)),
        Item::Set(n) => Value::Set(Arc::new((0..n).map(|_| part()).collect::<Option<_>>()?)),
        Item::Map(n) => Value::Map(Arc::new((0..n).map(|_| Some((part()?, part()?))).collect::<Option<_>>()?)),
        Item::Struct(names) => {
            let fields = names.into_iter().map(|name| Some((name, part()?)));
            Value::Struct(Arc::new(fields.collect::<Option<_>>()?))
        }
        Item::Object(x) => x.into(),
    })
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut items = Vec::new();
        flatten(self, &mut items);
        items.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut items = Vec::<Item>::deserialize(deserializer)?.into_iter();
        rebuild(&mut items, MAX_VALUE_DEPTH)
            .filter(|_| items.len() == 0)
            .ok_or_else(|| D::Error::custom("a stored value is malformed or nested too deeply"))
    }
}
