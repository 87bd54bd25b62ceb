//! The run directory: its layout, manifest and lock. docs/run-directory.md describes the format.

use std::fs::{self, File, Permissions, TryLockError};
use std::io;
use std::num::NonZeroUsize;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::history::{History, JobHistory};
use super::{Error, Settings};
use crate::net::{self, Sources, Workflow};
use crate::worker::protocol::VERSION;

/// The newest format that this release reads, and the one that it writes.
const FORMAT: u64 = 1;
pub const MANIFEST: &str = "manifest.json";
pub const JOURNAL: &str = "journal";
const LOCK: &str = "lock";

/// What is fixed when a run begins.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u64,
    /// The release that began the run.
    pub singflow: String,
    /// Tells this run directory from any other that a node may have at the same path.
    pub id: String,
    /// In seconds since 1970.
    pub started: u64,
    pub working_dir: Option<PathBuf>,
    /// Nobody named the folder, so it goes when the run has finished.
    pub temporary: bool,
    pub seed: u64,
    pub workers: Option<NonZeroUsize>,
    pub memory_limit: Option<u64>,
    pub singular: Option<PathBuf>,
    pub command: serde_json::Value,
}

impl Manifest {
    pub fn read(folder: &Path) -> Result<Self, Error> {
        let path = folder.join(MANIFEST);
        let text = fs::read(&path).map_err(|error| {
            Error::Usage(format!("{} is not a run directory: cannot read its {MANIFEST}: {error}", folder.display()))
        })?;
        let damaged = |error| Error::Usage(format!("{} is damaged: {error}", path.display()));
        let json: serde_json::Value = serde_json::from_slice(&text).map_err(damaged)?;
        if let Some(format) = json["format"].as_u64().filter(|format| *format > FORMAT) {
            return Err(Error::Usage(format!(
                "{} has format {format}, and singflow {VERSION} reads formats up to {FORMAT}; use a newer singflow",
                folder.display()
            )));
        }
        serde_json::from_value(json).map_err(damaged)
    }
}

/// A run directory that this process has locked.
pub struct Directory {
    pub path: PathBuf,
    pub objects: PathBuf,
    pub manifest: Manifest,
    /// Dropping this removes the folder.
    pub doomed: bool,
    _lock: File,
}

impl Directory {
    /// `lasting`: a default folder must outlive this node's part in the job, and be seen by the other nodes.
    pub fn create(settings: &Settings, singular: Option<PathBuf>, lasting: bool) -> Result<Self, Error> {
        let working_dir = std::env::current_dir().ok().filter(|path| path.to_str().is_some());
        let path = match &settings.run_dir {
            Some(path) => prepare_named(path)?,
            None => {
                let beside = working_dir.as_deref().filter(|_| lasting).and_then(|folder| make_temporary(folder).ok());
                beside.map_or_else(|| make_temporary(&std::env::temp_dir()), Ok)?
            }
        };
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let manifest = Manifest {
            format: FORMAT,
            singflow: VERSION.into(),
            id: format!("{:x}-{:x}", now.as_nanos(), std::process::id()),
            started: now.as_secs(),
            working_dir,
            temporary: settings.run_dir.is_none(),
            seed: settings.seed,
            workers: settings.workers,
            memory_limit: settings.memory_limit,
            singular,
            command: settings.command.clone(),
        };
        let mut directory = Self::lock(&path, manifest)?;
        directory.doomed = directory.manifest.temporary;
        fs::create_dir(&directory.objects).map_err(Error::writing(&directory.objects))?;
        write_json(&directory.path.join(MANIFEST), &directory.manifest)?;
        Ok(directory)
    }

    pub fn open(path: &Path) -> Result<Self, Error> {
        let directory = Self::lock(path, Manifest::read(path)?)?;
        // A copy may have left out the empty folder.
        fs::create_dir_all(&directory.objects).map_err(Error::writing(&directory.objects))?;
        Ok(directory)
    }

    fn lock(path: &Path, manifest: Manifest) -> Result<Self, Error> {
        let path = path.canonicalize().map_err(Error::writing(path))?;
        Ok(Self { _lock: lock(&path)?, objects: path.join("objects"), path, manifest, doomed: false })
    }

    /// The libraries of the release that began the run.
    pub fn libraries(&self) -> PathBuf {
        self.path.join("lib")
    }

    /// The user's libraries for net number `net`.
    pub fn net_libraries(&self, net: usize) -> PathBuf {
        net_folder(&self.path, net).join("lib")
    }

    pub fn store_net(&self, net: usize, sources: &Sources) -> Result<(), Error> {
        let folder = net_folder(&self.path, net);
        fs::create_dir_all(&folder).map_err(Error::writing(&folder))?;
        write_json(&folder.join("sources.json"), sources)
    }
}

impl Drop for Directory {
    fn drop(&mut self) {
        // A built-in call on its way out may add a file; NFS keeps an open file under another name.
        if self.doomed && fs::remove_dir_all(&self.path).is_err() {
            if let Ok(other) = File::open("/dev/null") {
                self._lock = other;
            }
            if let Err(error) = fs::remove_dir_all(&self.path) {
                tracing::warn!("cannot remove {}: {error}", self.path.display());
            }
        }
    }
}

fn net_folder(run_dir: &Path, net: usize) -> PathBuf {
    run_dir.join("nets").join(net.to_string())
}

pub fn load_net(run_dir: &Path, net: usize) -> Result<Workflow, Error> {
    let path = net_folder(run_dir, net).join("sources.json");
    let damaged = |cause: &dyn std::fmt::Display| Error::Damaged(format!("cannot use {}: {cause}", path.display()));
    let text = fs::read(&path).map_err(|error| damaged(&error))?;
    let sources = serde_json::from_slice(&text).map_err(|error| damaged(&error))?;
    net::load_sources(&sources).map_err(|error| damaged(&error))
}

fn write_json(path: &Path, value: &impl Serialize) -> Result<(), Error> {
    let temporary = path.with_extension("tmp");
    let write = || -> io::Result<()> {
        let mut text = serde_json::to_vec_pretty(value)?;
        text.push(b'\n');
        fs::write(&temporary, text)?;
        fs::rename(&temporary, path)
    };
    write().map_err(Error::writing(path))
}

fn make_temporary(parent: &Path) -> Result<PathBuf, Error> {
    let folder =
        tempfile::Builder::new().prefix("singflow-").permissions(Permissions::from_mode(0o700)).tempdir_in(parent);
    folder.map(tempfile::TempDir::keep).map_err(|error| {
        let (parent, cause) = (parent.display(), error.kind());
        Error::Usage(format!("cannot make a run directory in {parent}: {cause}; name one with --run-dir"))
    })
}

fn prepare_named(path: &Path) -> Result<PathBuf, Error> {
    let name = path.display();
    let unfit = |error| Error::Usage(format!("cannot use {name} as the run directory: {error}"));
    fs::create_dir_all(path).map_err(unfit)?;
    if path.join(MANIFEST).exists() {
        let _lock = lock(path)?;
        let is_blank = |job: &JobHistory| job.attempts.is_empty() && job.end.is_none();
        if !History::read(path).is_ok_and(|history| history.jobs.iter().all(is_blank)) {
            return Err(Error::Usage(format!(
                "{name} holds a run already; continue it with `singflow resume`, remove it, or name another folder"
            )));
        }
        // That run never got going, for a bad input or node, say. The mended command may have the folder.
        for part in ["objects", "nets", "lib", "inputs", JOURNAL, MANIFEST].map(|part| path.join(part)) {
            let _ = fs::remove_dir_all(&part).or_else(|_| fs::remove_file(&part));
        }
    }
    if fs::read_dir(path).map_err(unfit)?.any(|entry| entry.is_ok_and(|entry| entry.file_name() != LOCK)) {
        return Err(Error::Usage(format!("{name} is not empty; --run-dir takes a new or empty folder")));
    }
    fs::set_permissions(path, Permissions::from_mode(0o700)).map_err(unfit)?;
    Ok(path.to_owned())
}

/// The kernel releases the lock however its holder ends.
fn lock(folder: &Path) -> Result<File, Error> {
    let path = folder.join(LOCK);
    let file = File::create(&path).map_err(Error::writing(&path))?;
    let mut locked = file.try_lock();
    // A process that has just been killed takes a moment to let go.
    for _ in 0..10 {
        if matches!(locked, Err(TryLockError::WouldBlock)) {
            std::thread::sleep(Duration::from_millis(30));
            locked = file.try_lock();
        }
    }
    match locked {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) => {
            return Err(Error::Usage(format!("the run directory {} is in use by another singflow", folder.display())));
        }
        Err(TryLockError::Error(error)) => {
            tracing::warn!("cannot lock {} ({error}); let no second singflow open this run", path.display());
        }
    }
    Ok(file)
}
