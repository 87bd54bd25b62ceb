//! Finding the Singular executable.

use std::path::{Path, PathBuf};

use rustix::fs::{Access, access};

#[derive(Debug, thiserror::Error)]
pub enum NotFound {
    #[error(
        "Singular was not found on PATH. Install it (`singflow doctor --install-singular` does, without root), \
         or name it with --singular PATH or SINGFLOW_SINGULAR"
    )]
    Anywhere,
    #[error(
        "Singular was not found: {} is not an executable file. \
         Give the path of the Singular program with --singular PATH or SINGFLOW_SINGULAR", .0.display()
    )]
    At(PathBuf),
}

/// The absolute path of Singular: `given`, else `SINGFLOW_SINGULAR`, else the one on `PATH`, else the one that
/// singflow has installed. A bare name is looked for on `PATH`.
pub fn find(given: Option<&Path>) -> Result<PathBuf, NotFound> {
    let from_environment = std::env::var_os("SINGFLOW_SINGULAR").filter(|name| !name.is_empty());
    match given.or(from_environment.as_deref().map(Path::new)) {
        Some(name) => locate(name).ok_or_else(|| NotFound::At(name.to_owned())),
        None => locate(Path::new("Singular")).or_else(crate::install::installed_singular).ok_or(NotFound::Anywhere),
    }
}

fn locate(name: &Path) -> Option<PathBuf> {
    let search = std::env::var_os("PATH").filter(|_| name.parent() == Some(Path::new("")));
    let candidates = search.iter().flat_map(std::env::split_paths).map(|folder| folder.join(name));
    let found =
        candidates.chain([name.to_owned()]).find(|path| path.is_file() && access(path, Access::EXEC_OK).is_ok());
    std::path::absolute(found?).ok()
}
