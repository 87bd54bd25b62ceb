//! The files of a net: on disk, in the binary, or as recorded for a run.

use std::collections::{BTreeMap, HashMap};
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::limits::MAX_NET_BYTES;
use crate::{bundled, text};

/// Every file that was read for a net, and how each `href` resolved.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sources {
    /// The first is the net itself.
    pub(super) files: Vec<File>,
    pub(super) library_dirs: Vec<PathBuf>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct File {
    pub name: String,
    pub text: String,
    pub includes: BTreeMap<String, FileId>,
}

pub(super) type FileId = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Disk,
    Bundled,
    Recorded,
}

/// Finds and reads files, and records them.
pub(super) struct Files {
    origin: Origin,
    sources: Sources,
    /// Where each file was found, unless they are recorded ones.
    paths: Vec<PathBuf>,
    known: HashMap<PathBuf, FileId>,
    search_path: Vec<PathBuf>,
}

impl Files {
    pub fn recorded(sources: Sources) -> Self {
        Self { origin: Origin::Recorded, sources, paths: vec![], known: HashMap::new(), search_path: vec![] }
    }

    pub fn open(origin: Origin, root: &Path, include_dirs: &[PathBuf]) -> Result<Self, String> {
        let mut files = Self { origin, search_path: include_dirs.into(), ..Self::recorded(Sources::default()) };
        files.read(root).map_err(|cause| format!("cannot read the net: {cause}"))?;
        Ok(files)
    }

    pub fn get(&self, id: FileId) -> Option<&File> {
        self.sources.files.get(id)
    }

    /// Adds a folder, given relative to file `from`, to the search path.
    pub fn search_also(&mut self, from: FileId, folder: &str) {
        if let Some(path) = self.paths.get(from) {
            self.search_path.push(folder_of(path).join(folder));
        }
    }

    pub fn resolve(&mut self, from: FileId, href: &str) -> Result<FileId, String> {
        if let Some(&id) = self.sources.files[from].includes.get(href) {
            return Ok(id);
        }
        let folders = || {
            self.paths.get(from).map(|path| folder_of(path)).into_iter().chain(self.search_path.iter().map(|p| &**p))
        };
        let Some(path) = folders().map(|folder| folder.join(href)).find(|path| self.exists(path)) else {
            let folders: Vec<_> = folders().map(|folder| or_current(folder).display().to_string()).collect();
            return Err(format!(
                "the include `{href}` is not found in {}; name its folder with -I",
                folders.join(" or ")
            ));
        };
        let id = self.read(&path).map_err(|cause| format!("cannot read the include `{href}`: {cause}"))?;
        self.sources.files[from].includes.insert(href.into(), id);
        Ok(id)
    }

    fn exists(&self, path: &Path) -> bool {
        match self.origin {
            Origin::Disk => path.is_file(),
            _ => bundled::Workflows::get(&normalized(path).to_string_lossy()).is_some(),
        }
    }

    fn read(&mut self, path: &Path) -> Result<FileId, String> {
        let identity = match self.origin {
            Origin::Disk => path.canonicalize().unwrap_or_else(|_| path.into()),
            _ => normalized(path),
        };
        if let Some(&id) = self.known.get(&identity) {
            return Ok(id);
        }
        let text = match self.origin {
            Origin::Disk => read_bounded(path)?,
            _ => text::decode(&bundled::Workflows::get(&identity.to_string_lossy()).ok_or("it is not bundled")?.data),
        };
        let id = self.paths.len();
        self.sources.files.push(File { name: path.display().to_string(), text, includes: BTreeMap::new() });
        self.paths.push(path.into());
        self.known.insert(identity, id);
        Ok(id)
    }

    /// Where libraries are looked for, in order.
    fn library_folders(&self) -> impl Iterator<Item = &Path> {
        let mut folders = self.paths.iter().map(|path| folder_of(path));
        folders.next().into_iter().chain(self.search_path.iter().map(|path| &**path)).chain(folders)
    }

    /// A run has one library of each name. Refuses one beside the file `from` that another would hide.
    pub fn check_library(&self, from: FileId, library: &str) -> Result<(), String> {
        let Some(path) = self.paths.get(from).filter(|_| self.origin == Origin::Disk) else { return Ok(()) };
        let file = format!("{library}.lib");
        let own = folder_of(path).join(&file);
        match self.library_folders().map(|folder| folder.join(&file)).find(|found| found.is_file()) {
            Some(first) if first != own && own.is_file() && std::fs::read(&first).ok() != std::fs::read(&own).ok() => {
                Err(format!("the library {} is hidden by {}; rename one of them", own.display(), first.display()))
            }
            _ => Ok(()),
        }
    }

    pub fn into_sources(mut self) -> Sources {
        if self.origin == Origin::Disk {
            let mut seen = std::collections::HashSet::new();
            let folders = self.library_folders().filter_map(|folder| or_current(folder).canonicalize().ok());
            self.sources.library_dirs = folders.filter(|folder| seen.insert(folder.clone())).collect();
        }
        self.sources
    }
}

fn read_bounded(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(MAX_NET_BYTES as u64 + 1).read_to_end(&mut bytes));
    if read.map_err(|error| error.to_string())? > MAX_NET_BYTES {
        return Err(format!("it is larger than the limit of {} MiB", MAX_NET_BYTES >> 20));
    }
    Ok(text::decode(&bytes))
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

/// Bundled files have no links, so `..` can be taken literally.
fn normalized(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => drop(plain.pop()),
            Component::CurDir => {}
            other => plain.push(other),
        }
    }
    plain
}
