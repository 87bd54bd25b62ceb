//! The signals that stop a run in good order.

use std::io;
use std::task::{Context, Poll};

use libc::{SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGUSR2};
use tokio::signal::unix::{Signal, SignalKind, signal};

#[derive(Default)]
pub struct Signals(Vec<(i32, Signal)>);

impl Signals {
    /// SIGUSR1 and SIGUSR2 are how batch systems warn of a time limit.
    pub fn install() -> io::Result<Self> {
        // Past `ulimit -f` a write then fails as on a full disk, where the signal would kill.
        drop(signal(SignalKind::from_raw(libc::SIGXFSZ))?);
        let wanted = [SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2].into_iter();
        let wanted = wanted.filter(|number| *number != SIGHUP || !is_ignored(SIGHUP));
        wanted.map(|number| Ok((number, signal(SignalKind::from_raw(number))?))).collect::<Result<_, _>>().map(Self)
    }

    pub fn poll(&mut self, context: &mut Context) -> Poll<i32> {
        let arrived =
            self.0.iter_mut().find_map(|(number, stream)| stream.poll_recv(context).is_ready().then_some(*number));
        arrived.map_or(Poll::Pending, Poll::Ready)
    }
}

/// As under `nohup`.
fn is_ignored(number: i32) -> bool {
    // SAFETY: all zeroes are a valid `sigaction`, and without a new action the call only fills in the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(number, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
