//! A call, as a worker receives it.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::net::{Module, Value};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Task {
    pub module: Arc<Module>,
    /// A value for each of [`Module::inputs`].
    pub inputs: Vec<Value>,
    /// The folder of the objects.
    pub objects: PathBuf,
    /// Unique to this attempt at the call. Its new objects are named `PREFIX-0`, `PREFIX-1` and so on.
    pub prefix: String,
    /// Of Singular's `random`. Every attempt at a call has the same, so that a retry gives the same result.
    pub seed: u32,
    /// Where libraries are looked for, before Singular's own path.
    pub library_dirs: Vec<PathBuf>,
    /// A bound on the address space, in bytes.
    pub memory_limit: Option<u64>,
}
