//! The folder of objects: one ssi file for each, written under a temporary name and never changed.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use super::{Value, Version};
use crate::net::{Handle, Object};

/// The pauses, in milliseconds, before looking again for a file that another node has just written.
const PAUSES: [u64; 9] = [2, 5, 10, 20, 50, 100, 200, 400, 800];

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot write {}: {source}", path.display())]
    Write { path: PathBuf, source: io::Error },
    #[error("cannot read {}: {source}", path.display())]
    Read { path: PathBuf, source: io::Error },
    #[error("the object {} is missing", .0.display())]
    Missing(PathBuf),
    #[error("the object {} is damaged: its size or checksum is not the one recorded", .0.display())]
    Damaged(PathBuf),
    #[error(transparent)]
    Format(#[from] super::Error),
}

/// The file of the object `name`.
pub fn path(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}.ssi"))
}

/// Stores `value` as the object `name`.
pub fn write(folder: &Path, name: &str, value: &Value) -> Result<Object, Error> {
    write_for(folder, name, value, Version::NEWEST)
}

/// Stores `value` so that the Singular of `version` can read the file as it is.
pub fn write_for(folder: &Path, name: &str, value: &Value, version: Version) -> Result<Object, Error> {
    let bytes = super::write(value, version)?;
    let (temporary, path) = (folder.join(format!("{name}.tmp")), path(folder, name));
    if let Err(source) = fs::write(&temporary, &bytes).and_then(|()| fs::rename(&temporary, &path)) {
        // On a full disk the fragment would hold on to the space; if it cannot be removed it was never made.
        let _ = fs::remove_file(&temporary);
        return Err(Error::Write { path, source });
    }
    let (name, kind) = (name.to_owned(), value.kind().to_owned());
    Ok(Object::new(Handle { name, kind, bytes: bytes.len() as u64, checksum: crc32fast::hash(&bytes) }))
}

/// The bytes of an object, if they are there now and are the ones recorded.
pub fn verify(folder: &Path, object: &Handle) -> Result<Vec<u8>, Error> {
    let path = path(folder, &object.name);
    match fs::read(&path) {
        Ok(bytes) if bytes.len() as u64 == object.bytes && crc32fast::hash(&bytes) == object.checksum => Ok(bytes),
        Ok(_) => Err(Error::Damaged(path)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Error::Missing(path)),
        Err(source) => Err(Error::Read { path, source }),
    }
}

/// Like [`verify`], but waits a little for a file that is late, as on NFS.
pub fn read_bytes(folder: &Path, object: &Handle) -> Result<Vec<u8>, Error> {
    for pause in PAUSES {
        match verify(folder, object) {
            Err(Error::Missing(_) | Error::Damaged(_)) => std::thread::sleep(Duration::from_millis(pause)),
            result => return result,
        }
        // Listing a folder makes NFS drop what it remembers of missing names.
        let _ = fs::read_dir(folder).map(|mut entries| entries.next());
    }
    verify(folder, object)
}

/// The value of an object.
pub fn read(folder: &Path, object: &Handle) -> Result<Value, Error> {
    Ok(super::read_trusted(&read_bytes(folder, object)?)?.values.swap_remove(0))
}
