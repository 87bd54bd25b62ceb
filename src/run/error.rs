//! What stops a whole run, as opposed to one job.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// An option, a file or the run directory that the user named is unfit.
    #[error("{0}")]
    Usage(String),
    #[error("stopped by signal {0}")]
    Interrupted(i32),
    #[error("cannot write {path}: {source}")]
    Storage { path: PathBuf, source: io::Error },
    /// The journal or a token's file is not what was written.
    #[error("{0}")]
    Damaged(String),
    /// A node could not be started, or all nodes are lost.
    #[error("{0}")]
    Nodes(String),
}

impl Error {
    /// For `map_err` on an attempt to write `path`.
    pub(super) fn writing(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Storage { path: path.to_owned(), source }
    }
}
