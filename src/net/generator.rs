//! The endless supplies of distinct values on generator places.

use num_bigint::BigInt;

use super::{Type, Value};

/// A generator's first token, if there are generators of this type.
pub fn first(ty: &Type) -> Option<Value> {
    Some(match ty {
        Type::Int => Value::Int(0),
        Type::Long => Value::Long(0),
        Type::UInt => Value::UInt(0),
        Type::ULong => Value::ULong(0),
        Type::BigInt => BigInt::ZERO.into(),
        Type::Char => Value::Char(b'a'),
        Type::String => "a".into(),
        _ => return None,
    })
}

/// The token after `value`. There is none after the largest value of a bounded type.
pub fn next(value: &Value) -> Option<Value> {
    match value {
        Value::Int(x) => x.checked_add(1).map(Value::Int),
        Value::Long(x) => x.checked_add(1).map(Value::Long),
        Value::UInt(x) => x.checked_add(1).map(Value::UInt),
        Value::ULong(x) => x.checked_add(1).map(Value::ULong),
        Value::BigInt(x) => Some((&**x + 1_u32).into()),
        Value::Char(x) => (*x < 127).then(|| Value::Char(x + 1)),
        Value::String(word) => {
            let stem = word.trim_end_matches('z');
            let mut next = String::from(stem);
            let last = next.pop().map_or(b'a', |letter| letter as u8 + 1);
            next.push(char::from(last));
            next.extend(std::iter::repeat_n('a', word.len() - stem.len()));
            Some(next.into())
        }
        _ => None,
    }
}
