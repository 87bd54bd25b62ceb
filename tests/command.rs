//! What all commands share, and `singflow doctor`.

mod common;

use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Output};

use common::{singflow, stderr, stdout};

const COMMANDS: [&str; 10] =
    ["smooth", "run", "check", "draw", "resume", "report", "lib-dir", "doctor", "completions", "agent"];

/// singflow for a user whose home is `home`, and whose `PATH` is its folder `bin`.
fn newcomer(home: &Path) -> Command {
    let mut command = singflow();
    command.env_clear().env("HOME", home).env("PATH", home.join("bin"));
    command
}

fn program(home: &Path, name: &str, script: &str) {
    std::fs::create_dir_all(home.join("bin")).unwrap();
    // A shell writes it, since a descriptor of ours could be inherited by another test's child and keep it busy.
    let path = home.join("bin").join(name);
    let mut shell = Command::new("sh");
    assert!(
        shell
            .args(["-c", "printf '#!/bin/sh\\n%s\\n' \"$1\" >\"$2\"", "sh", script])
            .arg(&path)
            .status()
            .unwrap()
            .success()
    );
    std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o755)).unwrap();
}

fn assert_says(output: &Output, status: i32, phrase: &str) {
    assert!(output.status.code() == Some(status) && (stdout(output) + &stderr(output)).contains(phrase), "{output:?}");
}

#[test]
fn each_command_has_help_with_an_example() {
    let overview = stdout(&singflow().arg("--help").output().unwrap());
    for command in COMMANDS {
        assert!(overview.contains(&format!("\n  {command} ")), "{command}");
        let help = stdout(&singflow().args([command, "--help"]).output().unwrap());
        assert!(
            help.split_once("\nExample").is_some_and(|(_, example)| example.contains(&format!("singflow {command}"))),
            "{help}"
        );
    }
}

#[test]
fn the_version_is_the_crates() {
    assert_says(&singflow().arg("--version").output().unwrap(), 0, concat!("singflow ", env!("CARGO_PKG_VERSION")));
}

#[test]
fn bad_usage_has_status_2() {
    for arguments in
        [&[][..], &["smoth"], &["smooth"], &["smooth", "x", "--method", "guess"], &["smooth", "x", "-j", "0"]]
    {
        let output = singflow().args(arguments).output().unwrap();
        assert!(output.status.code() == Some(2) && output.stdout.is_empty(), "{output:?}");
    }
}

#[test]
fn bash_completes_an_option() {
    let script = "source <(\"$0\" completions bash); COMP_WORDS=(singflow smooth --proj); COMP_CWORD=2; \
        _singflow singflow --proj smooth; echo \"${COMPREPLY[@]}\"";
    let output = Command::new("bash").args(["-c", script]).arg(singflow().get_program()).output().unwrap();
    assert_eq!(stdout(&output), "--projective\n");
}

#[test]
fn no_color_turns_colours_off() {
    let coloured = |command: &mut Command| {
        stderr(&command.args(["smooth", "absent.sing"]).env("CLICOLOR_FORCE", "1").output().unwrap()).contains('\u{1b}')
    };
    assert!(coloured(singflow().env_remove("NO_COLOR")));
    assert!(!coloured(singflow().env("NO_COLOR", "1")));
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let (cusp, scratch) = (common::checkout("examples/varieties/cusp.sing"), tempfile::tempdir().unwrap());
    let cusp = cusp.to_str().unwrap();
    for arguments in [&["completions", "bash"][..], &["smooth", cusp, cusp, cusp]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = singflow().args(arguments).env("TMPDIR", scratch.path()).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), stderr(&output)), (Some(141), String::new()));
    }
    assert_eq!(std::fs::read_dir(scratch.path()).unwrap().count(), 0);
}

#[test]
fn the_doctor_finds_a_sound_installation_sound() {
    let data = tempfile::tempdir().unwrap();
    let output = singflow().args(["doctor", "--local"]).env("XDG_DATA_HOME", data.path()).output().unwrap();
    for subject in ["Singular", "workers", "singflow.lib", "nodes"] {
        assert_says(&output, 0, &format!("ok    {subject}: "));
    }
}

#[test]
fn the_doctor_says_how_to_get_a_singular_and_installs_none_unasked() {
    let home = tempfile::tempdir().unwrap();
    assert_says(&newcomer(home.path()).arg("doctor").output().unwrap(), 1, "doctor --install-singular");
    assert_eq!(std::fs::read_dir(home.path()).unwrap().count(), 0);
    for (script, fault) in [("echo 3.1.6", "3.1.6 at"), ("echo broken >&2; exit 1", "broken")] {
        program(home.path(), "Singular", script);
        assert_says(&newcomer(home.path()).arg("doctor").output().unwrap(), 1, fault);
    }
}

#[test]
fn an_installation_that_fails_says_why_and_leaves_nothing() {
    let home = tempfile::tempdir().unwrap();
    let install = || newcomer(home.path()).args(["doctor", "--install-singular"]).output().unwrap();
    assert_says(&install(), 1, "needs pip or uv");
    program(home.path(), "uv", "[ \"$1\" = --version ] || { echo no network >&2; exit 1; }");
    assert_says(&install(), 1, "no network");
    assert_eq!(std::fs::read_dir(home.path().join(".local/share/singflow")).unwrap().count(), 0);
}

#[test]
fn the_doctor_names_a_node_that_cannot_be_reached() {
    let home = tempfile::tempdir().unwrap();
    program(home.path(), "ssh", "echo 'Permission denied (publickey).' >&2; exit 255");
    let nodefile = common::write(home.path(), "hosts", "node7\n");
    let path = format!("{}:{}", home.path().join("bin").display(), std::env::var("PATH").unwrap());
    let mut doctor = singflow();
    doctor.current_dir(home.path()).env("PATH", path).env("XDG_DATA_HOME", home.path());
    let output = doctor.args(["doctor", "--nodefile"]).arg(nodefile).output().unwrap();
    assert_says(&output, 1, "FAIL  node node7: ");
    assert_says(&output, 1, "Permission denied");
}
