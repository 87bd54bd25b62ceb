//! Drives engines with workers: scheduling, retries, the journal and the run directory.

mod active;
mod calls;
mod directory;
mod driver;
mod error;
pub mod history;
mod job;
mod jobs;
mod journal;
mod ledger;
mod libraries;
mod nodes;
mod replay;
pub mod scheduler;
mod session;
mod settings;
mod signals;

pub use directory::Manifest;
pub use driver::Run;
pub use error::Error;
pub use job::{Ending, Job, JobEnd, JobId, Outputs, Snapshot};
pub use nodes::check_nodes;
pub use session::Stopped;
pub use settings::Settings;
