//! Many files in one run, and runs that are stopped.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::{CIRCLE, CUSP, Folder, common};

/// A script that notes its process, and then runs until the file `go` is there.
fn waiting(rest: &str) -> String {
    let pause = "while (status(\"go\", \"exists\") != \"yes\") { system(\"sh\", \"sleep 0.05\"); }";
    format!("write(\":w pid\", system(\"pid\")); {pause}\n{rest}")
}

fn start(folder: &Folder, arguments: &[&str]) -> Child {
    let mut command = common::singflow();
    command.current_dir(folder.path()).args(["smooth", "--json"]).args(arguments);
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let mut attempts = (0..3000).map(|_| attempt().ok_or_else(|| std::thread::sleep(Duration::from_millis(20))));
    attempts.find_map(Result::ok).expect("it happens within a minute")
}

fn script_process(folder: &Folder) -> u32 {
    eventually(|| std::fs::read_to_string(folder.path().join("pid")).ok()?.trim().parse().ok())
}

fn await_end(process: u32) {
    let state = || std::fs::read_to_string(Path::new("/proc").join(process.to_string()).join("stat"));
    eventually(|| (!state().is_ok_and(|state| !state.contains(") Z "))).then_some(()));
}

#[test]
fn each_file_is_reported_as_it_is_decided_and_none_holds_up_another() {
    let folder = Folder::new();
    folder
        .write("slow.sing", waiting(CUSP))
        .write("bad.sing", "ring")
        .write("program.sing", format!("int n; {CIRCLE}"));
    folder.write("plain.sing", CIRCLE);
    let mut child = start(&folder, &["-j", "1", "slow.sing", "bad.sing", "program.sing", "plain.sing"]);
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let early: Vec<_> = lines.by_ref().take(3).collect();
    assert_eq!(early.iter().filter(|line| line.contains("\"smooth\":true")).count(), 2, "{early:?}");
    folder.write("go", "");
    assert!(lines.next().unwrap().starts_with("{\"file\":\"slow.sing\",\"smooth\":false"));
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

#[test]
fn the_status_is_the_first_of_2_1_3_0_that_occurred() {
    let folder = Folder::new();
    folder.write("slow.sing", waiting(CUSP)).write("bad.sing", "{");
    folder.write("dies.sing", "system(\"sh\", \"kill -9 \" + string(system(\"pid\")));");
    let output = folder.smooth(&["slow.sing", "--json", "--timeout", "0.3"]);
    assert_eq!((output.status.code(), &common::json_lines(&output)[0]["smooth"]), (Some(3), &serde_json::Value::Null));
    assert_eq!(folder.smooth(&["slow.sing", "dies.sing", "--timeout", "3"]).status.code(), Some(1));
    assert_eq!(folder.smooth(&["slow.sing", "dies.sing", "bad.sing", "--timeout", "0.3"]).status.code(), Some(2));
}

#[test]
fn a_script_does_not_outlive_singflow() {
    let folder = Folder::new();
    let mut child = start(folder.write("slow.sing", waiting(CUSP)), &["slow.sing", "--run-dir", "run"]);
    let process = script_process(&folder);
    child.kill().and_then(|()| child.wait()).unwrap();
    await_end(process);
}

#[test]
fn a_stopped_run_resumes_with_its_own_copies_of_the_inputs() {
    let folder = Folder::new();
    folder.write("slow.sing", waiting(CUSP)).write("plain.sing", CIRCLE);
    let child = start(&folder, &["slow.sing", "plain.sing", "--run-dir", "run"]);
    let process = script_process(&folder);
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    let stopped = child.wait_with_output().unwrap();
    assert_eq!(stopped.status.code(), Some(143));
    assert!(common::stderr(&stopped).contains("singflow resume"), "{stopped:?}");
    await_end(process);

    folder.write("slow.sing", CIRCLE).write("plain.sing", CUSP).write("go", "");
    for _ in ["unfinished", "finished"] {
        let resumed = common::singflow().arg("resume").arg(folder.path().join("run")).output().unwrap();
        let mut verdicts: Vec<_> =
            common::json_lines(&resumed).iter().map(|line| format!("{} {}", line["file"], line["smooth"])).collect();
        verdicts.sort();
        assert_eq!(verdicts, ["\"plain.sing\" true", "\"slow.sing\" false"], "{resumed:?}");
    }
}

#[test]
fn a_wait_for_standard_input_can_be_interrupted() {
    let mut child = common::singflow().args(["smooth", "-"]).stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // More than a pipe holds, so that singflow is reading when this returns.
    input.write_all(&[b' '; 1 << 18]).unwrap();
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    assert!(!eventually(|| child.try_wait().unwrap()).success());
}
