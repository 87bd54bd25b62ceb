//! How the agent stops, pauses and continues a built-in call that runs on a thread.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

/// The counterpart, for a thread, of the signals that steer a Singular process.
#[derive(Clone, Debug, Default)]
pub struct Control(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    /// Set once the state has left `Running`, so that an undisturbed call never takes the lock.
    disturbed: AtomicBool,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum State {
    #[default]
    Running,
    Suspended,
    Cancelled,
}

impl Control {
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the call return soon, even if it is suspended. This is final.
    pub fn cancel(&self) {
        self.set(State::Cancelled);
    }

    /// Makes the call sleep until `resume` or `cancel`.
    pub fn suspend(&self) {
        self.set(State::Suspended);
    }

    pub fn resume(&self) {
        self.set(State::Running);
    }

    fn set(&self, next: State) {
        let mut state = self.0.state.lock().unwrap_or_else(PoisonError::into_inner);
        if *state != State::Cancelled {
            *state = next;
            self.0.disturbed.store(next != State::Running, Ordering::Relaxed);
            self.0.changed.notify_all();
        }
    }

    /// Sleeps while the call is suspended, then says whether it may go on.
    pub(super) fn proceed(&self) -> bool {
        if !self.0.disturbed.load(Ordering::Relaxed) {
            return true;
        }
        let state = self.0.state.lock().unwrap_or_else(PoisonError::into_inner);
        let state = self.0.changed.wait_while(state, |state| *state == State::Suspended);
        *state.unwrap_or_else(PoisonError::into_inner) == State::Running
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{RecvTimeoutError, channel};
    use std::time::Duration;

    use super::Control;

    #[test]
    fn a_suspended_call_sleeps_until_it_is_resumed_or_cancelled() {
        for (wake, goes_on) in [(Control::resume as fn(&Control), true), (Control::cancel, false)] {
            let (control, (sender, receiver)) = (Control::default(), channel());
            control.suspend();
            let call = control.clone();
            std::thread::spawn(move || sender.send(call.proceed()));
            assert_eq!(receiver.recv_timeout(Duration::from_millis(30)), Err(RecvTimeoutError::Timeout));
            wake(&control);
            assert_eq!(receiver.recv(), Ok(goes_on));
        }
    }

    #[test]
    fn a_cancelled_call_cannot_be_resumed() {
        let control = Control::default();
        control.cancel();
        control.resume();
        assert!(!control.proceed());
    }
}
