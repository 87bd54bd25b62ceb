//! The Singular process that runs a script.
//!
//! It is started without `-q` and with `--no-out`. So errors go to standard error, warnings and our own lines to
//! standard output, and what the script prints goes nowhere and cannot be mistaken for either.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{ExitStatus, Stdio};

use rustix::fs::{CWD, Mode};
use rustix::process::{self, Pid, Resource, Rlimit, Signal};
use tokio::io::{AsyncBufReadExt, BufReader, Split};
use tokio::process::{ChildStdout, Command};

use super::rewrite::quoted;
use super::{Goal, Host};
use crate::bundled::Libraries;
use crate::worker::singular::random_seed;

/// The name under which Singular's messages know the script.
pub const SCRIPT: &str = "input.sing";

/// Dropping it kills it, with its children.
pub struct Child {
    process: tokio::process::Child,
    group: Option<Pid>,
    output: Split<BufReader<ChildStdout>>,
    scratch: PathBuf,
    /// The process's standard input, whose position betrays a script that reads it.
    input: File,
    errors: File,
    bell: File,
}

impl Child {
    pub fn start(host: &Host, scratch: &Path, script: &str, folder: &Path, goal: Goal) -> io::Result<Self> {
        let literal = |prefix: &str, name: &str| quoted(&format!("{prefix}{}", scratch.join(name).display()));
        let mut driver = String::new();
        let (seed, transfer) = match goal {
            Goal::Variety(question) => (question.seed, None),
            Goal::Token(_) => (host.seed, Some("flow_transfer.lib".into())),
        };
        for name in Libraries::iter().filter(|name| name.starts_with("smooth_load")).chain(transfer) {
            // They are loaded by their paths, since SINGULARPATH cannot hold every folder's name.
            let library = Libraries::get(&name).map(|file| file.data).unwrap_or_default();
            fs::write(scratch.join(&*name), String::from_utf8_lossy(&library).replace("\nLIB ", "\n// LIB "))?;
            driver += &format!("LIB {};\n", literal("", &name));
        }
        driver += &format!(
            "int @singflowProcess = system(\"pid\");\nlink @singflowErrors = {};\n< {};\nsingflowFinish();\nquit;\n",
            literal(":a ", "errors"),
            literal("", SCRIPT),
        );
        for (name, content) in [("driver.sing", driver.as_str()), (SCRIPT, script), ("input", "\n"), ("errors", "")] {
            fs::write(scratch.join(name), content)?;
        }
        rustix::fs::mkfifoat(CWD, scratch.join("bell"), Mode::RUSR | Mode::WUSR)?;
        let bell = File::options().read(true).write(true).open(scratch.join("bell"))?;
        let input = File::open(scratch.join("input"))?;

        let mut path = std::env::var_os("SINGULARPATH").unwrap_or_default();
        path.extend([":".as_ref(), scratch.as_os_str(), ":".as_ref(), folder.as_os_str()]);
        let mut command = Command::new(&host.singular);
        command
            .args(["-t", "--no-rc", "--no-out", &format!("--random={}", random_seed(seed))])
            .arg(scratch.join("driver.sing"));
        command.env("SINGFLOW_SCRATCH", scratch).env("SINGULARPATH", path);
        command.stdin(input.try_clone()?).stdout(Stdio::piped());
        command.stderr(File::options().append(true).open(scratch.join("errors"))?);
        let memory = host.memory_limit;
        // SAFETY: between fork and exec the closure makes only system calls, and neither allocates nor locks.
        unsafe {
            command.pre_exec(move || {
                // Without a terminal the script cannot wait for one.
                process::setsid()?;
                process::set_parent_process_death_signal(Some(Signal::KILL))?;
                if memory.is_some() {
                    process::setrlimit(Resource::As, Rlimit { current: memory, maximum: memory })?;
                }
                Ok(())
            });
        }
        let mut process = command.spawn()?;
        let group = process.id().and_then(|id| Pid::from_raw(id as i32));
        let output = BufReader::new(process.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?).split(b'\n');
        Ok(Self {
            process,
            group,
            output,
            scratch: scratch.into(),
            input,
            errors: File::open(scratch.join("errors"))?,
            bell,
        })
    }

    /// The next line of standard output; `None` at its end. Cancel-safe.
    pub async fn line(&mut self) -> io::Result<Option<String>> {
        Ok(self.output.next_segment().await?.map(|line| String::from_utf8_lossy(&line).into_owned()))
    }

    /// Appends what is new on standard error.
    pub fn errors(&mut self, log: &mut Vec<u8>) -> io::Result<()> {
        self.errors.read_to_end(log).map(drop)
    }

    pub fn has_read_input(&mut self) -> io::Result<bool> {
        Ok(self.input.stream_position()? > 0)
    }

    pub fn question(&self) -> io::Result<String> {
        let text = fs::read(self.scratch.join("question"))?;
        Ok(crate::text::decode(text.strip_suffix(b"\n").unwrap_or(&text)))
    }

    pub fn answer(&mut self, text: &str) -> io::Result<()> {
        fs::write(self.scratch.join("answer"), text)?;
        self.bell.write_all(b"1 0 ")
    }

    pub async fn status(&mut self) -> io::Result<ExitStatus> {
        self.kill();
        self.process.wait().await
    }

    /// The process is not yet reaped, so its number is still that of its group.
    fn kill(&mut self) {
        if let Some(group) = self.group.take() {
            // The group may have ended by itself.
            let _ = process::kill_process_group(group, Signal::KILL);
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.kill();
    }
}
