//! The journal: a line for each event, with a checksum. docs/run-directory.md describes the format.

use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::scheduler::Slot;
use super::{Error, JobEnd, JobId};
use crate::engine::{Call, CallId};
use crate::net::{Outcome, Value};

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Record {
    /// A process has opened the run.
    Session {},
    Node {
        node: usize,
        name: String,
        workers: usize,
    },
    Job {
        job: JobId,
        label: String,
        net: usize,
        inputs: Vec<(String, Value)>,
    },
    Admit {
        job: JobId,
    },
    Start {
        job: JobId,
        call: CallId,
        slot: Slot,
    },
    Suspend {
        job: JobId,
        call: CallId,
    },
    Continue {
        job: JobId,
        call: CallId,
        slot: Slot,
    },
    /// An attempt has ended without an outcome for the engine.
    Abandon {
        job: JobId,
        call: CallId,
        fate: Fate,
    },
    Complete {
        job: JobId,
        completion: Completion,
    },
    /// Only the job's first `keep` completions stand; a file that the others rest on was lost.
    Rewind {
        job: JobId,
        keep: usize,
    },
    End(JobEnd),
    Note {
        job: JobId,
        text: String,
    },
    /// The files of the tokens that are spent after so many firings of each job may be deleted from now on.
    Sweep {
        firings: Vec<(JobId, u64)>,
    },
    Stop {
        reason: String,
    },
}

/// What a replay needs of a call.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Completion {
    pub call: CallId,
    /// The engine's count when the outcome was applied.
    pub firings: u64,
    /// Of the call's transition and inputs: an outcome must never be taken for that of another call.
    pub digest: u32,
    pub outcome: Outcome,
}

pub fn digest(call: &Call) -> u32 {
    crc32fast::hash(&serde_json::to_vec(&(&call.transition, &call.inputs)).unwrap_or_default())
}

/// How an attempt at a call ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fate {
    Done,
    /// By an error, or over a budget.
    Failed,
    Cancelled,
    /// Killed while suspended, to start again later.
    Evicted,
    /// Its worker died.
    Crashed,
    /// Its node, or the whole run, was lost.
    Lost,
}

/// Records are gathered and written together, and never synced here: the kernel keeps them if singflow is killed.
pub struct Journal {
    path: PathBuf,
    file: Option<File>,
    buffer: Vec<u8>,
    written: u64,
}

impl Journal {
    /// Appends after the first `length` bytes of the file.
    pub fn open(path: PathBuf, length: u64) -> Result<Self, Error> {
        let file = File::options().create(true).append(true).open(&path);
        let file = file.and_then(|file| file.set_len(length).map(|()| file)).map_err(Error::writing(&path))?;
        Ok(Self { path, file: Some(file), buffer: Vec::new(), written: length })
    }

    /// A journal that keeps nothing.
    pub fn none() -> Self {
        Self { path: PathBuf::new(), file: None, buffer: Vec::new(), written: 0 }
    }

    pub fn file(&self) -> Option<&File> {
        self.file.as_ref()
    }

    pub fn record(&mut self, time: Duration, record: &Record) {
        if self.file.is_none() {
            return;
        }
        let start = self.buffer.len();
        self.buffer.extend(b"00000000 ");
        serde_json::to_writer(&mut self.buffer, &(time.as_micros() as u64, record)).expect("records are plain data");
        let checksum = crc32fast::hash(&self.buffer[start + 9..]);
        self.buffer[start..start + 8].copy_from_slice(format!("{checksum:08x}").as_bytes());
        self.buffer.push(b'\n');
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        let Some(file) = self.file.as_mut().filter(|_| !self.buffer.is_empty()) else { return Ok(()) };
        if let Err(error) = file.write_all(&self.buffer) {
            // Nothing may follow a fragment. If it cannot be cut off, it is a torn last record.
            if file.set_len(self.written).is_err() {
                self.file = None;
            }
            return Err(Error::writing(&self.path)(error));
        }
        self.written += self.buffer.len() as u64;
        self.buffer.clear();
        Ok(())
    }
}

/// Visits the records, and gives the length of the file without its torn end.
pub fn read(path: &Path, mut visit: impl FnMut(Duration, Record) -> Option<()>) -> Result<u64, Error> {
    let unreadable = |error| Error::Damaged(format!("cannot read {}: {error}", path.display()));
    let damaged = |line| Error::Damaged(format!("{}:{line}: the record is damaged", path.display()));
    let mut file = match File::open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(0),
        file => BufReader::new(file.map_err(unreadable)?),
    };
    let (mut line, mut length, mut torn) = (Vec::new(), 0, None);
    for number in 1.. {
        line.clear();
        if file.read_until(b'\n', &mut line).map_err(unreadable)? == 0 {
            break;
        }
        match (checked(&line), torn) {
            (None, _) => torn = torn.or(Some(number)),
            (Some(_), Some(earlier)) => return Err(damaged(earlier)),
            (Some(json), None) => {
                let (micros, record) = serde_json::from_slice(json).map_err(|_| damaged(number))?;
                visit(Duration::from_micros(micros), record).ok_or_else(|| damaged(number))?;
                length += line.len() as u64;
            }
        }
    }
    Ok(length)
}

fn checked(line: &[u8]) -> Option<&[u8]> {
    let (checksum, json) = line.strip_suffix(b"\n")?.split_at_checked(9)?;
    let checksum = u32::from_str_radix(str::from_utf8(checksum).ok()?.trim_end(), 16).ok()?;
    (checksum == crc32fast::hash(json)).then_some(json)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn three_records(path: &Path) -> Vec<u8> {
        let mut journal = Journal::open(path.to_owned(), 0).unwrap();
        for text in ["a", "b\nc", "d"] {
            journal.record(Duration::ZERO, &Record::Note { job: JobId(0), text: text.into() });
        }
        journal.flush().unwrap();
        std::fs::read(path).unwrap()
    }

    #[test]
    fn a_journal_cut_anywhere_gives_its_whole_lines() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let bytes = three_records(file.path());
        for cut in 0..=bytes.len() {
            std::fs::write(file.path(), &bytes[..cut]).unwrap();
            let whole = bytes[..cut].iter().rposition(|byte| *byte == b'\n').map_or(0, |index| index + 1);
            assert_eq!(read(file.path(), |_, _| Some(())).unwrap(), whole as u64);
        }
    }

    #[test]
    fn damage_before_the_last_record_is_named_by_its_line() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let text = String::from_utf8(three_records(file.path())).unwrap();
        std::fs::write(file.path(), text.replace("b\\nc", "b\\nx")).unwrap();
        assert!(read(file.path(), |_, _| Some(())).unwrap_err().to_string().ends_with(":2: the record is damaged"));
    }
}
