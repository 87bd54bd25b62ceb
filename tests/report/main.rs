//! Seeing a run: drawings, progress, the page and its predictions.

#[path = "../common/mod.rs"]
mod common;
mod draw;
mod page;
mod progress;
mod scaling;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use common::{checkout, json_lines, singflow, stderr, stdout, write};
use serde_json::Value;
use tempfile::TempDir;

fn scratch() -> TempDir {
    tempfile::tempdir().unwrap()
}

/// The standard output of a command that must succeed.
fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", stderr(&output));
    stdout(&output)
}

/// `singflow run`, with its run directory at `folder/run`.
fn run(folder: &Path, net: impl AsRef<OsStr>, workers: usize) -> Command {
    let mut command = singflow();
    command.arg("run").arg(net).arg(format!("-j{workers}")).arg("--run-dir").arg(folder.join("run"));
    command
}

/// Runs sleeping calls, each with its phase, its milliseconds and whether it ends the run.
fn naps(folder: &Path, workers: usize, naps: &[(u32, u32, bool)]) -> Command {
    let mut command = run(folder, checkout("benches/naps.xpnet"), workers);
    for (phase, milliseconds, wins) in naps {
        command.arg(format!("--put=nap=Struct [phase := {phase}, milliseconds := {milliseconds}, wins := {wins}]"));
    }
    command
}

fn figures(folder: &Path) -> Value {
    let output = singflow().arg("report").arg(folder.join("run")).arg("--json").output().unwrap();
    json_lines(&output).pop().unwrap_or_else(|| panic!("{}", stderr(&output)))
}

/// Writes the page, and gives its path.
fn report(folder: &Path) -> PathBuf {
    succeed(singflow().arg("report").arg(folder.join("run"))).trim_end().into()
}
