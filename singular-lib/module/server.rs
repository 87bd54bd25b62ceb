//! The `singflow serve` of this Singular.
//!
//! They talk in single bytes over a socket: we say that a request is ready, or to cancel it, and the server answers
//! each request once. When the socket closes, the server ends its workers and then itself.

use std::ffi::OsStr;
use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::system::{self, CtrlC};

const REQUEST: &[u8] = b"r";
const CANCEL: &[u8] = b"c";
/// A signal ends a read that has a timeout. This one covers a signal that comes just before the read.
const GLANCE: Duration = Duration::from_millis(100);
/// How long the server may take to end.
const PATIENCE: Duration = Duration::from_secs(10);

pub struct Server {
    process: Child,
    socket: UnixStream,
    file: OwnedFd,
    /// The process that started it.
    owner: u32,
}

pub enum Break {
    Interrupted,
    Lost,
}

impl Break {
    pub fn message(&self) -> &'static str {
        match self {
            Self::Interrupted => "interrupted",
            Self::Lost => "the pool has ended unexpectedly; the next call starts a new one",
        }
    }
}

impl Server {
    pub fn start(executable: &[u8], verbosity: &[u8]) -> Result<Self, String> {
        let executable = Path::new(OsStr::from_bytes(executable));
        Self::spawn(executable, OsStr::from_bytes(verbosity)).map_err(|cause| {
            format!("cannot start {}: {cause}; if it has moved, run `singflow lib-dir` again", executable.display())
        })
    }

    fn spawn(executable: &Path, verbosity: &OsStr) -> io::Result<Self> {
        let (socket, theirs) = UnixStream::pair()?;
        socket.set_read_timeout(Some(GLANCE))?;
        let (file, owner) = (system::file_in_memory()?, std::process::id());
        let mut command = Command::new(executable);
        command.arg("serve").arg(path(owner, &file)).args(Some(verbosity).filter(|flag| !flag.is_empty()));
        // A program that only links Singular's library cannot be a worker; the server then looks for one.
        let is_singular = |path: &Path| path.file_name().is_some_and(|name| name.as_bytes().starts_with(b"Singular"));
        if let Some(singular) = std::env::current_exe().ok().filter(|path| is_singular(path) && path.exists()) {
            command.env("SINGFLOW_SINGULAR", singular);
        }
        // In a group of its own, it does not get the terminal's Ctrl-C.
        let process = command.stdin(OwnedFd::from(theirs)).stdout(Stdio::null()).process_group(0).spawn()?;
        Ok(Self { process, socket, file, owner })
    }

    pub fn channel(&self) -> String {
        path(self.owner, &self.file)
    }

    pub fn is_ours(&self) -> bool {
        self.owner == std::process::id()
    }

    /// Singular 4.3 reaps every child, so ours may have ended without our learning its status.
    pub fn is_alive(&mut self) -> bool {
        matches!(self.process.try_wait(), Ok(None))
    }

    /// A second Ctrl-C gives up on a server that does not answer the first.
    pub fn exchange(&mut self) -> Result<(), Break> {
        let ctrl_c = CtrlC::catch();
        self.socket.write_all(REQUEST).map_err(|_| Break::Lost)?;
        let mut is_cancelled = false;
        loop {
            let answered = self.listen().ok_or(Break::Lost)?;
            match (ctrl_c.was_pressed(), answered, is_cancelled) {
                (false, true, false) => return Ok(()),
                (_, true, _) => return Err(Break::Interrupted),
                (true, false, true) => return Err(Break::Lost),
                (true, false, false) => {
                    is_cancelled = true;
                    self.socket.write_all(CANCEL).map_err(|_| Break::Lost)?;
                }
                (false, false, _) => {}
            }
        }
    }

    /// Whether the server has answered within a glance; `None` if it has gone.
    fn listen(&mut self) -> Option<bool> {
        match self.socket.read(&mut [0]) {
            Ok(length) => (length > 0).then_some(true),
            Err(error) => matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock).then_some(false),
        }
    }

    /// Returns when the server and its workers are gone.
    pub fn stop(mut self) {
        let _ = self.socket.shutdown(Shutdown::Write);
        let start = Instant::now();
        while self.listen().is_some() && start.elapsed() < PATIENCE {}
        if self.is_alive() {
            let _ = self.process.kill();
            let _ = self.process.wait();
        }
    }
}

fn path(owner: u32, file: &OwnedFd) -> String {
    format!("/proc/{owner}/fd/{}", file.as_raw_fd())
}
