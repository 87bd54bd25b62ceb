//! A scratch folder with the nets of `nets/`, and the processes that work in it.
#![allow(dead_code)] // The cluster's tests use a part.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use crate::common::{checkout, json_lines, singflow, stderr, write};

/// Only a test that is about to fail waits so long.
const PATIENCE: Duration = Duration::from_secs(90);

pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// The process may have ended by itself.
pub fn send(pid: u32, signal: Signal) {
    let _ = kill_process(Pid::from_raw(pid.cast_signed()).expect("a process id"), signal);
}

/// A zombie is not.
pub fn is_alive(pid: u32) -> bool {
    fs::read_link(format!("/proc/{pid}/cwd")).is_ok()
}

pub fn arguments(pid: u32) -> Vec<String> {
    let line = fs::read_to_string(format!("/proc/{pid}/cmdline")).unwrap_or_default();
    line.split_terminator('\0').map(str::to_owned).collect()
}

pub fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

/// The arguments for `lengths.xpnet` on 1 to `count`, whose total is `count * (count + 1)`.
pub fn lengths(count: usize) -> String {
    let puts: String = (1..=count).map(|n| format!(" --put n={n}L")).collect();
    format!("run lengths.xpnet --json --put base=@base.sing{puts}")
}

/// The sorted tokens of `port`, after a run that succeeded.
#[track_caller]
pub fn tokens(output: &Output, port: &str) -> Vec<String> {
    assert_eq!(output.status.code(), Some(0), "{}", stderr(output));
    let mut tokens: Vec<String> = serde_json::from_value(json_lines(output)[0]["outputs"][port].clone()).unwrap();
    tokens.sort();
    tokens
}

#[track_caller]
pub fn assert_lengths(output: &Output, count: usize) {
    let mut expected: Vec<_> = (1..=count).map(|n| format!("{}L", 2 * n)).collect();
    expected.sort();
    assert_eq!(tokens(output, "length"), expected);
    assert_eq!(tokens(output, "total"), [format!("{}L", count * (count + 1))]);
}

#[track_caller]
pub fn assert_fails(output: &Output, status: i32, phrases: &[&str]) {
    let said = stderr(output);
    assert_eq!(output.status.code(), Some(status), "{said}");
    for phrase in phrases {
        assert!(said.contains(phrase), "{phrase:?} is not in: {said}");
    }
}

pub struct Scene {
    root: PathBuf,
    _folder: tempfile::TempDir,
}

impl Scene {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().canonicalize().unwrap();
        copy_folder(&checkout("tests/runs/nets"), &root);
        fs::create_dir(root.join("tmp")).unwrap();
        Self { root, _folder: folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        write(&self.root, name, content)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten().flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// singflow with the blank-separated `arguments`. Its default run directory is in `tmp`.
    pub fn command(&self, arguments: &str) -> Command {
        self.under(&[], arguments)
    }

    /// Likewise, as the last arguments of `wrapper`.
    pub fn under(&self, wrapper: &[&str], arguments: &str) -> Command {
        let mut command = singflow();
        if let Some((program, options)) = wrapper.split_first() {
            let binary = command.get_program().to_owned();
            command = Command::new(program);
            command.args(options).arg(binary);
        }
        command.args(arguments.split_whitespace()).current_dir(&self.root).env("TMPDIR", self.path("tmp"));
        command
    }

    pub fn run(&self, arguments: &str) -> Output {
        self.start(arguments).end()
    }

    pub fn start(&self, arguments: &str) -> Running {
        Running::new(&mut self.command(arguments))
    }

    /// Makes the call `name` of `steps.lib` wait until it is released.
    pub fn hold(&self, name: &str) {
        self.write(&format!("hold-{name}"), "");
    }

    pub fn release(&self, name: &str) {
        fs::remove_file(self.path(&format!("hold-{name}"))).unwrap();
    }

    /// The workers that have begun the call `name`.
    pub fn callers(&self, name: &str) -> Vec<u32> {
        let log = self.read("calls");
        let whole_lines = log.split_inclusive('\n').filter_map(|line| line.strip_suffix('\n')?.split_once(' '));
        whole_lines.filter(|line| line.0 == name).filter_map(|line| line.1.parse().ok()).collect()
    }

    /// The worker that begins the call `name` for the `nth` time, from 1.
    pub fn await_call(&self, name: &str, nth: usize) -> u32 {
        wait_until(&format!("{name} is called {nth} times"), || self.callers(name).len() >= nth);
        self.callers(name)[nth - 1]
    }

    /// Waits until the journal of the run directory `run` has so many finished calls.
    pub fn await_completions(&self, count: usize) {
        wait_until("calls are journalled", || self.read("run/journal").matches("{\"complete\"").count() >= count);
    }

    /// All that our commands have started, on any node: they have the scene as their working directory.
    pub fn processes(&self) -> Vec<u32> {
        let pids =
            fs::read_dir("/proc").unwrap().flatten().filter_map(|entry| entry.file_name().to_str()?.parse().ok());
        pids.filter(|pid| fs::read_link(format!("/proc/{pid}/cwd")).is_ok_and(|cwd| cwd == self.root)).collect()
    }

    pub fn workers(&self) -> Vec<u32> {
        self.processes().into_iter().filter(|pid| arguments(*pid).iter().any(|word| word == "--no-rc")).collect()
    }

    pub fn agents(&self) -> Vec<u32> {
        self.processes().into_iter().filter(|pid| arguments(*pid).get(1).is_some_and(|word| word == "agent")).collect()
    }

    pub fn await_silence(&self) {
        wait_until("no process is left", || self.processes().is_empty());
    }

    /// The options for two nodes of two workers that are both this machine, reached by a stand-in for ssh.
    pub fn two_nodes(&self, command: &mut Command) {
        self.write("hosts", "left\nleft\nright\nright\n");
        self.write("fake-ssh", "echo 'Welcome, says the login script'\nfor line; do :; done\neval \"$line\"\n");
        command.args(["--nodefile", "hosts"]).env("SINGFLOW_SSH", "sh fake-ssh");
    }
}

impl Drop for Scene {
    /// Only after a failure is anything left.
    fn drop(&mut self) {
        self.processes().into_iter().for_each(|pid| send(pid, Signal::KILL));
    }
}

/// Its output goes to files, so that no process that outlives it can keep a test waiting.
pub struct Running {
    child: Child,
    streams: [tempfile::NamedTempFile; 2],
}

impl Running {
    pub fn new(command: &mut Command) -> Self {
        let streams = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
        let [out, err]: [File; 2] = streams.each_ref().map(|file| file.reopen().unwrap());
        Self { child: command.stdin(Stdio::null()).stdout(out).stderr(err).spawn().unwrap(), streams }
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    pub fn await_message(&self, phrase: &str) {
        wait_until(phrase, || fs::read_to_string(&self.streams[1]).unwrap().contains(phrase));
    }

    pub fn stop(mut self, signal: Signal) -> Output {
        if !self.has_ended() {
            send(self.pid(), signal);
        }
        self.end()
    }

    pub fn end(mut self) -> Output {
        wait_until("singflow ends", || self.has_ended());
        let [stdout, stderr] = self.streams.each_ref().map(|file| fs::read(file).unwrap());
        Output { status: self.child.wait().unwrap(), stdout, stderr }
    }
}
