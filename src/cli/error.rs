//! How a command fails.

use std::fmt::Display;
use std::process::ExitCode;

/// The exit status of a run that failed.
pub const FAILED: u8 = 1;
/// The exit status for bad usage, input or net.
pub const BAD_INPUT: u8 = 2;
/// The exit status when `--timeout` ran out.
pub const UNDECIDED: u8 = 3;

/// A message for the user, which the frame prints after `error: `, and the exit status that goes with it.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    status: u8,
    message: String,
}

impl Error {
    /// The run failed.
    pub fn failed(message: impl Display) -> Self {
        Self { status: FAILED, message: message.to_string() }
    }

    /// Bad usage, input or net.
    pub fn input(message: impl Display) -> Self {
        Self { status: BAD_INPUT, message: message.to_string() }
    }

    pub fn interrupted(signal: i32) -> Self {
        Self { status: 128 + signal as u8, message: format!("stopped by signal {signal}") }
    }

    /// The reader of standard output has gone: end as SIGPIPE would, but after cleaning up.
    pub fn closed_pipe() -> Self {
        Self { status: 128 + libc::SIGPIPE as u8, message: String::new() }
    }

    /// Tells the user, and gives the exit status.
    pub fn report(&self) -> ExitCode {
        if !self.message.is_empty() {
            super::console::error(&self.message);
        }
        ExitCode::from(self.status)
    }
}
