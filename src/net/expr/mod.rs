//! The expression language: parsed to postfix code, checked, and run on a stack machine.

mod arithmetic;
mod check;
mod compile;
mod containers;
mod inferred;
mod literal;
mod liveness;
mod machine;
mod operation;
mod parse;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::sync::Arc;

pub(super) use compile::Compiler;
pub(super) use literal::identifier;
use machine::Op;
use operation::{Binary, Operation};

use super::Value;
use super::limits::Fuel;

/// Why a value could not be computed or read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct EvalError(pub String);

/// Why a text does not compile, and at which byte.
#[derive(Debug)]
pub(super) struct Fault {
    pub offset: usize,
    pub message: String,
}

impl Fault {
    fn at_start(message: String) -> Self {
        Self { offset: 0, message }
    }

    fn stopped(text: &str, error: nom::Err<literal::Stop>) -> Self {
        match error {
            nom::Err::Failure(stop) => Self { offset: text.len() - stop.rest.len(), message: stop.message },
            _ => Self::at_start("syntax error".into()),
        }
    }
}

/// A guard or property: computes one value and leaves the inputs alone.
#[derive(Clone, Debug)]
pub struct Expression {
    code: Arc<[Op]>,
    reads: Arc<[usize]>,
    /// The number of variables, if any is assigned to.
    scratch: Option<usize>,
    text: Arc<str>,
}

impl Expression {
    fn new(code: Vec<Op>, inputs: usize, slots: usize, text: Arc<str>) -> Self {
        let mentioned = code.iter().filter_map(|op| match op {
            Op::Load(path) | Op::Store(path) if path.slot < inputs => Some(path.slot),
            _ => None,
        });
        let reads = mentioned.collect::<std::collections::BTreeSet<_>>().into_iter().collect();
        let scratch = code.iter().any(|op| matches!(op, Op::Store(_))).then_some(slots);
        Self { code: code.into(), reads, scratch, text }
    }

    pub(super) fn constant(value: Value) -> Self {
        let text = value.brief().into();
        Self::new(vec![Op::Constant(value)], 0, 0, text)
    }

    /// `inputs` has an entry for each input of the transition; only those in `reads` matter.
    pub fn eval(&self, inputs: &[Value]) -> Result<Value, EvalError> {
        thread_local! {
            static STACK: RefCell<Vec<Value>> = const { RefCell::new(Vec::new()) };
        }
        STACK.with_borrow_mut(|stack| {
            if let Some(slots) = self.scratch {
                stack.extend_from_slice(inputs);
                stack.resize(slots, Value::Control);
            }
            let shared = self.scratch.is_none().then_some(inputs);
            let result = machine::run(&self.code, shared, stack, &mut Fuel::default());
            let value = stack.pop().unwrap_or_default();
            stack.clear();
            result.map(|()| value).map_err(EvalError)
        })
    }

    /// Evaluates a guard.
    pub fn holds(&self, inputs: &[Value]) -> Result<bool, EvalError> {
        match self.eval(inputs)? {
            Value::Bool(holds) => Ok(holds),
            other => Err(EvalError(format!("the condition is {}, not a bool", other.brief()))),
        }
    }

    /// The indices of the inputs that are mentioned, ascending.
    pub fn reads(&self) -> &[usize] {
        &self.reads
    }

    /// The source text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The operands of the outermost operator, each with the text of the whole.
    ///
    /// An expression that assigns, or is very long, stays whole; so a caller may recurse.
    pub fn split(&self) -> Option<(Self, Split, Self)> {
        const LONGEST: usize = 1024;
        if self.code.len() > LONGEST || self.code.iter().any(|op| matches!(op, Op::Store(_) | Op::Discard)) {
            return None;
        }
        let (last, operands) = self.code.split_last()?;
        let (Op::Logic(op) | Op::Apply(Operation::Binary(op))) = last else { return None };
        let split = match op {
            Binary::And => Split::And,
            Binary::Or => Split::Or,
            Binary::Equal => Split::Eq,
            Binary::Less => Split::Lt,
            Binary::LessOrEqual => Split::Le,
            Binary::Greater => Split::Gt,
            Binary::GreaterOrEqual => Split::Ge,
            _ => return None,
        };
        // The right operand is the shortest tail that leaves one value.
        let mut height = 0;
        let right = operands.iter().rposition(|op| {
            height += op.growth();
            height == 1
        })?;
        let left = right - usize::from(matches!(last, Op::Logic(_)));
        let part = |code: &[Op]| Self::new(code.into(), usize::MAX, 0, self.text.clone());
        Some((part(&operands[..left]), split, part(&operands[right..])))
    }
}

/// Expressions are equal if they compute in the same way, however they are spelled.
impl PartialEq for Expression {
    fn eq(&self, other: &Self) -> bool {
        self.code == other.code
    }
}

/// The operators at which [`Expression::split`] splits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Split {
    And,
    Or,
    Eq,
    Lt,
    Le,
    Gt,
    Ge,
}

/// The statements of an `expression` body. The default has none.
#[derive(Clone, Debug, Default)]
pub struct Program {
    code: Arc<[Op]>,
    slots: usize,
    text: Arc<str>,
}

impl Program {
    /// `frame` holds exactly the inputs. Afterwards each output is in `frame[output.slot]`.
    #[inline]
    pub fn run(&self, frame: &mut Vec<Value>) -> Result<(), EvalError> {
        frame.resize(self.slots.max(frame.len()), Value::Control);
        machine::run(&self.code, None, frame, &mut Fuel::default()).map_err(EvalError)
    }

    /// The source text.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// Reads a literal, as given to `--put`.
pub fn parse_value(text: &str) -> Result<Value, EvalError> {
    let parsed = literal::signed(text, 0).and_then(|(rest, value)| match literal::blank(rest)?.0 {
        "" => Ok(value),
        rest => Err(literal::expected(rest, "the end of the literal")),
    });
    parsed.map_err(|error| EvalError(Fault::stopped(text, error).message))
}
