//! One warm Singular process, and the calls that it runs.
//!
//! A call is a small generated procedure followed by its arguments, all as ssi on a pipe; the results come back
//! on another. Nothing that a user wrote is ever part of the script that Singular reads. `flow_worker.lib` is the
//! other end.

mod arguments;
mod body;
mod child;
pub mod code;
mod decoder;
mod encoder;
mod find;
mod libraries;
mod output;
mod process;
mod results;
mod session;
mod signature;
mod task;
#[cfg(test)]
mod tests;

use crate::net::{Failure, FailureKind};

pub use child::Signals;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use find::find;
pub use libraries::{package, user_folders};
pub use process::Process;
pub use task::Task;

/// A failure that another try would repeat.
fn error(message: impl ToString) -> Failure {
    Failure::new(FailureKind::Error, message.to_string())
}

/// `text` as a string literal of Singular.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// Singular's generator takes a seed from 1 to 2^31 - 2.
pub fn random_seed(seed: u64) -> u32 {
    (seed % (i32::MAX as u64 - 1)) as u32 + 1
}

/// Whether `name` can stand in Singular's code as a plain name.
pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '@')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_@'".contains(c))
}
