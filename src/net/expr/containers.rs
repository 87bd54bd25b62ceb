//! The functions on lists, sets, maps and bitsets. A container that nobody else holds is changed in place.

use std::mem::take;
use std::sync::Arc;

use super::operation::{Container, Operation};
use crate::net::limits::{Fuel, MAX_NESTING};
use crate::net::{Bitset, Value};

pub fn too_deep() -> String {
    format!("a value is nested more than {MAX_NESTING} deep")
}

/// Checks that `value` may lie within `depth` containers.
fn check_element(value: &Value, depth: usize, fuel: &mut Fuel) -> Result<(), String> {
    match value {
        Value::List(_) | Value::Set(_) | Value::Map(_) | Value::Struct(_) if depth >= MAX_NESTING => Err(too_deep()),
        Value::List(_) | Value::Set(_) | Value::Map(_) | Value::Struct(_) => value.parts().try_for_each(|part| {
            fuel.spend(size_of::<Value>())?;
            check_element(part, depth + 1, fuel)
        }),
        _ => Ok(()),
    }
}

/// Pays for the copy that changing a shared container takes.
fn pay_for_copy(container: &Value, fuel: &mut Fuel) -> Result<(), String> {
    let (holders, bytes) = match container {
        Value::List(list) => (Arc::strong_count(list), list.len() * size_of::<Value>()),
        Value::Set(set) => (Arc::strong_count(set), set.len() * size_of::<Value>()),
        Value::Map(map) => (Arc::strong_count(map), map.len() * 2 * size_of::<Value>()),
        Value::Bitset(bits) => (Arc::strong_count(bits), bits.0.len() * 8),
        _ => return Ok(()),
    };
    if holders > 1 { fuel.spend(bytes) } else { Ok(()) }
}

/// Leaves the result in the first operand.
pub fn apply(op: Container, operands: &mut [Value], fuel: &mut Fuel) -> Result<(), String> {
    use Container::*;
    if matches!(op, StackPush | SetInsert | MapAssign) {
        operands[1..].iter().try_for_each(|element| check_element(element, 1, fuel))?;
    }
    if let Some(answer) = query(op, operands, fuel)? {
        operands[0] = answer;
        return Ok(());
    }
    pay_for_copy(&operands[0], fuel)?;
    match (op, operands) {
        (StackPush, [Value::List(list), element]) => Arc::make_mut(list).push(take(element)),
        (StackPop, [Value::List(list)]) => drop(Arc::make_mut(list).pop().ok_or_else(|| empty(op, "list"))?),
        (StackJoin, [Value::List(list), Value::List(tail)]) => {
            fuel.spend(tail.len() * size_of::<Value>())?;
            Arc::make_mut(list).extend(tail.iter().cloned());
        }
        (SetInsert, [Value::Set(set), element]) => drop(Arc::make_mut(set).insert(take(element))),
        (SetErase, [Value::Set(set), element]) => drop(Arc::make_mut(set).remove(element)),
        (SetPop, [Value::Set(set)]) => drop(Arc::make_mut(set).pop_first().ok_or_else(|| empty(op, "set"))?),
        (MapAssign, [Value::Map(map), key, value]) => drop(Arc::make_mut(map).insert(take(key), take(value))),
        (MapUnassign, [Value::Map(map), key]) => drop(Arc::make_mut(map).remove(key)),
        (BitsetInsert, [Value::Bitset(bits), Value::ULong(member)]) => {
            fuel.spend(((*member / 8) as usize).saturating_sub(bits.0.len() * 8))?;
            Arc::make_mut(bits).insert(*member);
        }
        (BitsetDelete, [Value::Bitset(bits), Value::ULong(member)]) => Arc::make_mut(bits).remove(*member),
        (_, operands) => return Err(Operation::Container(op).refusal(operands.iter().map(Value::type_name))),
    }
    Ok(())
}

fn empty(op: Container, kind: &str) -> String {
    format!("`{}` of an empty {kind}", Operation::Container(op).name())
}

/// The functions that change nothing.
fn query(op: Container, operands: &[Value], fuel: &mut Fuel) -> Result<Option<Value>, String> {
    use Container::*;
    if matches!(op, BitsetCount | BitsetOr | BitsetAnd | BitsetXor | BitsetToHex) {
        let words = operands.iter().map(|operand| if let Value::Bitset(bits) = operand { bits.0.len() } else { 0 });
        fuel.spend(17 * words.sum::<usize>())?;
    }
    Ok(Some(match (op, operands) {
        (StackTop, [Value::List(list)]) => list.last().ok_or_else(|| empty(op, "list"))?.clone(),
        (StackEmpty, [Value::List(list)]) => list.is_empty().into(),
        (StackSize, [Value::List(list)]) => Value::ULong(list.len() as u64),
        (SetTop, [Value::Set(set)]) => set.first().ok_or_else(|| empty(op, "set"))?.clone(),
        (SetIsElement, [Value::Set(set), element]) => set.contains(element).into(),
        (SetEmpty, [Value::Set(set)]) => set.is_empty().into(),
        (SetSize, [Value::Set(set)]) => Value::ULong(set.len() as u64),
        (SetIsSubset, [Value::Set(part), Value::Set(whole)]) => part.is_subset(whole).into(),
        (MapGet, [Value::Map(map), key]) => {
            map.get(key).ok_or_else(|| format!("`map_get_assignment`: the map has no key {}", key.brief()))?.clone()
        }
        (MapIsAssigned, [Value::Map(map), key]) => map.contains_key(key).into(),
        (MapEmpty, [Value::Map(map)]) => map.is_empty().into(),
        (MapSize, [Value::Map(map)]) => Value::ULong(map.len() as u64),
        (BitsetIsElement, [Value::Bitset(bits), Value::ULong(member)]) => bits.contains(*member).into(),
        (BitsetCount, [Value::Bitset(bits)]) => bits.count().into(),
        (BitsetOr, [Value::Bitset(a), Value::Bitset(b)]) => a.combine(b, |a, b| a | b).into(),
        (BitsetAnd, [Value::Bitset(a), Value::Bitset(b)]) => a.combine(b, |a, b| a & b).into(),
        (BitsetXor, [Value::Bitset(a), Value::Bitset(b)]) => a.combine(b, |a, b| a ^ b).into(),
        (BitsetToHex, [Value::Bitset(bits)]) => bits.to_hex().into(),
        (BitsetFromHex, [text @ Value::String(digits)]) => {
            fuel.spend(digits.len())?;
            Bitset::from_hex(digits).ok_or_else(|| format!("`bitset_fromhex`: {} is malformed", text.brief()))?.into()
        }
        _ => return Ok(None),
    }))
}
