//! What the black-box tests share.
#![allow(dead_code)] // Each test binary uses a part.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// The binary under test: this build's, or `SINGFLOW_BINARY`.
pub fn singflow() -> Command {
    Command::new(std::env::var_os("SINGFLOW_BINARY").unwrap_or_else(|| env!("CARGO_BIN_EXE_singflow").into()))
}

/// The Singular that the tests and singflow use.
pub fn singular_path() -> PathBuf {
    std::env::var_os("SINGFLOW_SINGULAR").map_or_else(|| "Singular".into(), PathBuf::from)
}

/// A path in the checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Writes `name` in `folder` and returns its path.
pub fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.join(name);
    std::fs::write(&path, content).expect("the scratch folder is writable");
    path
}

/// What plain Singular prints for `script`.
pub fn plain_singular(script: &str) -> String {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let file = write(folder.path(), "script.sing", format!("{script}\n;quit;\n"));
    let output = Command::new(singular_path())
        .args(["-q", "-t", "--no-rc"])
        .arg(file)
        .stdin(std::process::Stdio::null())
        .output()
        .expect("Singular starts");
    stdout(&output)
}

pub fn stdout(output: &Output) -> String {
    String::from_utf8_lossy(&output.stdout).into_owned()
}

pub fn stderr(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

/// The objects that `--json` printed, one a line.
pub fn json_lines(output: &Output) -> Vec<serde_json::Value> {
    stdout(output)
        .lines()
        .map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {line}")))
        .collect()
}
