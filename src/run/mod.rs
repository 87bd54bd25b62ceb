//! Drives engines with workers: scheduling, retries, the journal and the run directory.

mod driver;
mod error;
mod job;
mod settings;

pub use driver::Run;
pub use error::Error;
pub use job::{Ending, Job, JobEnd, JobId, Outputs, Snapshot};
pub use settings::Settings;
