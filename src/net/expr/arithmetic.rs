//! Operators and functions on scalars.
//!
//! As in GPI-Space, these accept more than the type checker does, which shows in constants and in elements of containers.

use std::cmp::Ordering;
use std::num::FpCategory;

use num_bigint::BigInt;
use num_traits::{
    AsPrimitive, Float, FromPrimitive, PrimInt, Signed, ToPrimitive, WrappingAdd, WrappingMul, WrappingSub, Zero,
};

use super::operation::{Binary, Operation, Unary};
use crate::net::Value;
use crate::net::limits::{Fuel, MAX_BIGINT_BITS};

/// `Ok(None)` if the operation does not apply to the operands' type.
type Attempt<T> = Result<Option<T>, String>;

const ZERO_DIVISOR: &str = "division by zero";
const NEGATIVE_EXPONENT: &str = "negative exponent";

pub fn unary(op: Unary, x: &Value) -> Result<Value, String> {
    let result = match x {
        Value::Bool(x) if op == Unary::Not => Some(Value::Bool(!x)),
        Value::Bool(x) => convert(op, u8::from(*x))?,
        Value::Int(x) => fixed_unary(op, *x)?,
        Value::Long(x) => fixed_unary(op, *x)?,
        Value::UInt(x) => fixed_unary(op, *x)?,
        Value::ULong(x) => fixed_unary(op, *x)?,
        Value::Float(x) => real_unary(op, *x)?,
        Value::Double(x) => real_unary(op, *x)?,
        Value::BigInt(x) => big_unary(op, x)?,
        _ => None,
    };
    result.ok_or_else(|| Operation::Unary(op).refusal([x.type_name()]))
}

trait Number: Copy + ToPrimitive + AsPrimitive<i128> + AsPrimitive<f32> + AsPrimitive<f64> {}
impl<T: Copy + ToPrimitive + AsPrimitive<i128> + AsPrimitive<f32> + AsPrimitive<f64>> Number for T {}

fn convert(op: Unary, x: impl Number) -> Attempt<Value> {
    let (wide, real): (i128, f64) = (x.as_(), x.as_());
    Ok(Some(match op {
        Unary::ToInt => Value::Int(wide as i32),
        Unary::ToLong => Value::Long(wide as i64),
        Unary::ToUInt => Value::UInt(wide as u32),
        Unary::ToULong => Value::ULong(wide as u64),
        Unary::ToFloat => Value::Float(x.as_()),
        Unary::ToDouble => Value::Double(real),
        Unary::ToBigInt => {
            let number = x.to_i128().map(BigInt::from).or_else(|| BigInt::from_f64(real));
            number.ok_or_else(|| format!("{real} cannot be converted to bigint"))?.into()
        }
        _ => return Ok(None),
    }))
}

fn fixed_unary<T: PrimInt + WrappingSub + Number + Into<Value>>(op: Unary, x: T) -> Attempt<Value> {
    let signed = T::min_value() < T::zero();
    let result = match op {
        Unary::Not => !x,
        Unary::Negate | Unary::Abs if !signed => return Ok(None),
        Unary::Abs if x >= T::zero() => x,
        Unary::Negate | Unary::Abs => T::zero().wrapping_sub(&x),
        Unary::Floor | Unary::Ceil | Unary::Round => x,
        Unary::Sqrt | Unary::Log | Unary::Sin | Unary::Cos => return real_unary::<f64>(op, x.as_()),
        _ => return convert(op, x),
    };
    Ok(Some(result.into()))
}

fn real_unary<T: Float + Number + Into<Value>>(op: Unary, x: T) -> Attempt<Value> {
    let result = match op {
        Unary::Negate => -x,
        Unary::Abs => x.abs(),
        Unary::Floor => x.floor(),
        Unary::Ceil => x.ceil(),
        Unary::Round => x.round(),
        Unary::Sqrt if x < T::zero() => return Err("square root of a negative number".into()),
        Unary::Sqrt => x.sqrt(),
        Unary::Log if x <= T::zero() => return Err("logarithm of a number that is not positive".into()),
        Unary::Log => x.ln(),
        Unary::Sin => x.sin(),
        Unary::Cos => x.cos(),
        _ => return convert(op, x),
    };
    Ok(Some(result.into()))
}

fn big_unary(op: Unary, x: &BigInt) -> Attempt<Value> {
    let result = match op {
        Unary::Not => !x,
        Unary::Negate => -x,
        Unary::Abs => x.abs(),
        Unary::Floor | Unary::Ceil | Unary::Round | Unary::ToBigInt => x.clone(),
        Unary::ToInt | Unary::ToLong | Unary::ToUInt | Unary::ToULong => {
            let low = x.iter_u64_digits().next().unwrap_or(0);
            return convert(op, if x.is_negative() { low.wrapping_neg() } else { low });
        }
        _ => return real_unary(op, x.to_f64().unwrap_or(f64::NAN)),
    };
    Ok(Some(result.into()))
}

#[inline]
pub fn binary(op: Binary, a: &Value, b: &Value, fuel: &mut Fuel) -> Result<Value, String> {
    use Binary::*;
    let result = match op {
        Equal | NotEqual => equal(a, b).map(|equal| Value::Bool(equal == (op == Equal))),
        Less | LessOrEqual | Greater | GreaterOrEqual | Min | Max => order(a, b).map(|order| match (op, order) {
            (Min, Some(Ordering::Greater)) | (Max, Some(Ordering::Less)) => b.clone(),
            (Min | Max, _) => a.clone(),
            (Less, Some(order)) => order.is_lt().into(),
            (LessOrEqual, Some(order)) => order.is_le().into(),
            (Greater, Some(order)) => order.is_gt().into(),
            (_, order) => order.is_some_and(Ordering::is_ge).into(),
        }),
        _ => match (a, b) {
            (Value::Int(a), Value::Int(b)) => fixed(op, *a, *b)?,
            (Value::Long(a), Value::Long(b)) => fixed(op, *a, *b)?,
            (Value::UInt(a), Value::UInt(b)) => fixed(op, *a, *b)?,
            (Value::ULong(a), Value::ULong(b)) => fixed(op, *a, *b)?,
            (Value::Float(a), Value::Float(b)) => real(op, *a, *b)?,
            (Value::Double(a), Value::Double(b)) => real(op, *a, *b)?,
            (Value::BigInt(a), Value::BigInt(b)) => big(op, a, b, fuel)?,
            (Value::Bool(a), Value::Bool(b)) if op == And => Some((*a && *b).into()),
            (Value::Bool(a), Value::Bool(b)) if op == Or => Some((*a || *b).into()),
            (Value::Char(a), Value::Char(b)) if op == Add => Some(String::from_iter([*a, *b].map(char::from)).into()),
            (Value::String(a), Value::String(b)) if op == Add => {
                fuel.spend(a.len() + b.len())?;
                Some([&**a, &**b].concat().into())
            }
            _ => None,
        },
    };
    result.ok_or_else(|| Operation::Binary(op).refusal([a.type_name(), b.type_name()]))
}

/// The outer `None` is for operands that cannot be compared, the inner one for NaN.
fn order(a: &Value, b: &Value) -> Option<Option<Ordering>> {
    use Value::*;
    match (a, b) {
        (Float(a), Float(b)) => Some(a.partial_cmp(b)),
        (Double(a), Double(b)) => Some(a.partial_cmp(b)),
        (Bitset(_) | Bytes(_), _) => None,
        _ => exact(a, b).then(|| Some(a.cmp(b))),
    }
}

/// Whether these are scalars of one type on which `==` is defined.
fn exact(a: &Value, b: &Value) -> bool {
    use Value::*;
    matches!(
        a,
        Bool(_) | Int(_) | Long(_) | UInt(_) | ULong(_) | Char(_) | String(_) | Bitset(_) | Bytes(_) | BigInt(_)
    ) && std::mem::discriminant(a) == std::mem::discriminant(b)
}

fn equal(a: &Value, b: &Value) -> Option<bool> {
    let (Value::Struct(left), Value::Struct(right)) = (a, b) else { return exact(a, b).then(|| a == b) };
    if left.iter().map(|(name, _)| name).ne(right.iter().map(|(name, _)| name)) {
        return None;
    }
    let mut fields = left.iter().zip(right.iter()).map(|((_, left), (_, right))| equal(left, right));
    fields.find(|same| *same != Some(true)).unwrap_or(Some(true))
}

#[inline]
fn fixed<T: PrimInt + WrappingAdd + WrappingSub + WrappingMul + Into<Value>>(op: Binary, a: T, b: T) -> Attempt<Value> {
    let result = match op {
        Binary::Add => a.wrapping_add(&b),
        Binary::Subtract if T::min_value().is_zero() && a < b => {
            return Err(format!("{} - {} is negative, but unsigned", a.into(), b.into()));
        }
        Binary::Subtract => a.wrapping_sub(&b),
        Binary::Multiply => a.wrapping_mul(&b),
        Binary::Quotient | Binary::Modulo if b.is_zero() => return Err(ZERO_DIVISOR.into()),
        // Only the least value divided by -1 overflows, and it wraps to itself.
        Binary::Quotient => a.checked_div(&b).unwrap_or(a),
        Binary::Modulo => a.checked_div(&b).map_or(T::zero(), |quotient| a - quotient * b),
        Binary::Power => {
            let exponent = b.to_u64().ok_or(NEGATIVE_EXPONENT)?;
            (0..u64::BITS - exponent.leading_zeros()).rev().fold(T::one(), |power, bit| {
                let square = power.wrapping_mul(&power);
                if exponent >> bit & 1 == 1 { square.wrapping_mul(&a) } else { square }
            })
        }
        Binary::BitAnd => a & b,
        Binary::BitOr => a | b,
        _ => return Ok(None),
    };
    Ok(Some(result.into()))
}

fn real<T: Float + Into<Value>>(op: Binary, a: T, b: T) -> Attempt<Value> {
    let result = match op {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a * b,
        Binary::Divide if matches!(b.classify(), FpCategory::Zero | FpCategory::Subnormal) => {
            return Err(ZERO_DIVISOR.into());
        }
        Binary::Divide => a / b,
        Binary::RealPower => a.powf(b),
        _ => return Ok(None),
    };
    Ok(Some(result.into()))
}

fn big(op: Binary, a: &BigInt, b: &BigInt, fuel: &mut Fuel) -> Attempt<Value> {
    let too_big = || format!("a bigint would have more than the limit of {MAX_BIGINT_BITS} bits");
    let product_cost = |a: u64, b: u64| ((a / 64 + 1) * (b / 64 + 1) / 16) as usize;
    fuel.spend(((a.bits() + b.bits()) / 8) as usize)?;
    if matches!(op, Binary::Multiply | Binary::Quotient | Binary::Modulo) {
        fuel.spend(product_cost(a.bits(), b.bits()))?;
    }
    let result = match op {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a * b,
        Binary::Quotient | Binary::Modulo if b.is_zero() => return Err(ZERO_DIVISOR.into()),
        Binary::Quotient => a / b,
        Binary::Modulo => a % b,
        Binary::Power if b.is_negative() => return Err(NEGATIVE_EXPONENT.into()),
        // The powers of 0, 1 and -1 repeat.
        Binary::Power if a.bits() <= 1 => a.pow(if b.is_zero() { 0 } else { 2 - u32::from(b.bit(0)) }),
        Binary::Power => {
            let exponent = b.to_u32().ok_or_else(too_big)?;
            let bits = (a.bits() - 1) * u64::from(exponent);
            if bits > MAX_BIGINT_BITS {
                return Err(too_big());
            }
            fuel.spend(product_cost(bits, bits))?;
            a.pow(exponent)
        }
        Binary::BitAnd => a & b,
        Binary::BitOr => a | b,
        _ => return Ok(None),
    };
    if result.bits() > MAX_BIGINT_BITS { Err(too_big()) } else { Ok(Some(result.into())) }
}
