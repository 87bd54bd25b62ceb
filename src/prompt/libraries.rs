//! The files of the libraries that a request needs.

use std::path::PathBuf;

use crate::worker::singular::{code, package, user_folders};

pub struct Library {
    pub package: String,
    /// `None` for one of Singular's own.
    pub source: Option<String>,
}

/// These libraries, and those that they load.
pub fn read(mut files: Vec<String>, folders: &[PathBuf]) -> Vec<Library> {
    let mut libraries: Vec<Library> = Vec::new();
    while let Some(file) = files.pop() {
        let package = package(&file);
        if file.ends_with(".lib") && libraries.iter().all(|library| library.package != package) {
            let source = source(&file, folders);
            files.extend(source.iter().flat_map(|source| code::libraries(source)).map(str::to_owned));
            libraries.push(Library { package, source });
        }
    }
    libraries
}

/// Whether two names stand for different libraries.
pub fn differ(one: &str, other: &str) -> bool {
    one != other && source(one, &[]).zip(source(other, &[])).is_some_and(|(one, other)| one != other)
}

fn source(file: &str, folders: &[PathBuf]) -> Option<String> {
    let bytes = folders.iter().cloned().chain(user_folders()).find_map(|dir| std::fs::read(dir.join(file)).ok());
    bytes.map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}
