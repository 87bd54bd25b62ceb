//! The `graded` kernel as a library of transitions.

mod arguments;
mod cache;
mod control;
mod functions;
mod heap;
mod objects;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use control::Control;

use self::arguments::Arguments;
use crate::graded::Stop;
use crate::net::{Failure, FailureKind, Module, Outcome};
use crate::ssi::store;
use crate::worker::singular::Task;

#[derive(Debug, thiserror::Error)]
enum Error {
    #[error("cancelled")]
    Cancelled,
    /// Most functions turn this into a result of its own.
    #[error("the computation is too large, or its input is not homogeneous over a prime field")]
    Declined,
    /// The net does not call the function as it is meant to be called.
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Store(#[from] store::Error),
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Cancelled => Self::Cancelled,
            Stop::Declined => Self::Declined,
        }
    }
}

/// Whether a module's calls are built in, and so need no Singular process.
pub fn handles(module: &Module) -> bool {
    module.library == "graded" && module.code.is_none()
}

/// Runs one call on this thread. After `control.cancel()` it returns a failure, which the caller drops.
pub fn call(task: &Task, control: &Control) -> Outcome {
    heap::prepare();
    let proceed = || control.proceed();
    let arguments = Arguments { task, proceed: &proceed };
    let result = catch_unwind(AssertUnwindSafe(|| arguments.outputs(functions::call(&arguments)?)));
    let message = match result {
        Ok(Ok(outputs)) => return Outcome::Done(outputs),
        Ok(Err(error)) => error.to_string(),
        Err(_) => "internal error; please report it".to_owned(),
    };
    Outcome::Failed(Failure::new(FailureKind::Error, format!("graded::{}: {message}", task.module.function)))
}
