//! What the coordinator and an agent say to each other: over pipes, one JSON value a line.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::net::{Module, Outcome, Value};

/// An agent's first line is this and its version. Every release keeps it so; what comes before is a login's chatter.
pub const GREETING: &str = "singflow agent ";
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// One try at a call. No number is used twice, so that a late answer is known for what it is.
pub type Attempt = u64;

/// The coordinator's first line.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Welcome {
    pub workers: usize,
    pub singular: PathBuf,
    /// ssi files are not safe across versions of Singular.
    pub singular_version: String,
    pub singular_path: Option<String>,
    pub working_dir: Option<PathBuf>,
    pub objects: PathBuf,
    /// A file of the run directory, and a text that it holds if the node sees the same folder.
    pub probe: (PathBuf, String),
    pub heartbeat: Duration,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Order {
    Start(Attempt, Box<Assignment>),
    Suspend(Attempt),
    Continue(Attempt),
    /// There is no answer.
    Kill(Attempt),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Assignment {
    pub module: Arc<Module>,
    pub inputs: Vec<Value>,
    /// Begins the names of the objects that the call makes.
    pub prefix: String,
    pub seed: u32,
    pub library_dirs: Vec<PathBuf>,
    pub memory_limit: Option<u64>,
    /// The process is discarded afterwards.
    pub isolated: bool,
    /// The process must be new: the last try lost its worker, and the idle ones may have gone with it.
    pub fresh: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Notice {
    /// `allowance` is the memory that suspended calls may hold.
    Ready {
        workers: usize,
        allowance: u64,
    },
    /// The node cannot serve, for this reason.
    Unfit(String),
    Ended(Attempt, Outcome),
    /// The memory that a call holds, now that it is suspended.
    Weighs(Attempt, u64),
    Heartbeat,
}

/// Appends `message` and a line break. Messages are written in one piece: `srun` delays a second piece by 40 ms.
pub fn encode(message: &impl Serialize, buffer: &mut Vec<u8>) -> std::io::Result<()> {
    serde_json::to_writer(&mut *buffer, message)?;
    buffer.push(b'\n');
    Ok(())
}
