//! The expression language.

use super::Value;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct EvalError(pub String);

/// A guard or property: computes one value and leaves the inputs alone.
#[derive(Clone, Debug)]
pub struct Expression {}

impl Expression {
    /// `inputs` has an entry for each input of the transition; only those in `reads` matter.
    pub fn eval(&self, _inputs: &[Value]) -> Result<Value, EvalError> {
        unimplemented!()
    }

    /// Evaluates a guard.
    pub fn holds(&self, _inputs: &[Value]) -> Result<bool, EvalError> {
        unimplemented!()
    }

    /// The indices of the inputs that are mentioned, ascending.
    pub fn reads(&self) -> &[usize] {
        unimplemented!()
    }

    /// The source text.
    pub fn text(&self) -> &str {
        unimplemented!()
    }
}

/// The statements of an `expression` body.
#[derive(Clone, Debug)]
pub struct Program {}

impl Program {
    /// `frame` holds exactly the inputs. Afterwards each output is in `frame[output.slot]`.
    pub fn run(&self, _frame: &mut Vec<Value>) -> Result<(), EvalError> {
        unimplemented!()
    }

    /// The source text.
    pub fn text(&self) -> &str {
        unimplemented!()
    }
}

/// Reads a literal, as given to `--put`.
pub fn parse_value(_text: &str) -> Result<Value, EvalError> {
    unimplemented!()
}
