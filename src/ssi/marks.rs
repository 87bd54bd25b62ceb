//! Lists that stand for what ssi itself cannot carry. `flow_transfer.lib` is the other end.

use super::{Field, Number, Value};

/// Leads a value, the name of an attribute, and the attribute.
pub const ATTRIBUTE: &[u8] = b"@flow attribute";
/// Leads the text of a procedure. One that Singular has read as such is freed along with its first copy.
pub const PROCEDURE: &[u8] = b"@flow procedure";
/// Leads a zero polynomial that stands for the number 0 of its ring.
const ZERO: &[u8] = b"@flow zero";
/// The operator of a command that multiplies. Singular numbers operators by their character.
pub const TIMES: i64 = b'*' as i64;

/// The list of these elements, or what it stands for.
pub fn resolve(mut elements: Vec<Value>) -> Value {
    match &mut elements[..] {
        [Value::String(mark), Value::Poly(ring, zero)] if mark == ZERO && zero.is_empty() => {
            let nothing = |parameters| super::Poly::zero(parameters);
            let number = match &ring.field {
                Field::Transcendental(ring) => Number::Function(Box::new([nothing(ring), nothing(ring)])),
                Field::Algebraic(ring) => Number::Algebraic(Box::new(nothing(ring))),
                _ => Number::Small(0),
            };
            Value::Number(ring.clone(), number)
        }
        [Value::String(mark), Value::String(text)] if mark == PROCEDURE => Value::Proc(std::mem::take(text)),
        [Value::String(mark), value, Value::String(name), attribute] if mark == ATTRIBUTE => {
            if let Value::Flagged { lost_attributes, .. } = value {
                *lost_attributes = lost_attributes.saturating_sub(1);
            }
            let value = std::mem::replace(value, Value::None);
            // Weights that are all 0 are what Singular assumes anyway, and `std` attaches them to most modules.
            if matches!(attribute, Value::IntVec(weights) if weights.iter().all(|&weight| weight == 0)) {
                return value;
            }
            let name = String::from_utf8_lossy(name).into_owned();
            Value::Attributed { name, attribute: Box::new(attribute.clone()), value: Box::new(value) }
        }
        _ => Value::List(elements),
    }
}
