//! The folder that holds `singflow.lib` and its module.

use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::worker::singular::quoted;

const MODULE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/flow_module.so"));
const LIBRARY: &str = include_str!("../../singular-lib/singflow.lib");
const HELPERS: &str = include_str!("../../singular-lib/flow_transfer.lib");

#[derive(Debug, thiserror::Error)]
pub enum InstallError {
    #[error("there is no home directory to write singflow.lib in; set HOME or XDG_DATA_HOME")]
    NoHome,
    #[error("cannot find the singflow program itself: {0}")]
    NoExecutable(io::Error),
    #[error("Singular cannot use the path {}: it must be UTF-8, without : or ;", .0.display())]
    Unspellable(PathBuf),
    #[error("cannot write {}: {source}; set XDG_DATA_HOME to a folder that you may write in", path.display())]
    Write { path: PathBuf, source: io::Error },
}

/// Tells this build's files from another's, so that a library and a server that do not belong together notice.
pub fn stamp() -> String {
    let mut hasher = crc32fast::Hasher::new();
    [LIBRARY.as_bytes(), HELPERS.as_bytes(), env!("CARGO_PKG_VERSION").as_bytes()]
        .iter()
        .for_each(|part| hasher.update(part));
    format!("{:08x}", hasher.finalize())
}

/// Writes whatever is missing or out of date, and returns the folder. Each binary and version has its own.
pub fn install() -> Result<PathBuf, InstallError> {
    let executable = env::current_exe().map_err(InstallError::NoExecutable)?;
    let name = format!("lib-{}-{:08x}", env!("CARGO_PKG_VERSION"), crc32fast::hash(executable.as_os_str().as_bytes()));
    let folder = crate::install::home().ok_or(InstallError::NoHome)?.join(name);
    let spelt = |path: &Path| path.to_str().map(quoted).ok_or_else(|| InstallError::Unspellable(path.into()));
    if folder.as_os_str().as_bytes().iter().any(|byte| b":;".contains(byte)) {
        return Err(InstallError::Unspellable(folder));
    }

    let blanks = [
        ("\"flow_module.so\"", spelt(&folder.join("flow_module.so"))?),
        ("\"flow_transfer.lib\"", spelt(&folder.join("flow_transfer.lib"))?),
        ("\"EXECUTABLE\"", spelt(&executable)?),
        ("\"STAMP\"", quoted(&stamp())),
    ];
    let library = blanks.iter().fold(LIBRARY.to_owned(), |text, (blank, filling)| text.replacen(blank, filling, 1));
    for (name, content) in
        [("flow_module.so", MODULE), ("flow_transfer.lib", HELPERS.as_bytes()), ("singflow.lib", library.as_bytes())]
    {
        let path = folder.join(name);
        if fs::read(&path).ok().as_deref() != Some(content) {
            replace(&folder, &path, content).map_err(|source| InstallError::Write { path, source })?;
        }
    }
    Ok(folder)
}

/// By renaming, so that a Singular which has the old module loaded keeps it.
fn replace(folder: &Path, path: &Path, content: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut file = tempfile::Builder::new().permissions(fs::Permissions::from_mode(0o644)).tempfile_in(folder)?;
    file.write_all(content)?;
    file.persist(path).map(drop).map_err(|error| error.error)
}

/// Loads the library in `singular` and runs a call through it. Gives the folder, or the fault and its cure.
pub fn check(singular: &Path) -> Result<PathBuf, String> {
    let folder = install().map_err(|error| error.to_string())?;
    let script = "LIB \"singflow.lib\"; flowConfigure(\"local\"); flowConfigure(\"workers\", 1);
        print(\"answer \" + string(flowReduce(\"gcd\", list(84, 126)))); quit;";
    let mut command = Command::new(singular);
    command.args(["-q", "-t", "--no-rc", "--execute", script]).env("SINGULARPATH", &folder).stdin(Stdio::null());
    let output = command.output().map_err(|error| format!("cannot start {}: {error}", singular.display()))?;
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if printed.lines().any(|line| line == "answer 42") {
        return Ok(folder);
    }
    let said: Vec<&str> = printed
        .lines()
        .map(|line| line.trim_start_matches([' ', '?']))
        .filter(|line| !line.is_empty())
        .take(3)
        .collect();
    Err(format!(
        "singflow.lib does not work in this Singular ({}). It needs Singular 4.3 or 4.4 with dynamic modules, and a \
         file system that lets {} hold programs; XDG_DATA_HOME moves it",
        said.join("; "),
        folder.display()
    ))
}
