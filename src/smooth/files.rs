//! The input files, and their copies in the run directory.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use rustc_hash::FxHashMap;

use super::limits::MAX_BYTES;
use super::{Batch, Conclusion};
use crate::run::{self, JobId, Run};

/// What stands for standard input.
const STANDARD_INPUT: &str = "-";

/// At most one byte more than the limit, so that an endless file is refused too.
pub(super) fn read_limited(path: &Path) -> io::Result<Vec<u8>> {
    limited(File::open(path)?)
}

fn limited(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut content = Vec::new();
    reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut content)?;
    Ok(content)
}

/// The content of the inputs that are not regular files, by their positions.
#[derive(Default)]
pub struct Streams(FxHashMap<usize, io::Result<Vec<u8>>>);

impl Streams {
    /// This may wait for a terminal or a pipe, so it must precede the run, which takes over Ctrl-C.
    pub fn read(files: &[impl AsRef<Path>]) -> Self {
        let streams = files.iter().map(AsRef::as_ref).enumerate().filter(|(_, path)| is_stream(path));
        let read = |path: &Path| if path == STANDARD_INPUT { limited(io::stdin()) } else { read_limited(path) };
        Self(streams.map(|(index, path)| (index, read(path))).collect())
    }

    fn take(&mut self, index: usize, path: &Path) -> io::Result<Vec<u8>> {
        self.0.remove(&index).unwrap_or_else(|| match is_stream(path) {
            true => Err(io::Error::other("the run has no copy of it")),
            false => read_limited(path),
        })
    }
}

fn is_stream(path: &Path) -> bool {
    path == STANDARD_INPUT || path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

/// Adds `files` to `batch`. A resumed run goes on with its copies of them, and with the jobs that it has.
pub fn add(
    batch: &mut Batch,
    run: &mut Run,
    files: &[impl AsRef<Path>],
    mut streams: Streams,
) -> Result<(), run::Error> {
    let folder = run.directory().join("inputs");
    let storing = |source| run::Error::Storage { path: folder.clone(), source };
    fs::create_dir_all(&folder).map_err(storing)?;
    let mut earlier = FxHashMap::<_, Vec<_>>::default();
    for job in (0..run.jobs()).rev().map(JobId) {
        earlier.entry(run.label(job).to_owned()).or_default().push(job);
    }
    for (index, path) in files.iter().map(AsRef::as_ref).enumerate() {
        let copy = folder.join(index.to_string());
        let content = match fs::read(&copy) {
            Ok(content) => content,
            Err(_) => match streams.take(index, path) {
                Ok(content) => {
                    let partial = copy.with_extension("tmp");
                    fs::write(&partial, &content).and_then(|()| fs::rename(&partial, &copy)).map_err(storing)?;
                    content
                }
                Err(error) => {
                    let message = format!("{}: cannot read the file: {error}", path.display());
                    batch.add_concluded(path, Conclusion::Refused(message));
                    continue;
                }
            },
        };
        match earlier.get_mut(&*path.to_string_lossy()).and_then(Vec::pop) {
            Some(job) => batch.adopt(path, content, job),
            None => batch.add(run, path, content)?,
        }
    }
    Ok(())
}
