//! A worker: one Singular at a time, replaced when a call has changed it for good.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::arguments::{self, Callee};
use super::body::body;
use super::libraries::Libraries;
use super::session::{Session, Silence};
use super::{Signals, Task, code, error, results};
use crate::net::{Failure, FailureKind, Module, Outcome, Value};

/// Singular never frees a ring that it has read over a link, so a process is replaced after so many calls.
const MAX_CALLS: u32 = 20_000;
/// What a `<code>` body can do that cannot be undone.
const LASTING: [&str; 4] = ["newstruct", "setenv", "install", "load"];

/// A worker. Dropping it kills it, with its children.
pub struct Process {
    singular: PathBuf,
    signals: Signals,
    warm: Warm,
    is_reusable: bool,
}

/// What belongs to one Singular.
struct Warm {
    session: Session,
    libraries: Libraries,
    /// The modules that are ready to be called, for each list of folders.
    callees: FxHashMap<Vec<PathBuf>, FxHashMap<Arc<Module>, Arc<Callee>>>,
    calls_left: u32,
}

impl Process {
    /// Starts Singular and returns at once. It lives no longer than the calling thread, which needs a runtime.
    pub fn start(singular: &Path) -> io::Result<Self> {
        let signals = Signals::default();
        let warm = Warm::start(singular, &signals)?;
        Ok(Self { singular: singular.to_owned(), signals, warm, is_reusable: true })
    }

    pub fn signals(&self) -> Signals {
        self.signals.clone()
    }

    /// Whether it can take another call: not after one that failed or was abandoned.
    pub fn is_reusable(&self) -> bool {
        self.is_reusable
    }

    pub async fn call(&mut self, task: &Task) -> Outcome {
        let is_fit = std::mem::replace(&mut self.is_reusable, false) && self.warm.calls_left > 0;
        let mut result = if is_fit { self.warm.call(task).await } else { Err(Silence::Spent) };
        if matches!(result, Err(Silence::Spent)) {
            result = match Warm::start(&self.singular, &self.signals) {
                Ok(warm) => {
                    self.warm = warm;
                    self.warm.call(task).await
                }
                Err(cause) => Err(Failure::new(FailureKind::Crash, format!("cannot start Singular: {cause}")).into()),
            };
        }
        self.is_reusable = result.is_ok();
        result.map_or_else(|silence| Outcome::Failed(blame(task, silence.into())), Outcome::Done)
    }
}

/// Singular ends silently on `quit` as on SIGTERM. Only the latter is worth another try.
fn blame(task: &Task, failure: Failure) -> Failure {
    let quits = task.module.code.as_ref().is_some_and(|code| code::mentions(code, &["quit", "exit"]));
    match failure.kind {
        FailureKind::Crash if quits && failure.message.contains("quit") => {
            error("the <code> quit Singular instead of returning")
        }
        _ => failure,
    }
}

impl Warm {
    fn start(singular: &Path, signals: &Signals) -> io::Result<Self> {
        let session = Session::start(singular, signals)?;
        Ok(Self { session, libraries: Libraries::default(), callees: FxHashMap::default(), calls_left: MAX_CALLS })
    }

    async fn call(&mut self, task: &Task) -> Result<Vec<Option<Value>>, Silence> {
        let version = self.session.version().await?;
        self.session.limit_memory(task.memory_limit)?;
        let callee = self.callee(task).await?;
        self.calls_left = if callee.is_lasting { 0 } else { self.calls_left - 1 };
        let returned = self.session.exchange(&arguments::request(task, &callee, version)?).await?;
        Ok(results::outputs(task, returned, version)?)
    }

    async fn callee(&mut self, task: &Task) -> Result<Arc<Callee>, Silence> {
        let module = &task.module;
        if let Some(callee) = self.callees.get(&task.library_dirs).and_then(|ready| ready.get(module)) {
            return Ok(callee.clone());
        }
        let body = module.code.as_deref().map(|code| body(module, code)).transpose()?;
        let callee = Arc::new(Callee {
            name: self.libraries.prepare(&mut self.session, module, &task.library_dirs).await?,
            is_lasting: body.as_ref().is_some_and(|body| code::mentions(body, &LASTING)),
            code: body,
        });
        self.callees.entry(task.library_dirs.clone()).or_default().insert(module.clone(), callee.clone());
        Ok(callee)
    }
}
