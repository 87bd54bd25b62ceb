//! What the engine asks of its driver, and how it fails.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::net::{Failure, Module, Value};

/// Calls are numbered from 0, in the order in which one engine starts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct CallId(pub u64);

/// A firing that gets worker time in proportion to its share among its siblings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lane {
    /// Unique within one engine, and larger for a younger lane.
    pub id: u64,
    /// Positive and finite.
    pub share: f64,
}

/// A firing of a module, for a worker to execute.
#[derive(Clone, Debug)]
pub struct Call {
    pub id: CallId,
    /// The transition's name, after those of the subnets around it: `outer/inner/name`.
    pub transition: Arc<str>,
    pub module: Arc<Module>,
    /// A value for each of the module's inputs.
    pub inputs: Vec<Value>,
    /// Waiting calls of lower rank start first.
    pub rank: i64,
    /// Outermost first.
    pub lanes: Vec<Lane>,
    pub time_budget: Option<Duration>,
    /// In bytes.
    pub memory_budget: Option<u64>,
    /// Extra attempts after losing a worker.
    pub retries: u64,
    /// Whether the process is to be discarded afterwards.
    pub isolated: bool,
    /// The last to complete of the calls that the inputs stem from.
    pub cause: Option<CallId>,
}

#[derive(Clone, Debug)]
pub enum Action {
    Start(Call),
    Cancel(CallId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// A transition is enabled.
    Firing,
    /// Nothing can happen until a call completes.
    Waiting,
    Finished,
}

/// A failure that no `singflow.on_failure` port received.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("transition `{transition}` failed: {failure}")]
pub struct RunError {
    pub transition: Arc<str>,
    pub failure: Failure,
}

/// The tokens that a net was given do not fit its input ports.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum InputError {
    #[error("the net has no input port `{port}`; it has {known}")]
    UnknownPort { port: String, known: String },
    #[error("the port `{port}` takes `{expected}`, but {value} is of type `{found}`")]
    WrongType { port: String, expected: String, found: String, value: String },
}
