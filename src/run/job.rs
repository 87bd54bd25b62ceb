//! A net with its inputs, and how it ends.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::net::{Value, Workflow};

/// Jobs are numbered from 0 in the order of submission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct JobId(pub usize);

/// The tokens on each output port of a net.
pub type Outputs = crate::engine::Outputs;

#[derive(Clone)]
pub struct Job {
    pub label: String,
    /// Jobs that share the `Arc` share the copy of the net in the run directory.
    pub workflow: Arc<Workflow>,
    pub inputs: Vec<(String, Value)>,
    /// The job's clock stands still while all its calls wait behind other jobs.
    pub timeout: Option<Duration>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct JobEnd {
    pub id: JobId,
    pub label: String,
    pub result: Ending,
    /// On the job's clock, over all sessions of the run.
    pub seconds: f64,
    pub firings: u64,
    /// The firings that ran on a worker, cancelled ones included.
    pub calls: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Finished(Outputs),
    /// The inputs do not fit the net's ports.
    Refused(String),
    /// The message names the transition.
    Failed(String),
    TimedOut,
    /// By [`super::Run::cancel`].
    Cancelled,
}

/// The state of a run, for showing progress.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    pub elapsed: Duration,
    /// Calls that have ended.
    pub done: u64,
    pub running: u64,
    /// Calls that are queued or suspended.
    pub waiting: u64,
    pub busy: usize,
    pub workers: usize,
    pub jobs_done: usize,
    pub jobs: usize,
    /// The tokens counted under each `singflow.doubt` label, over all jobs.
    pub doubts: Vec<(Arc<str>, u64)>,
}
