//! Carries out a coordinator's orders on one node: Singular calls in processes, built-in ones on threads.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustc_hash::FxHashMap;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::task::{AbortHandle, JoinSet};
use tokio::time::{Instant, sleep_until};

use super::builtin::{self, Control};
use super::pool::{Pool, Worker};
use super::protocol::{Assignment, Attempt, Notice, Order};
use super::singular::{Signals, Task};
use super::{cores, memory};
use crate::net::{Failure, FailureKind, Outcome};

/// Most runs end soon after a cancellation, and have no use for a spare.
const SPARE_DELAY: Duration = Duration::from_millis(50);

/// How a call in progress is steered.
enum Handle {
    Process { signals: Signals, task: AbortHandle, suspended: bool },
    Thread(Control),
}

impl Handle {
    fn set_suspended(&mut self, wanted: bool) {
        match self {
            Self::Process { signals, suspended, .. } if *suspended != wanted => {
                *suspended = wanted;
                if wanted { signals.suspend() } else { signals.resume() }
            }
            Self::Process { .. } => {}
            Self::Thread(control) if wanted => control.suspend(),
            Self::Thread(control) => control.resume(),
        }
    }

    fn kill(self) {
        match self {
            Self::Process { task, .. } => task.abort(),
            Self::Thread(control) => control.cancel(),
        }
    }
}

/// A call's end, with its worker if that can be used again.
type Finished = (Attempt, Outcome, Option<Worker>);

pub struct Agent {
    workers: usize,
    cores: usize,
    pool: Pool,
    calls: FxHashMap<Attempt, Handle>,
    tasks: JoinSet<Finished>,
    /// When to make up for a process that was killed.
    spare_due: Option<Instant>,
}

impl Agent {
    /// If `warm`, its first process is starting when this returns. Without `singular`, one is looked for when needed.
    pub fn new(singular: Option<PathBuf>, workers: usize, warm: bool) -> Self {
        allow_many_files(workers);
        // Beyond one for each slot: a spare, and the processes that suspended calls leave.
        let mut pool = Pool::new(singular, 2 * workers + 2);
        if warm {
            pool.keep_spare();
        }
        Self { workers, cores: cores(), pool, calls: FxHashMap::default(), tasks: JoinSet::new(), spare_due: None }
    }

    /// Serves until `orders` is closed, and then kills all its processes.
    pub async fn serve(mut self, objects: PathBuf, mut orders: UnboundedReceiver<Order>, notify: impl Fn(Notice)) {
        notify(Notice::Ready { workers: self.workers, allowance: memory::available() / 4 });
        loop {
            let notice = tokio::select! {
                biased;
                // A task that does not give its result was aborted.
                Some(joined) = self.tasks.join_next() => match joined {
                    Ok(finished) => self.on_finished(finished),
                    Err(error) => self.on_aborted(&error),
                },
                order = orders.recv() => match order {
                    Some(order) => self.on_order(order, &objects),
                    None => break,
                },
                () = async { sleep_until(self.spare_due.unwrap_or_else(Instant::now)).await }, if self.spare_due.is_some() => {
                    self.replace_worker();
                    None
                }
            };
            notice.into_iter().for_each(&notify);
            if std::mem::take(&mut self.pool.has_started) {
                // Starting many takes long, and the first must get their calls meanwhile.
                tokio::task::yield_now().await;
            }
        }
        self.calls.drain().for_each(|(_, handle)| handle.kill());
        drop(self.pool);
        self.tasks.shutdown().await;
    }

    fn on_order(&mut self, order: Order, objects: &Path) -> Option<Notice> {
        match order {
            Order::Start(attempt, assignment) => {
                let failure = self.start(attempt, *assignment, objects.to_owned()).err()?;
                return Some(Notice::Ended(attempt, Outcome::Failed(failure)));
            }
            Order::Suspend(attempt) => {
                let handle = self.calls.get_mut(&attempt)?;
                handle.set_suspended(true);
                if let Handle::Process { signals, .. } = handle {
                    return Some(Notice::Weighs(attempt, memory::resident(signals.pid())?));
                }
            }
            Order::Continue(attempt) => self.calls.get_mut(&attempt)?.set_suspended(false),
            Order::Kill(attempt) => self.calls.remove(&attempt)?.kill(),
        }
        None
    }

    fn start(&mut self, attempt: Attempt, assignment: Assignment, objects: PathBuf) -> Result<(), Failure> {
        let Assignment { module, inputs, prefix, seed, library_dirs, memory_limit, isolated, fresh } = assignment;
        let task = Task { module, inputs, objects, prefix, seed, library_dirs, memory_limit };
        if builtin::handles(&task.module) {
            let control = Control::new();
            self.calls.insert(attempt, Handle::Thread(control.clone()));
            let thread = tokio::task::spawn_blocking(move || {
                catch_unwind(AssertUnwindSafe(|| builtin::call(&task, &control))).ok()
            });
            self.tasks
                .spawn(async move { (attempt, thread.await.ok().flatten().unwrap_or_else(internal_error), None) });
            return Ok(());
        }
        let mut worker = self.pool.take(&task.module.library, isolated, fresh)?;
        let signals = worker.process.signals();
        let task = self.tasks.spawn(async move {
            let outcome = worker.process.call(&task).await;
            (attempt, outcome, (!isolated && worker.process.is_reusable()).then_some(worker))
        });
        self.calls.insert(attempt, Handle::Process { signals, task, suspended: false });
        if isolated {
            self.replace_worker();
        }
        Ok(())
    }

    fn on_finished(&mut self, (attempt, outcome, worker): Finished) -> Option<Notice> {
        // The call may have ended just before it was suspended.
        self.calls.remove(&attempt)?.set_suspended(false);
        if let Some(worker) = worker {
            self.pool.give_back(worker);
        }
        Some(Notice::Ended(attempt, outcome))
    }

    fn on_aborted(&mut self, error: &tokio::task::JoinError) -> Option<Notice> {
        if error.is_cancelled() {
            self.spare_due.get_or_insert_with(|| Instant::now() + SPARE_DELAY);
            return None;
        }
        let panicked = |handle: &Handle| matches!(handle, Handle::Process { task, .. } if task.id() == error.id());
        let (attempt, _) = self.calls.extract_if(|_, handle| panicked(handle)).next()?;
        Some(Notice::Ended(attempt, internal_error()))
    }

    /// Keeps a spare for a process that is discarded, if a core is free to start it on.
    fn replace_worker(&mut self) {
        self.spare_due = None;
        if self.calls.len() < self.cores {
            self.pool.keep_spare();
        }
    }
}

fn internal_error() -> Outcome {
    Outcome::Failed(Failure::new(FailureKind::Error, "singflow met an internal error in this call; please report it"))
}

/// Each worker takes a few file descriptors, and the usual soft limit of 1024 is for programs that use `select`.
fn allow_many_files(workers: usize) {
    let limit = getrlimit(Resource::Nofile);
    let wanted = 256 + 24 * workers as u64;
    if limit.current.is_some_and(|current| current < wanted) {
        let current = Some(limit.maximum.map_or(wanted, |maximum| maximum.min(wanted)));
        // If this fails, a worker that cannot start says why.
        let _ = setrlimit(Resource::Nofile, Rlimit { current, ..limit });
    }
}
