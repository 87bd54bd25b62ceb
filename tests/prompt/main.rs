//! `singflow.lib` in a real Singular session.

#[path = "../common/mod.rs"]
mod common;
mod library;
mod lifetime;
mod nets;
mod round_trip;
mod skeletons;
mod smoothness;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

/// The folder that `singflow lib-dir` prints, under a name that needs quoting.
static LIB_DIR: LazyLock<PathBuf> = LazyLock::new(|| {
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("data of \"prompt\" $tests");
    let output = common::singflow().arg("lib-dir").env("XDG_DATA_HOME", home).output().unwrap();
    assert!(output.status.success(), "{}", common::stderr(&output));
    common::stdout(&output).trim_end().into()
});

/// A Singular that works in `folder`, keeps its temporary files there, and finds the library but not singflow.
fn singular(folder: &Path) -> Command {
    let mut command = Command::new(common::singular_path());
    command.args(["-q", "-t", "--no-rc"]).current_dir(folder).env("SINGULARPATH", &*LIB_DIR).env("TMPDIR", folder);
    command.env_remove("SINGFLOW_SINGULAR");
    command
}

/// What a session in `folder` prints for `script`, with the library loaded and two workers.
fn session_in(folder: &Path, script: &str) -> String {
    let script = format!("LIB \"singflow.lib\"; flowConfigure(\"workers\", 2);\n{script}\n;quit;\n");
    let file = common::write(folder, "session.sing", script);
    let output = singular(folder).arg(file).stdin(Stdio::null()).output().unwrap();
    common::stdout(&output) + &common::stderr(&output)
}

fn session(script: &str) -> String {
    session_in(tempfile::tempdir().unwrap().path(), script)
}

/// Runs `setup`, and then checks that each expression, as a list, prints as given.
#[track_caller]
fn assert_values(setup: &str, cases: &[(&str, &str)]) {
    assert_values_in(tempfile::tempdir().unwrap().path(), setup, cases);
}

#[track_caller]
fn assert_values_in(folder: &Path, setup: &str, cases: &[(&str, &str)]) {
    let prints: String = cases.iter().map(|(expression, _)| format!("print(string(list({expression})));\n")).collect();
    let expected: String = cases.iter().map(|(_, value)| format!("{value}\n")).collect();
    assert_eq!(session_in(folder, &format!("{setup}\n{prints}")), expected);
}

/// Runs `setup`, and then checks that each statement is an error that says so much, and that the session goes on.
#[track_caller]
fn assert_errors(setup: &str, cases: &[(&str, &str)]) {
    let statements: String = cases.iter().map(|(statement, _)| format!("{statement};\n;print(\"----\");\n")).collect();
    let printed = session(&format!("{setup}\n{statements}flowReduce(\"gcd\", list(12, 18));"));
    let parts: Vec<&str> = printed.split("----\n").collect();
    assert_eq!(parts.len(), cases.len() + 1, "{printed}");
    for ((statement, words), part) in cases.iter().zip(&parts) {
        assert!(
            part.lines().any(|line| line.starts_with("   ? ")) && part.contains(words),
            "{statement} should say {words}:\n{part}"
        );
    }
    assert_eq!(parts[cases.len()], "6\n");
}
