//! The pool stays warm, stops on Ctrl-C, and ends with Singular.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdout};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use super::*;

/// A session that is typed into, line by line.
struct Prompt {
    child: Child,
    output: BufReader<ChildStdout>,
    folder: tempfile::TempDir,
}

impl Prompt {
    fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut command = singular(folder.path());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).process_group(0).spawn().unwrap();
        let mut prompt = Self { output: BufReader::new(child.stdout.take().unwrap()), child, folder };
        let setup = "LIB \"singflow.lib\"; flowConfigure(\"workers\", 1); proc pid() { return(system(\"pid\")); }
            proc forever() { write(\":w busy\", pid()); while (1) { } }";
        assert_eq!(prompt.ask(setup), "");
        prompt
    }

    fn send(&mut self, line: &str) {
        writeln!(self.child.stdin.as_ref().unwrap(), "{line}").unwrap();
    }

    /// What has been printed once `line` has run.
    fn ask(&mut self, line: &str) -> String {
        self.send(&format!("{line}\n;print(\"ready\");"));
        let lines = (&mut self.output).lines().map(Result::unwrap).take_while(|line| line != "ready");
        lines.collect::<Vec<_>>().join("\n")
    }

    fn worker(&mut self) -> i32 {
        self.ask("flowWaitAll(\"pid\", list(list()))[1];").parse().unwrap()
    }

    /// Starts a call that never ends, and returns its worker once it runs.
    fn get_busy(&mut self) -> i32 {
        self.send("flowWaitAll(\"forever\", list(list()));");
        let busy = || std::fs::read_to_string(self.folder.path().join("busy")).ok()?.strip_suffix('\n')?.parse().ok();
        until(|| busy().is_some());
        busy().unwrap()
    }

    fn has_run_directory(&self) -> bool {
        self.folder.path().read_dir().unwrap().any(|entry| entry.unwrap().path().is_dir())
    }
}

impl Drop for Prompt {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60), "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// The fields of `/proc/PID/stat` from the state on; none for a process that has ended.
fn status(pid: i32) -> Option<Vec<String>> {
    let text = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    Some(text.rsplit_once(") ")?.1.split(' ').map(str::to_owned).collect::<Vec<_>>()).filter(|fields| fields[0] != "Z")
}

fn parent(pid: i32) -> i32 {
    status(pid).unwrap()[1].parse().unwrap()
}

#[test]
fn the_pool_is_warm_runs_the_same_singular_and_ends_with_it() {
    let mut prompt = Prompt::start();
    let worker = prompt.worker();
    assert_eq!(prompt.worker(), worker);
    let program = |pid| std::fs::read_link(format!("/proc/{pid}/exe")).unwrap();
    assert_eq!(program(worker), program(prompt.child.id().cast_signed()));
    let server = parent(worker);
    assert!(prompt.has_run_directory());
    prompt.send("quit;");
    assert!(prompt.child.wait().unwrap().success());
    assert!(!prompt.has_run_directory());
    until(|| status(worker).is_none() && status(server).is_none());
}

#[test]
fn ctrl_c_stops_the_work_and_leaves_singular_usable() {
    let mut prompt = Prompt::start();
    let worker = prompt.get_busy();
    kill_process_group(Pid::from_child(&prompt.child), Signal::INT).unwrap();
    let printed = prompt.ask("");
    assert!(printed.contains("? singflow: interrupted"), "{printed}");
    until(|| status(worker).is_none());
    assert_ne!(prompt.worker(), worker);
}

#[test]
fn nothing_outlives_a_killed_singular() {
    let mut prompt = Prompt::start();
    let worker = prompt.get_busy();
    let server = parent(worker);
    prompt.child.kill().unwrap();
    until(|| status(worker).is_none() && status(server).is_none() && !prompt.has_run_directory());
}

#[test]
fn a_killed_server_is_an_error_and_is_replaced() {
    let mut prompt = Prompt::start();
    let worker = prompt.get_busy();
    kill_process(Pid::from_raw(parent(worker)).unwrap(), Signal::KILL).unwrap();
    let printed = prompt.ask("");
    assert!(printed.contains("ended unexpectedly"), "{printed}");
    until(|| status(worker).is_none());
    assert_ne!(prompt.worker(), worker);
}

#[test]
fn a_stopped_worker_and_its_children_do_not_outlive_a_killed_singflow() {
    let mut prompt = Prompt::start();
    let spawning = "proc forever() { int failed = system(\"sh\", \"trap '' HUP; sleep 600 & echo $! > child\"); write(\":w busy\", pid()); while (1) { } }";
    prompt.ask(spawning);
    let worker = prompt.get_busy();
    let child = std::fs::read_to_string(prompt.folder.path().join("child")).unwrap().trim().parse().unwrap();
    kill_process_group(Pid::from_raw(worker).unwrap(), Signal::STOP).unwrap();
    until(|| status(worker).is_some_and(|fields| fields[0] == "T"));
    assert!(status(child).is_some());
    kill_process(Pid::from_raw(parent(worker)).unwrap(), Signal::KILL).unwrap();
    until(|| status(worker).is_none() && status(child).is_none());
}

#[test]
fn a_forked_singular_gets_a_pool_of_its_own() {
    let mut prompt = Prompt::start();
    let worker = prompt.worker();
    let nested = "LIB \"parallel.lib\"; proc inner() { return(flowWaitAll(\"pid\", list(list()))[1]); }
        parallelWaitAll(\"inner\", list(list()))[1];";
    assert_ne!(prompt.ask(nested).parse::<i32>().unwrap(), worker);
    assert_eq!(prompt.worker(), worker);
}
