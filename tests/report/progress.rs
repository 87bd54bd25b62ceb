use std::fs::File;
use std::io::Read;
use std::os::fd::{FromRawFd, OwnedFd};
use std::process::Stdio;
use std::ptr::{null, null_mut};

use super::*;

/// One call at work, and two behind it.
fn stuck(folder: &Path, seconds: &str) -> Command {
    let mut command = naps(folder, 1, &[(0, 600_000, false); 3]);
    command.args(["--timeout", seconds]).stdout(Stdio::null());
    command
}

/// What `command` writes to a terminal that is its standard error.
fn on_terminal(mut command: Command) -> String {
    let (mut ours, mut theirs) = (0, 0);
    // SAFETY: the two pointers are to live integers, and the others may be null.
    assert_eq!(unsafe { libc::openpty(&mut ours, &mut theirs, null_mut(), null(), null()) }, 0);
    // SAFETY: both descriptors are open, and nothing else owns them.
    let (mut ours, theirs) = unsafe { (File::from_raw_fd(ours), OwnedFd::from_raw_fd(theirs)) };
    command.env("TERM", "xterm").stderr(theirs.try_clone().unwrap()).status().unwrap();
    // Other tests' children may have inherited the terminal, so its end of file cannot be waited for.
    rustix::io::ioctl_fionbio(&ours, true).unwrap();
    let mut bytes = Vec::new();
    let _ = ours.read_to_end(&mut bytes);
    String::from_utf8(bytes).unwrap()
}

#[test]
fn a_terminal_gets_a_line_that_is_redrawn_unless_it_is_to_be_quiet() {
    let (loud, silent) = (scratch(), scratch());
    let shown = on_terminal(stuck(loud.path(), "2.5"));
    assert!(shown.contains("] 0 done, 1 running, 2 waiting; 1/1 busy") && shown.contains("\x1b[2K"), "{shown:?}");
    assert!(!shown.contains("[0:00]"), "{shown:?}");
    let mut quiet = stuck(silent.path(), "1.5");
    quiet.arg("-q");
    assert!(!on_terminal(quiet).contains("running"));
}

#[test]
fn a_log_gets_an_occasional_plain_line() {
    let log = stderr(&stuck(scratch().path(), "6.5").output().unwrap());
    assert_eq!(log.matches("] 0 done, 1 running, 2 waiting; 1/1 busy\n").count(), 1, "{log:?}");
    assert!(!log.contains(['\x1b', '\r']), "{log:?}");
}
