//! A node's idle Singular processes.

use std::path::PathBuf;

use super::singular::{self, Process};
use crate::net::{Failure, FailureKind};

pub struct Worker {
    pub process: Process,
    /// Those that calls have made it load.
    libraries: Vec<String>,
}

pub struct Pool {
    singular: Option<PathBuf>,
    /// The most recently used is last.
    idle: Vec<Worker>,
    capacity: usize,
    /// A process has been started since this was last cleared.
    pub has_started: bool,
}

impl Pool {
    pub fn new(singular: Option<PathBuf>, capacity: usize) -> Self {
        Self { singular, idle: Vec::new(), capacity, has_started: false }
    }

    /// Starts a process in advance, unless one is idle. A failure will come up again when a call needs the process.
    pub fn keep_spare(&mut self) {
        if self.idle.is_empty() {
            let spare = self.start();
            self.idle.extend(spare.ok());
        }
    }

    /// A worker for a call of `library`, which can take longer to load than Singular to start.
    pub fn take(&mut self, library: &str, isolated: bool, fresh: bool) -> Result<Worker, Failure> {
        let knows = |worker: &Worker| worker.libraries.iter().any(|name| name == library);
        let choice = if isolated {
            // What the process has loaded is lost with it, so a warm one is worth more than a start costs.
            self.idle.iter().position(|worker| worker.libraries.is_empty())
        } else {
            self.idle.iter().rposition(knows).or(self.idle.len().checked_sub(1))
        };
        let mut worker = match choice.filter(|_| !fresh) {
            Some(index) => self.idle.remove(index),
            None => self.start()?,
        };
        if !knows(&worker) {
            worker.libraries.push(library.to_owned());
        }
        Ok(worker)
    }

    pub fn give_back(&mut self, worker: Worker) {
        if self.idle.len() >= self.capacity {
            self.idle.remove(0);
        }
        self.idle.push(worker);
    }

    fn start(&mut self) -> Result<Worker, Failure> {
        let path = match &self.singular {
            Some(path) => path,
            None => {
                let found =
                    singular::find(None).map_err(|error| Failure::new(FailureKind::Error, error.to_string()))?;
                self.singular.insert(found)
            }
        };
        self.has_started = true;
        let process = Process::start(path)
            .map_err(|error| Failure::new(FailureKind::Crash, format!("cannot start {}: {error}", path.display())))?;
        Ok(Worker { process, libraries: Vec::new() })
    }
}
