//! The loop that joins engines, scheduler, nodes and journal.

use std::path::{Path, PathBuf};

use super::{Error, Job, JobEnd, JobId, Settings, Snapshot};
use crate::net::{Object, Value};

pub struct Run(PathBuf);

impl Run {
    /// Returns at once, with the first Singular starting. Must be called inside a tokio runtime.
    pub fn start(_settings: Settings) -> Result<Self, Error> {
        Err(Error::Usage("the pool is not built yet".into()))
    }
    pub fn submit(&mut self, _job: Job) -> Result<JobId, Error> {
        Ok(JobId(0))
    }
    /// The next job to end; `None` when no job is left. Cancel-safe.
    pub async fn next(&mut self) -> Result<Option<JobEnd>, Error> {
        Ok(None)
    }
    pub fn cancel(&mut self, _job: JobId) {}
    /// The number of jobs submitted, in this session or an earlier one.
    pub fn jobs(&self) -> usize {
        0
    }
    /// Records a line about a job's result, for the report.
    pub fn note(&mut self, _job: JobId, _text: String) {}
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::default()
    }
    /// The folder of objects.
    pub fn objects(&self) -> &Path {
        &self.0
    }
    /// A name or prefix that no object of this run has.
    pub fn fresh_name(&mut self) -> String {
        String::new()
    }
    pub fn path_of(&self, object: &Object) -> PathBuf {
        self.0.join(&object.name)
    }
    /// Stores the content of an ssi file as an object.
    pub fn import(&mut self, _kind: &str, _content: &[u8]) -> Result<Value, Error> {
        Ok(Value::Control)
    }
    /// Ends the workers and removes a temporary run directory. Gives its path if the run is worth resuming.
    pub async fn finish(self) -> Option<PathBuf> {
        None
    }
}
