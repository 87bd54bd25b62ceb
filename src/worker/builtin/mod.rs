//! The `graded` kernel as a library of transitions.

mod control;

pub use control::Control;

use crate::net::{Failure, FailureKind, Module, Outcome};
use crate::worker::singular::Task;

/// Whether a module's calls are built in, and so need no Singular process.
pub fn handles(module: &Module) -> bool {
    &*module.library == "graded"
}

/// Runs one call on this thread. After `control.cancel()` it returns a failure, which the caller drops.
pub fn call(task: &Task, control: &Control) -> Outcome {
    let message = if control.proceed() {
        format!("the library `graded` has no function `{}`", task.module.function)
    } else {
        "cancelled".to_owned()
    };
    Outcome::Failed(Failure { kind: FailureKind::Error, message })
}
