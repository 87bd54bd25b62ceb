//! What a node remembers of recent calls. Objects never change, so an entry is never stale; a miss only costs time.

use std::any::Any;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::Error;
use crate::net::Value;

const MAX_ENTRIES: usize = 32;
const MAX_BYTES: usize = 64 << 20;

struct Entry {
    folder: PathBuf,
    /// The tokens that the value was made from.
    key: Value,
    value: Arc<dyn Any + Send + Sync>,
    bytes: usize,
}

/// The most recently used first.
static ENTRIES: Mutex<VecDeque<Entry>> = Mutex::new(VecDeque::new());

pub fn insert<T: Any + Send + Sync>(folder: &Path, key: &Value, value: Arc<T>, bytes: usize) {
    if bytes <= MAX_BYTES {
        let mut entries = ENTRIES.lock().unwrap_or_else(PoisonError::into_inner);
        entries.push_front(Entry { folder: folder.to_owned(), key: key.clone(), value, bytes });
        while entries.len() > MAX_ENTRIES || entries.iter().map(|entry| entry.bytes).sum::<usize>() > MAX_BYTES {
            entries.pop_back();
        }
    }
}

fn get<T: Any + Send + Sync>(folder: &Path, key: &Value) -> Option<Arc<T>> {
    let mut entries = ENTRIES.lock().unwrap_or_else(PoisonError::into_inner);
    let index =
        entries.iter().position(|entry| entry.value.is::<T>() && entry.key == *key && entry.folder == folder)?;
    entries.make_contiguous()[..=index].rotate_right(1);
    entries[0].value.clone().downcast().ok()
}

/// `make` also gives the size. It runs without the lock, since a suspended call must not hold up the others.
pub fn get_or_make<T: Any + Send + Sync>(
    folder: &Path,
    key: &Value,
    make: impl FnOnce() -> Result<(T, usize), Error>,
) -> Result<Arc<T>, Error> {
    if let Some(value) = get(folder, key) {
        return Ok(value);
    }
    let (value, bytes) = make()?;
    let value = Arc::new(value);
    insert(folder, key, value.clone(), bytes);
    Ok(value)
}
