//! One warm Singular process, and the calls that it runs.

mod find;
mod task;

use std::path::Path;

use crate::net::{Failure, FailureKind, Outcome, Port, Value};

pub use find::{NotFound, find};
pub use task::Task;

/// A worker. Dropping it kills it, with its children.
pub struct Process;

/// Suspends and resumes a [`Process`] while a call borrows it.
#[derive(Clone)]
pub struct Signals;

impl Signals {
    pub fn suspend(&self) {}
    pub fn resume(&self) {}
    pub fn pid(&self) -> u32 {
        0
    }
}

impl Process {
    pub fn start(_singular: &Path) -> std::io::Result<Self> {
        Ok(Self)
    }
    pub fn signals(&self) -> Signals {
        Signals
    }
    pub fn pid(&self) -> u32 {
        0
    }
    pub fn is_reusable(&self) -> bool {
        false
    }
    pub async fn version(&mut self) -> Result<String, Failure> {
        Err(Failure::new(FailureKind::Error, "not landed yet"))
    }
    pub async fn call(&mut self, _task: &Task) -> Outcome {
        Outcome::Failed(Failure::new(FailureKind::Error, "not landed yet"))
    }
}

/// The token for `port` that `file`, an ssi file or a Singular script, holds.
pub async fn import(
    _singular: &Path,
    _file: &Path,
    _port: &Port,
    _objects: &Path,
    _prefix: &str,
) -> Result<Value, Failure> {
    Err(Failure::new(FailureKind::Error, "not landed yet"))
}
