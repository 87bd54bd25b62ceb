//! Starting Singular so that it cannot outlive us, and signalling it.

use std::io::{self, Write};
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustix::io::{FdFlags, fcntl_setfd, ioctl_fionread};
use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, kill_process_group, prlimit};
use tokio::net::unix::pipe::{Receiver, Sender};

/// Not `--flint-threads=1`: one thread is the default, and that option pins the process to the first processor.
const OPTIONS: [&str; 7] = ["-q", "-t", "--no-rc", "--no-warn", "--cpus=1", "--threads=1", "--cntrlc=q"];
const LIBRARIES: [&str; 2] =
    [include_str!("../../../singular-lib/flow_worker.lib"), include_str!("../../../singular-lib/flow_transfer.lib")];
/// The script travels in the environment, so that it needs no file and stays out of `ps`.
const SCRIPT_VARIABLE: &str = "SINGFLOW_WORKER_SCRIPT";
/// Linux's `F_SETSIG`, which the `libc` crate lacks.
const SET_SIGNAL: libc::c_int = 10;

/// Suspends and resumes a worker, with its children, while a call borrows it.
#[derive(Clone, Default)]
pub struct Signals(Arc<Mutex<Target>>);

#[derive(Default)]
struct Target {
    /// `None` once the group has been killed, for its number may then be given to another.
    group: Option<Pid>,
    is_suspended: bool,
}

impl Signals {
    pub fn suspend(&self) {
        self.send(Signal::STOP).is_suspended = true;
    }

    pub fn resume(&self) {
        self.send(Signal::CONT).is_suspended = false;
    }

    /// The id of the present Singular process; 0 if there is none.
    pub fn pid(&self) -> u32 {
        Pid::as_raw(self.target().group).cast_unsigned()
    }

    fn target(&self) -> MutexGuard<'_, Target> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn send(&self, signal: Signal) -> MutexGuard<'_, Target> {
        let target = self.target();
        if let Some(group) = target.group {
            // It fails only if all are gone already, which the call will notice.
            let _ = kill_process_group(group, signal);
        }
        target
    }

    /// Kills the present group, and takes `group` in its place.
    fn replace(&self, group: Option<Pid>) {
        let mut target = self.send(Signal::KILL);
        target.group = group;
        if target.is_suspended {
            drop(target);
            self.suspend();
        }
    }
}

/// Singular's standard input: a pipe that is full, with one byte and no end of line.
///
/// Code that asks for input takes the byte and waits for more, which makes the pipe writable and so tells us.
/// And when our end closes, however we die, the kernel kills Singular's whole process group, stopped or not.
pub struct Tether {
    ours: Sender,
    theirs: OwnedFd,
}

impl Tether {
    fn new() -> io::Result<Self> {
        let (theirs, mut ours) = io::pipe()?;
        rustix::pipe::fcntl_setpipe_size(&ours, 1)?;
        ours.write_all(b" ")?;
        Ok(Self { ours: Sender::from_owned_fd(ours.into())?, theirs: theirs.into() })
    }

    fn tie(&self, group: Pid) -> io::Result<()> {
        let settings =
            [(libc::F_SETOWN, -group.as_raw_pid()), (SET_SIGNAL, libc::SIGKILL), (libc::F_SETFL, libc::O_ASYNC)];
        for (command, argument) in settings {
            // SAFETY: the descriptor is open, and each of these commands takes an integer.
            if unsafe { libc::fcntl(self.theirs.as_raw_fd(), command, argument) } == -1 {
                return Err(io::Error::last_os_error());
            }
        }
        Ok(())
    }

    /// Completes when something has read from standard input.
    pub async fn pulled(&self) {
        let look = || match ioctl_fionread(&self.theirs) {
            Ok(0) => Ok(()),
            _ => Err(io::ErrorKind::WouldBlock.into()),
        };
        while self.ours.writable().await.is_ok() {
            if self.ours.try_io(look).is_ok() {
                return;
            }
        }
        std::future::pending().await
    }
}

/// A running Singular and our ends of its pipes.
pub struct Child {
    pub process: tokio::process::Child,
    pub requests: Sender,
    pub replies: Receiver,
    /// Standard output and standard error.
    pub output: Receiver,
    pub tether: Tether,
    group: Pid,
    signals: Signals,
}

impl Child {
    /// Starts `singular`, which `signals` will reach from now on.
    pub fn spawn(singular: &Path, signals: &Signals) -> io::Result<Self> {
        let (their_requests, requests) = io::pipe()?;
        let (replies, their_replies) = io::pipe()?;
        let (output, their_output) = io::pipe()?;
        let script = script(their_requests.as_raw_fd(), their_replies.as_raw_fd());
        let tether = Tether::new()?;

        let mut command = std::process::Command::new(singular);
        command.args(OPTIONS).env(SCRIPT_VARIABLE, script).process_group(0);
        command.arg(format!("--execute=execute(system(\"getenv\", \"{SCRIPT_VARIABLE}\"));"));
        command.stdin(tether.theirs.try_clone()?).stdout(their_output.try_clone()?).stderr(their_output);
        let inherited: [OwnedFd; 2] = [their_requests.into(), their_replies.into()];
        let prepare = move || {
            rustix::process::set_parent_process_death_signal(Some(Signal::KILL))?;
            Ok(inherited.iter().try_for_each(|descriptor| fcntl_setfd(descriptor, FdFlags::empty()))?)
        };
        // SAFETY: between fork and exec the closure makes system calls only, and allocates nothing.
        unsafe { command.pre_exec(prepare) };
        let process = tokio::process::Command::from(command).kill_on_drop(true).spawn()?;

        let group = process.id().and_then(|id| Pid::from_raw(id.cast_signed())).ok_or(io::ErrorKind::NotFound)?;
        tether.tie(group)?;
        let child = Self {
            process,
            requests: Sender::from_owned_fd(requests.into())?,
            replies: Receiver::from_owned_fd(replies.into())?,
            output: Receiver::from_owned_fd(output.into())?,
            tether,
            group,
            signals: signals.clone(),
        };
        signals.replace(Some(group));
        Ok(child)
    }

    /// The size of the address space, in bytes.
    pub fn size(&self) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.group.as_raw_pid())).ok()?;
        let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmSize:")?.strip_suffix("kB"))?;
        Some(kilobytes.trim().parse::<u64>().ok()? << 10)
    }

    /// Bounds the address space, or lifts the bound as far as we may.
    pub fn limit_memory(&self, bytes: Option<u64>) -> io::Result<()> {
        let ours = getrlimit(Resource::As);
        let current = [bytes, ours.current].into_iter().flatten().min();
        Ok(prlimit(Some(self.group), Resource::As, Rlimit { current, maximum: ours.maximum }).map(drop)?)
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        if self.signals.target().group == Some(self.group) {
            self.signals.replace(None);
        }
    }
}

/// The script that Singular runs. After an error it goes on to its standard input, and so pulls the tether.
fn script(requests: RawFd, replies: RawFd) -> String {
    let lines = LIBRARIES.iter().flat_map(|library| library[library.find("\nproc ").unwrap_or(0)..].lines());
    // Singular scans a procedure's text at each call, which is most of the cost of a trivial one.
    let procedures = lines.map(str::trim).filter(|line| !line.starts_with("//")).collect::<Vec<_>>().join("\n");
    format!("{procedures}\n@flowServe(\"/proc/self/fd/{requests}\", \"/proc/self/fd/{replies}\"); quit;\n")
}
