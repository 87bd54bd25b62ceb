//! The beginning and the end of one process's part in a run.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::directory::{Directory, JOURNAL};
use super::driver::Clock;
use super::history::History;
use super::journal::{Journal, Record};
use super::nodes::{Nodes, Plan};
use super::signals::Signals;
use super::{Ending, Error, Manifest, Run, Settings, libraries};
use crate::net::Workflow;

/// Less finished work than this is sooner done again than resumed.
const WORTH_KEEPING: Duration = Duration::from_secs(1);

/// A run directory that has been locked and read, to be resumed.
pub struct Stopped {
    directory: Directory,
    history: History,
}

impl Stopped {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let directory = Directory::open(path)?;
        Ok(Self { history: History::read(&directory.path)?, directory })
    }

    pub fn manifest(&self) -> &Manifest {
        &self.directory.manifest
    }

    /// Whether so many `jobs` have been submitted, and each has its result.
    pub fn is_finished(&self, jobs: usize) -> bool {
        let mut ends = self.history.jobs.iter().map(|job| job.end.as_ref().map(|end| &end.1.result));
        ends.len() == jobs && ends.all(|result| matches!(result, Some(Ending::Finished(_))))
    }

    pub fn has_calls(&self) -> bool {
        self.history.nets.iter().any(|net| Run::has_calls(net))
    }
}

impl Run {
    /// Returns at once, with the first Singular starting. Must be called inside a tokio runtime.
    pub fn start(settings: Settings) -> Result<Self, Error> {
        let signals = listen(&settings)?;
        let plan = Plan::new(&settings)?;
        let directory = Directory::create(&settings, plan.singular.clone(), plan.needs_lasting_folder())?;
        libraries::write_bundled(&directory.libraries())?;
        let journal = match settings.run_dir {
            None if settings.embedded || std::env::var_os("SINGFLOW_NO_JOURNAL").is_some() => Journal::none(),
            _ => Journal::open(directory.path.join(JOURNAL), 0)?,
        };
        Self::assemble(settings, plan, directory, journal, signals, (0, Duration::ZERO))
    }

    /// Takes up the jobs of a stopped run, each with a new `timeout`. The seed and the command are the manifest's,
    /// and so are the workers, the memory limit and Singular unless `settings` has others.
    pub fn resume(stopped: Stopped, mut settings: Settings, timeout: Option<Duration>) -> Result<Self, Error> {
        let Stopped { directory, history } = stopped;
        let manifest = directory.manifest.clone();
        settings.seed = manifest.seed;
        settings.command = manifest.command;
        settings.workers = settings.workers.or(manifest.workers);
        settings.memory_limit = settings.memory_limit.or(manifest.memory_limit);
        settings.singular = settings.singular.or(manifest.singular.filter(|path| path.is_file()));
        let plan = Plan::new(&settings)?;
        if !directory.libraries().exists() {
            libraries::write_bundled(&directory.libraries())?;
        }
        let journal = Journal::open(directory.path.join(JOURNAL), history.length)?;
        let earlier = (history.sessions, history.time);
        let mut run = Self::assemble(settings, plan, directory, journal, Signals::default(), earlier)?;
        history.nets.iter().for_each(|net| run.add_net(net));
        for job in history.jobs {
            run.tally.calls += job.completions.len() as u64;
            let net = &history.nets[job.net];
            run.restore(job, net, timeout)?;
        }
        // The files of calls that were in flight may be what has filled the disk.
        run.ledger.purge(&run.directory.objects);
        run.journal.flush()?;
        // Until here a signal just kills, which loses nothing and need not wait for a long replay.
        run.signals = listen(&run.settings)?;
        Ok(run)
    }

    fn assemble(
        mut settings: Settings,
        plan: Plan,
        directory: Directory,
        mut journal: Journal,
        signals: Signals,
        (session, time): (usize, Duration),
    ) -> Result<Self, Error> {
        tracing::info!("the run directory is {}", directory.path.display());
        settings.singular.clone_from(&plan.singular);
        journal.record(time, &Record::Session {});
        Ok(Self {
            settings,
            nodes: Nodes::start(plan, &directory)?,
            scheduler: Default::default(),
            journal,
            ledger: Default::default(),
            nets: Vec::new(),
            labels: Vec::new(),
            pending: Default::default(),
            active: Default::default(),
            ended: Default::default(),
            attempts: Default::default(),
            serial: 0,
            session,
            tally: Default::default(),
            clock: Clock::new(time),
            signals,
            directory,
        })
    }

    /// Whether `workflow` needs a worker at all.
    pub fn has_calls(workflow: &Workflow) -> bool {
        let mut any = false;
        libraries::for_each_module(&workflow.net, &mut |_| any = true);
        any
    }

    pub(super) fn has_work_worth_keeping(&self) -> bool {
        self.session > 0 || !self.directory.manifest.temporary || self.tally.work >= WORTH_KEEPING
    }

    /// Keeps the run directory although its jobs have ended: their results could not be delivered.
    pub fn preserve(&mut self, reason: String) {
        self.tally.stop = Some((reason, true));
    }

    /// Says that the run stopped before it had all it needs to be resumed.
    pub fn discard(&mut self) {
        self.tally.stop.iter_mut().for_each(|stop| stop.1 = false);
    }

    /// Ends the workers and removes a temporary run directory. Gives its path instead if the run is worth resuming.
    pub async fn finish(mut self) -> Option<PathBuf> {
        let journalled = self.directory.path.join(JOURNAL).exists();
        if !self.active.is_empty() {
            self.record_sweep(self.clock.now());
        }
        if let Some((reason, _)) = &self.tally.stop {
            self.journal.record(self.clock.now(), &Record::Stop { reason: reason.clone() });
        }
        let recorded = self.journal.flush().is_ok();
        let stopped = self.tally.stop.as_ref().is_some_and(|stop| stop.1);
        let timed_out = self.tally.timed_out && self.has_work_worth_keeping();
        let resumable = !self.settings.embedded && journalled && (stopped || timed_out);
        self.nodes.close().await;
        let unfinished = self.tally.stop.is_some() || !self.active.is_empty() || !self.pending.is_empty();
        // The user was once told to resume this one, so only its end removes it.
        let promised = self.session > 0 && (unfinished || self.tally.failed);
        self.directory.doomed = self.directory.manifest.temporary && !resumable && !promised;
        if recorded && !self.directory.doomed {
            self.ledger.purge(&self.directory.objects);
        }
        // Freeing a large marking token by token would only delay the exit.
        if !self.settings.embedded {
            std::mem::forget(self.active);
        }
        resumable.then(|| self.directory.path.clone())
    }
}

fn listen(settings: &Settings) -> Result<Signals, Error> {
    if settings.embedded {
        return Ok(Signals::default());
    }
    Signals::install().map_err(|error| Error::Nodes(format!("cannot listen for signals: {error}")))
}
