//! A call that a worker executes, and what comes of it.

use serde::{Deserialize, Serialize};

use super::{Type, Value};

/// A procedure and the ports of the transition that calls it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Module {
    pub library: String,
    pub function: String,
    /// A Singular procedure body, to be used instead of the library's procedure.
    pub code: Option<String>,
    /// The output port that takes the first result.
    pub result: Option<String>,
    /// The ports listed in parentheses, inputs and outputs alike.
    pub arguments: Vec<String>,
    pub inputs: Vec<Port>,
    /// All outputs of the transition, but for the port named by `singflow.on_failure`.
    pub outputs: Vec<Port>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Port {
    pub name: String,
    pub ty: Type,
    /// The place's type, when the port has a `connect-out-many`.
    pub element: Option<Type>,
}

/// How a call ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    /// A value for each of [`Module::outputs`]; `None` passes the input of that name through.
    Done(Vec<Option<Value>>),
    Failed(Failure),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    pub kind: FailureKind,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FailureKind {
    /// The procedure raised an error, or returned something unfit.
    Error,
    Time,
    Memory,
    /// The worker was lost.
    Crash,
}

impl FailureKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Time => "time",
            Self::Memory => "memory",
            Self::Crash => "crash",
        }
    }
}

impl Failure {
    pub fn new(kind: FailureKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// The token for a `singflow.on_failure` port of type `ty`.
    pub fn token(&self, ty: &Type) -> Value {
        let message = Value::from(self.message.as_str());
        match ty {
            Type::Struct(..) => Value::record([("kind", self.kind.name().into()), ("message", message)]),
            _ => message,
        }
    }
}
