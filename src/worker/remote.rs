//! An agent at the far end of `srun` or `ssh`: it checks its node, then serves over standard input and output.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};

use super::protocol::{GREETING, Notice, Order, VERSION, Welcome, encode};
use super::{Agent, singular};

/// How long a new run directory may take to appear on this node, as on NFS.
const LATE_FOLDER: Duration = Duration::from_secs(5);

/// Serves until standard input ends, as it does when the coordinator is killed.
///
/// # Safety
/// The process must have no other thread, for this sets environment variables.
pub unsafe fn serve_remotely() -> io::Result<()> {
    io::stdout().write_all(format!("{GREETING}{VERSION}\n").as_bytes())?;
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let welcome: Welcome = serde_json::from_str(&line)?;
    // SAFETY: the caller vouches that no other thread can be reading the environment.
    unsafe {
        // A singflow that a call starts must not take the whole job again.
        std::env::set_var("SINGFLOW_LOCAL", "1");
        if let Some(path) = &welcome.singular_path {
            std::env::set_var("SINGULARPATH", path);
        }
    }
    if let Some(folder) = &welcome.working_dir {
        // Only calls that name files need it, and they say so themselves if it is missing.
        let _ = std::env::set_current_dir(folder);
    }
    let (notices, outbox) = channel();
    let heartbeat = welcome.heartbeat;
    let writer = std::thread::spawn(move || write_notices(&outbox, heartbeat));
    match check_node(&welcome) {
        Ok(singular) => serve(singular, welcome, notices),
        Err(reason) => {
            let _ = notices.send(Notice::Unfit(reason));
            drop(notices);
            writer.join().unwrap_or(Ok(()))
        }
    }
}

fn serve(singular: PathBuf, welcome: Welcome, notices: Sender<Notice>) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let (orders, inbox) = unbounded_channel();
    std::thread::spawn(move || read_orders(&orders));
    let result = runtime.block_on(async {
        let (mut terminate, mut hang_up) = (signal(SignalKind::terminate())?, signal(SignalKind::hangup())?);
        // Slurm's early warning is for the coordinator to act on.
        let _warnings = (signal(SignalKind::user_defined1())?, signal(SignalKind::user_defined2())?);
        let notify = move |notice| drop(notices.send(notice));
        tokio::select! {
            () = Agent::new(Some(singular), welcome.workers, true).serve(welcome.objects, inbox, notify) => {}
            _ = terminate.recv() => {}
            _ = hang_up.recv() => {}
        }
        Ok(())
    });
    runtime.shutdown_background();
    result
}

/// Gives the Singular to run, or what is wrong with this node and how to mend it.
fn check_node(welcome: &Welcome) -> Result<PathBuf, String> {
    let path = singular::find(Some(&welcome.singular))
        .or_else(|_| singular::find(None))
        .map_err(|_| format!("it has no Singular; install it there as {}", welcome.singular.display()))?;
    let version = singular_version(&path)?;
    if version != welcome.singular_version {
        return Err(format!(
            "its {} is Singular {version}, but the run uses {}; name with --singular one that all nodes share",
            path.display(),
            welcome.singular_version
        ));
    }
    let (probe, text) = &welcome.probe;
    let folder = probe.parent().unwrap_or(probe);
    let start = Instant::now();
    while !std::fs::read_to_string(probe).is_ok_and(|content| content.contains(text)) {
        if start.elapsed() > LATE_FOLDER {
            let folder = folder.display();
            return Err(format!("it cannot see the run directory {folder}; name a shared folder with --run-dir"));
        }
        // Listing a folder makes an NFS client drop what it remembers of it.
        folder.ancestors().take(2).for_each(|folder| drop(std::fs::read_dir(folder).map(Iterator::count)));
        std::thread::sleep(Duration::from_millis(50));
    }
    tempfile::tempfile_in(&welcome.objects).map_err(|error| {
        format!("it cannot write in {} ({error}); name a writable folder with --run-dir", folder.display())
    })?;
    Ok(path)
}

/// Such as `4.3.1`.
pub fn singular_version(path: &Path) -> Result<String, String> {
    let output = Command::new(path).arg("--dump-versiontuple").stdin(Stdio::null()).output();
    let output = output.map_err(|error| format!("cannot run {}: {error}", path.display()))?;
    let version = String::from_utf8_lossy(&output.stdout).trim().to_owned();
    if !output.status.success() || !version.starts_with(|c: char| c.is_ascii_digit()) {
        let said = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{} does not answer as Singular does: {}", path.display(), said.trim()));
    }
    Ok(version)
}

fn read_orders(orders: &UnboundedSender<Order>) {
    let parsed = io::stdin().lines().map_while(|line| serde_json::from_str(&line.ok()?).ok());
    parsed.for_each(|order| drop(orders.send(order)));
}

/// On a thread of its own, so that the heartbeat goes on while the agent converts a large object.
fn write_notices(outbox: &Receiver<Notice>, heartbeat: Duration) -> io::Result<()> {
    let mut buffer = Vec::new();
    loop {
        let first = match outbox.recv_timeout(heartbeat) {
            Ok(notice) => notice,
            Err(RecvTimeoutError::Timeout) => Notice::Heartbeat,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
        [first].into_iter().chain(outbox.try_iter()).try_for_each(|notice| encode(&notice, &mut buffer))?;
        if let Err(error) = io::stdout().write_all(&buffer) {
            // Nobody listens any more, though the input may stay open.
            let _ = rustix::process::kill_process(rustix::process::getpid(), rustix::process::Signal::TERM);
            return Err(error);
        }
        buffer.clear();
    }
}
