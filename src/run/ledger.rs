//! Which files of objects are still needed, and deleting the others.
//!
//! The ledger holds a clone of each object. When that is the only one left, no token refers to the file.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::JoinHandle;

use rustc_hash::{FxHashMap, FxHashSet};

use super::JobId;
use crate::net::{Object, Value};
use crate::ssi::store;

/// So many new bytes call for a sweep before its time.
const PRESSING_BYTES: u64 = 32 << 20;
const ENTRIES_A_TICK: usize = 20_000;

struct Entry {
    job: Option<JobId>,
    /// A handle that comes back from a worker or the journal is a new allocation for the same file.
    handles: Vec<Object>,
}

impl Entry {
    fn is_live(&mut self) -> bool {
        self.handles.retain(|object| Arc::strong_count(&object.0) > 1);
        !self.handles.is_empty()
    }
}

#[derive(Default)]
pub struct Ledger {
    entries: FxHashMap<String, Entry>,
    /// Files that stay whatever becomes of their tokens.
    kept: FxHashSet<String>,
    /// Prefixes of attempts that were given up, since the last sweep and before it. The latter are surely dead.
    abandoned: [FxHashSet<String>; 2],
    new_bytes: u64,
    ticks: usize,
    janitor: Option<JoinHandle<()>>,
}

/// Files to delete.
pub struct Garbage {
    names: Vec<String>,
    prefixes: FxHashSet<String>,
}

impl Ledger {
    pub fn track(&mut self, job: Option<JobId>, value: &Value) {
        value.for_each_object(&mut |object| {
            if self.kept.contains(&object.name) {
                return;
            }
            let entry = self.entries.entry(object.name.clone()).or_insert_with(|| Entry { job, handles: Vec::new() });
            if !entry.handles.iter().any(|known| Arc::ptr_eq(&known.0, &object.0)) {
                entry.handles.push(object.clone());
                self.new_bytes += object.bytes;
            }
        });
    }

    pub fn keep(&mut self, value: &Value) {
        value.for_each_object(&mut |object| {
            self.entries.remove(&object.name);
            self.kept.insert(object.name.clone());
        });
    }

    /// Keeps the files of a job that may be resumed, though its engine is gone.
    pub fn keep_job(&mut self, job: JobId) {
        self.kept.extend(self.entries.extract_if(|_, entry| entry.job == Some(job)).map(|(name, _)| name));
    }

    /// Notes that the files whose names begin with `prefix` and a dash will never be tokens.
    pub fn abandon(&mut self, prefix: String) {
        self.abandoned[0].insert(prefix);
    }

    /// Sweeping visits every entry, so with many it waits for as many more ticks or new bytes.
    pub fn is_due(&mut self, tick: bool) -> bool {
        self.ticks += usize::from(tick);
        self.ticks > self.entries.len() / ENTRIES_A_TICK
            || self.new_bytes > PRESSING_BYTES.max(self.entries.len() as u64 * 1024)
    }

    /// What has become garbage, unless the last is still being deleted.
    pub fn collect(&mut self) -> Option<Garbage> {
        (self.new_bytes, self.ticks) = (0, 0);
        if self.janitor.as_ref().is_some_and(|janitor| !janitor.is_finished()) {
            return None;
        }
        let names: Vec<_> = self.entries.extract_if(|_, entry| !entry.is_live()).map(|(name, _)| name).collect();
        self.abandoned.swap(0, 1);
        let prefixes = std::mem::take(&mut self.abandoned[0]);
        (!names.is_empty() || !prefixes.is_empty()).then_some(Garbage { names, prefixes })
    }

    /// Deletes on another thread, after syncing `journal`: should the machine crash, the records that spent the
    /// tokens must not be lost while the deletions stand.
    pub fn dispose(&mut self, garbage: Garbage, folder: PathBuf, journal: Option<File>) {
        self.janitor = Some(std::thread::spawn(move || {
            if journal.is_some_and(|journal| journal.sync_data().is_err()) {
                return;
            }
            garbage.names.iter().for_each(|name| drop(fs::remove_file(store::path(&folder, name))));
            if !garbage.prefixes.is_empty() {
                remove_files(&folder, |name| {
                    name.match_indices(['-', '.']).any(|(end, _)| garbage.prefixes.contains(&name[..end]))
                });
            }
        }));
    }

    /// Deletes every file that is neither kept nor a token. No call may be running.
    pub fn purge(&mut self, folder: &Path) {
        self.entries.retain(|_, entry| entry.is_live());
        let needed = |name: &str| self.kept.contains(name) || self.entries.contains_key(name);
        remove_files(folder, |name| !name.strip_suffix(".ssi").is_some_and(needed));
    }
}

/// A file that cannot be deleted only takes space.
fn remove_files(folder: &Path, is_garbage: impl Fn(&str) -> bool) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(&is_garbage) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
