//! What a run is started with.

use std::num::NonZeroUsize;
use std::path::PathBuf;

/// How to set up a run. The default is a journalled run on the cores that this process or its batch job may use.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Workers on each node.
    pub workers: Option<NonZeroUsize>,
    pub singular: Option<PathBuf>,
    /// A run directory to keep; otherwise a temporary one is made.
    pub run_dir: Option<PathBuf>,
    pub nodefile: Option<PathBuf>,
    /// Stay on this machine, even inside a batch job.
    pub local: bool,
    /// Bytes for each worker.
    pub memory_limit: Option<u64>,
    /// Seeds every job's engine.
    pub seed: u64,
    /// Stored in the manifest, so that `resume` can hand the run back to the command that began it.
    pub command: serde_json::Value,
    /// The pool serves a Singular session: it leaves signals alone, and without `run_dir` it keeps no journal.
    pub embedded: bool,
    /// No call is expected, so Singular is not started in advance and need not be installed.
    pub cold: bool,
}
