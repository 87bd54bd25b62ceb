//! The stack machine that runs expressions. Its code is flat, so a long expression needs no deep recursion.

use std::sync::Arc;

use super::operation::{Binary, Operation};
use super::{arithmetic, containers};
use crate::net::Value;
use crate::net::limits::{Fuel, MAX_NESTING};

/// A variable, or a field within it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    /// For an input, its index.
    pub slot: usize,
    pub fields: Box<[Arc<str>]>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    Constant(Value),
    Load(Path),
    /// The last use of a value: moves it out, so that it can be changed in place.
    Take(Path),
    /// Assigns the top of the stack and leaves it there.
    Store(Path),
    /// `Store` and `Discard` in one.
    Move(Path),
    Discard,
    /// Stands between the operands of `&&` or `||`. If the left one decides, jumps past the matching `Logic`.
    Skip {
        when: bool,
        over: usize,
    },
    /// Ends `&&` or `||`.
    Logic(Binary),
    Apply(Operation),
}

impl Op {
    /// By how many values the stack grows.
    pub fn growth(&self) -> isize {
        match self {
            Self::Constant(_) | Self::Load(_) | Self::Take(_) => 1,
            Self::Store(_) | Self::Skip { .. } => 0,
            Self::Move(_) | Self::Discard | Self::Logic(_) => -1,
            Self::Apply(operation) => 1 - operation.arity() as isize,
        }
    }
}

impl Path {
    #[inline]
    fn read<'v>(&self, variables: &'v [Value]) -> Result<&'v Value, String> {
        let root = &variables[self.slot];
        let field = self.fields.iter().try_fold(root, |value, name| value.field(name));
        field.ok_or_else(|| format!("{} has no field `{}`", root.brief(), self.fields.join(".")))
    }

    /// Creates the fields that are missing. A variable or field not yet assigned holds `[]`.
    #[inline]
    fn reach<'v>(&self, variables: &'v mut [Value]) -> Result<&'v mut Value, String> {
        let mut value = &mut variables[self.slot];
        for name in &self.fields {
            if matches!(value, Value::Control) {
                *value = Value::Struct(Arc::default());
            }
            let fields = match value {
                Value::Struct(fields) => Arc::make_mut(fields),
                other => return Err(format!("{} is not a record, and has no field `{name}`", other.brief())),
            };
            let index = fields.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
                fields.push((name.clone(), Value::Control));
                fields.len() - 1
            });
            value = &mut fields[index].1;
        }
        Ok(value)
    }

    #[inline]
    fn write(&self, variables: &mut [Value], value: Value, fuel: &mut Fuel) -> Result<(), String> {
        if !self.fields.is_empty() {
            check_records(&value, self.fields.len(), fuel)?;
        }
        *self.reach(variables)? = value;
        Ok(())
    }
}

/// Bounds the nesting of records. Containers are not entered: that would make each assignment of one linear.
fn check_records(value: &Value, depth: usize, fuel: &mut Fuel) -> Result<(), String> {
    let Value::Struct(fields) = value else { return Ok(()) };
    if depth >= MAX_NESTING {
        return Err(containers::too_deep());
    }
    fuel.spend(fields.len() * size_of::<Value>())?;
    fields.iter().try_for_each(|(_, field)| check_records(field, depth + 1, fuel))
}

/// Replaces the operands on top of `stack` by the result.
#[inline]
pub fn apply(operation: Operation, stack: &mut Vec<Value>, fuel: &mut Fuel) -> Result<(), String> {
    let first = stack.len() - operation.arity();
    let operands = &mut stack[first..];
    match operation {
        Operation::Unary(op) => operands[0] = arithmetic::unary(op, &operands[0])?,
        Operation::Binary(op) => operands[0] = arithmetic::binary(op, &operands[0], &operands[1], fuel)?,
        Operation::Container(op) => containers::apply(op, operands, fuel)?,
    }
    stack.truncate(first + 1);
    Ok(())
}

/// Runs `code`, with its stack on top of `frame`. The variables are `shared` if given, else the start of `frame`.
pub fn run(code: &[Op], shared: Option<&[Value]>, frame: &mut Vec<Value>, fuel: &mut Fuel) -> Result<(), String> {
    let mut next = 0;
    while let Some(op) = code.get(next) {
        next += 1;
        match op {
            Op::Constant(value) => frame.push(value.clone()),
            Op::Load(path) => frame.push(path.read(shared.unwrap_or(frame))?.clone()),
            Op::Take(path) => {
                let value = match path.read(frame)? {
                    Value::List(_) | Value::Set(_) | Value::Map(_) | Value::Struct(_) | Value::Bitset(_) => {
                        std::mem::take(path.reach(frame)?)
                    }
                    scalar => scalar.clone(),
                };
                frame.push(value);
            }
            Op::Store(path) => {
                let value = frame[frame.len() - 1].clone();
                path.write(frame, value, fuel)?;
            }
            Op::Move(path) => {
                let value = frame.pop().unwrap_or_default();
                path.write(frame, value, fuel)?;
            }
            Op::Discard => drop(frame.pop()),
            Op::Skip { when, over } => {
                if matches!(frame.last(), Some(Value::Bool(left)) if left == when) {
                    next += over;
                }
            }
            Op::Logic(op) => apply(Operation::Binary(*op), frame, fuel)?,
            Op::Apply(operation) => apply(*operation, frame, fuel)?,
        }
    }
    Ok(())
}
