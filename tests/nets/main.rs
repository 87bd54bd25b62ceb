//! Users' nets, through the binary: what loads, what is refused and why, and what comes out.

mod calls;
#[path = "../common/mod.rs"]
mod common;
mod diagnostics;
mod examples;
mod files;
mod limits;
mod puts;
mod semantics;

use std::collections::BTreeMap;
use std::process::{Command, Output, Stdio};

use common::{json_lines, singflow, singular_path, stderr, stdout, write};

/// A folder with `net.xpnet` and whatever it needs.
struct Project(tempfile::TempDir);

/// The printed tokens of each output port, sorted.
type Tokens = BTreeMap<String, Vec<String>>;

impl Project {
    fn new(net: impl AsRef<[u8]>) -> Self {
        Self(tempfile::tempdir().unwrap()).with("net.xpnet", net)
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::create_dir_all(self.0.path().join(name).parent().unwrap()).unwrap();
        write(self.0.path(), name, content);
        self
    }

    fn singflow(&self, arguments: &[&str]) -> Output {
        singflow().current_dir(self.0.path()).args(arguments).output().unwrap()
    }

    /// `check` on a machine without Singular.
    fn check(&self, arguments: &[&str]) -> Output {
        let mut command = singflow();
        command.current_dir(self.0.path()).env("SINGFLOW_SINGULAR", "/nonexistent").env("PATH", "");
        command.args(["check", "net.xpnet"]).args(arguments).output().unwrap()
    }

    /// The warnings about a net that loads.
    #[track_caller]
    fn accepted(&self, arguments: &[&str]) -> String {
        let output = self.check(arguments);
        assert_eq!(output.status.code(), Some(0), "{}", stderr(&output));
        stderr(&output)
    }

    /// The messages about a net that does not load.
    #[track_caller]
    fn refused(&self) -> String {
        let output = self.check(&[]);
        assert_eq!(output.status.code(), Some(2), "{}", stderr(&output));
        stderr(&output)
    }

    /// Runs a net. An argument with `=` is a token to put.
    fn start(&self, net: &str, arguments: &[&str]) -> Output {
        let arguments = arguments
            .iter()
            .flat_map(|argument| argument.contains('=').then_some("--put").into_iter().chain([*argument]));
        self.singflow(&["run", net, "--json", "-j", "2"].into_iter().chain(arguments).collect::<Vec<_>>())
    }

    #[track_caller]
    fn run(&self, arguments: &[&str]) -> Tokens {
        tokens(&self.start("net.xpnet", arguments))
    }

    /// What plain Singular prints for a script that runs in the folder.
    fn singular(&self, script: &str) -> String {
        let file = write(self.0.path(), "check.sing", format!("{script}\nquit;"));
        let mut command = Command::new(singular_path());
        command.current_dir(self.0.path()).args(["-q", "--no-rc"]).arg(file).stdin(Stdio::null());
        stdout(&command.output().unwrap()).trim().into()
    }

    /// The message of a run that ends with `status`.
    #[track_caller]
    fn fails(&self, arguments: &[&str], status: i32) -> String {
        let output = self.start("net.xpnet", arguments);
        assert_eq!(output.status.code(), Some(status), "{}", stderr(&output));
        stderr(&output)
    }
}

#[track_caller]
fn tokens(output: &Output) -> Tokens {
    assert!(output.status.success(), "{}", stderr(output));
    let mut tokens: Tokens = serde_json::from_value(json_lines(output)[0]["outputs"].take()).unwrap();
    tokens.values_mut().for_each(|tokens| tokens.sort());
    tokens
}

#[track_caller]
fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is missing from:\n{text}");
    }
}
