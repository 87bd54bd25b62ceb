//! Type inference: runs the code on types instead of values.

use std::rc::Rc;
use std::sync::Arc;

use super::Fault;
use super::inferred::Inferred::{self, Any, List, Map, Nothing, Record, Scalar, Set, Union};
use super::machine::{Op, Path};
use super::operation::{Binary, Container, Operation, Unary};
use super::parse::Located;
use crate::net::Type;
use crate::net::limits::Fuel;

const BOOL: Inferred = Scalar(Type::Bool);
const SIZE: Inferred = Scalar(Type::ULong);
const BITSET: Inferred = Scalar(Type::Bitset);

/// The type of the code's result. `variables` has an entry for each of `names`, and `None` is unbound.
pub fn infer(
    code: &Located,
    names: &[Arc<str>],
    variables: &mut [Option<Inferred>],
    fuel: &mut Fuel,
) -> Result<Inferred, Fault> {
    let mut stack = Vec::new();
    for (op, offset) in code {
        step(op, &mut stack, names, variables, fuel).map_err(|message| Fault { offset: *offset, message })?;
    }
    Ok(stack.pop().unwrap_or(Nothing))
}

fn step(
    op: &Op,
    stack: &mut Vec<Inferred>,
    names: &[Arc<str>],
    variables: &mut [Option<Inferred>],
    fuel: &mut Fuel,
) -> Result<(), String> {
    let spell = |path: &Path| format!("`${{{}}}`", [&[names[path.slot].clone()], &*path.fields].concat().join("."));
    let result = match op {
        Op::Constant(value) => Inferred::of_value(value),
        Op::Load(path) | Op::Take(path) => {
            let root = variables[path.slot].as_ref().ok_or_else(|| format!("unbound variable {}", spell(path)))?;
            read(root, &path.fields).map_err(|cause| format!("cannot read {}: {cause}", spell(path)))?
        }
        Op::Store(path) | Op::Move(path) => {
            let value = stack.pop().unwrap_or(Nothing);
            let root = variables[path.slot].get_or_insert(Nothing);
            write(root, &path.fields, &value).map_err(|cause| format!("cannot assign to {}: {cause}", spell(path)))?;
            root.check_size(fuel)?;
            value
        }
        Op::Discard => {
            stack.pop();
            return Ok(());
        }
        Op::Skip { .. } => return Ok(()),
        Op::Logic(op) => apply(Operation::Binary(*op), stack)?,
        Op::Apply(operation) => apply(*operation, stack)?,
    };
    result.check_size(fuel)?;
    stack.push(result);
    Ok(())
}

fn read(root: &Inferred, path: &[Arc<str>]) -> Result<Inferred, String> {
    let Some((name, rest)) = path.split_first() else { return Ok(root.clone()) };
    let field = match root {
        Any | Union => return Ok(Any),
        Record(fields) => fields.iter().find(|(known, _)| known == name),
        _ => None,
    };
    read(&field.ok_or_else(|| format!("{root} has no field `{name}`"))?.1, rest)
}

/// `Nothing` stands for a variable or field that is just being created.
fn write(target: &mut Inferred, path: &[Arc<str>], value: &Inferred) -> Result<(), String> {
    match (&mut *target, path) {
        (Nothing, []) => *target = value.clone(),
        (_, []) => *target = target.assign(value).ok_or_else(|| format!("its type is {target}, not {value}"))?,
        (Nothing, _) => {
            *target = Record(Rc::default());
            write(target, path, value)?;
        }
        (Any | Union, _) => {}
        (Record(fields), [name, rest @ ..]) => {
            let fields = Rc::make_mut(fields);
            if fields.iter().all(|(known, _)| known != name) {
                fields.push((name.clone(), Nothing));
            }
            fields
                .iter_mut()
                .filter(|(known, _)| known == name)
                .try_for_each(|(_, field)| write(field, rest, value))?;
        }
        (_, [name, ..]) => return Err(format!("{target} has no field `{name}`")),
    }
    Ok(())
}

fn apply(operation: Operation, stack: &mut Vec<Inferred>) -> Result<Inferred, String> {
    let operands = stack.split_off(stack.len() - operation.arity());
    let result = match operation {
        Operation::Unary(op) => unary(op, &operands[0]),
        Operation::Binary(op) => binary(op, &operands[0], &operands[1]),
        Operation::Container(op) => container(op, &operands),
    };
    result.ok_or_else(|| operation.refusal(operands))
}

fn integer(ty: &Inferred) -> bool {
    matches!(ty, Any | Scalar(Type::Int | Type::Long | Type::UInt | Type::ULong | Type::BigInt))
}

fn real(ty: &Inferred) -> bool {
    matches!(ty, Any | Scalar(Type::Float | Type::Double))
}

fn number(ty: &Inferred) -> bool {
    integer(ty) || real(ty)
}

fn unary(op: Unary, x: &Inferred) -> Option<Inferred> {
    use Unary::*;
    let converted = match op {
        Not => return (*x == BOOL).then_some(BOOL),
        Negate | Abs => return (number(x) && !matches!(x, Scalar(Type::UInt | Type::ULong))).then(|| x.clone()),
        Floor | Ceil | Round => return number(x).then(|| x.clone()),
        Sqrt | Log | Sin | Cos => return real(x).then(|| x.clone()),
        ToInt => Type::Int,
        ToLong => Type::Long,
        ToUInt => Type::UInt,
        ToULong => Type::ULong,
        ToBigInt => Type::BigInt,
        ToFloat => Type::Float,
        ToDouble => Type::Double,
    };
    number(x).then_some(Scalar(converted))
}

fn binary(op: Binary, a: &Inferred, b: &Inferred) -> Option<Inferred> {
    use Binary::*;
    let ty = match (a, b) {
        (Any, known) | (known, Any) => known,
        (Union, _) | (_, Union) => return None,
        _ => a.assign(b).map(|_| a)?,
    };
    let fits = match op {
        And | Or => return (*a == BOOL && *b == BOOL).then_some(BOOL),
        Equal | NotEqual => return (!matches!(ty, Scalar(Type::Object(_)))).then_some(BOOL),
        Less | LessOrEqual | Greater | GreaterOrEqual => {
            return (number(ty) || matches!(ty, Scalar(Type::Bool | Type::Char | Type::String))).then_some(BOOL);
        }
        Power | Modulo | Quotient | BitAnd | BitOr => integer(ty),
        RealPower | Divide => real(ty),
        Add => number(ty) || *ty == Scalar(Type::String),
        Subtract | Multiply | Min | Max => number(ty),
    };
    fits.then(|| ty.clone())
}

fn container(op: Container, operands: &[Inferred]) -> Option<Inferred> {
    use Container::*;
    Some(match (op, operands) {
        (StackPush, [List(old), new]) => List(old.union(new).into()),
        (StackJoin, [List(old), List(new)]) => List(old.union(new).into()),
        (SetInsert, [Set(old), new]) => Set(old.union(new).into()),
        (MapAssign, [Map(old), _, new]) => Map(old.union(new).into()),
        (StackTop, [List(element)]) | (SetTop, [Set(element)]) | (MapGet, [Map(element), _]) => {
            if **element == Nothing { Any } else { (**element).clone() }
        }
        (StackPop, [same @ List(_)]) | (SetPop | SetErase, [same @ Set(_), ..]) | (MapUnassign, [same @ Map(_), _]) => {
            same.clone()
        }
        (StackEmpty, [List(_)])
        | (SetEmpty | SetIsElement, [Set(_), ..])
        | (SetIsSubset, [Set(_), Set(_)])
        | (MapEmpty | MapIsAssigned, [Map(_), ..])
        | (BitsetIsElement, [Scalar(Type::Bitset), Any | Scalar(Type::ULong)]) => BOOL,
        (StackSize, [List(_)]) | (SetSize, [Set(_)]) | (MapSize, [Map(_)]) | (BitsetCount, [Scalar(Type::Bitset)]) => {
            SIZE
        }
        (BitsetInsert | BitsetDelete, [Scalar(Type::Bitset), Any | Scalar(Type::ULong)])
        | (BitsetOr | BitsetAnd | BitsetXor, [Scalar(Type::Bitset), Scalar(Type::Bitset)])
        | (BitsetFromHex, [Any | Scalar(Type::String)]) => BITSET,
        (BitsetToHex, [Scalar(Type::Bitset)]) => Scalar(Type::String),
        _ => return None,
    })
}
