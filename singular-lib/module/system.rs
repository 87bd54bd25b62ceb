//! What the module needs of the C library and the standard library lacks.

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::io;
use std::os::fd::{FromRawFd, OwnedFd};
use std::sync::atomic::{AtomicBool, Ordering};

const SIGINT: c_int = 2;
const MFD_CLOEXEC: c_uint = 1;

/// Room for a `struct sigaction`, which is only saved and put back.
#[repr(C)]
struct SavedAction([u64; 32]);

unsafe extern "C" {
    fn dlsym(handle: *mut c_void, name: *const c_char) -> *mut c_void;
    fn memfd_create(name: *const c_char, flags: c_uint) -> c_int;
    fn sigaction(signal: c_int, new: *const SavedAction, old: *mut SavedAction) -> c_int;
    fn signal(signal: c_int, handler: extern "C" fn(c_int)) -> usize;
    safe fn atexit(handler: extern "C" fn()) -> c_int;
}

/// The function of this name in the running program.
///
/// # Safety
/// `F` must be a pointer to a function of that signature.
pub unsafe fn symbol<F>(name: &CStr) -> Option<F> {
    // SAFETY: a null handle searches the whole program; the caller vouches for the type.
    unsafe {
        let address = dlsym(std::ptr::null_mut(), name.as_ptr());
        (!address.is_null()).then(|| std::mem::transmute_copy(&address))
    }
}

pub fn on_exit(handler: extern "C" fn()) {
    atexit(handler);
}

pub fn file_in_memory() -> io::Result<OwnedFd> {
    // SAFETY: the name is a C string, and a descriptor that has just been made has no other owner.
    unsafe {
        match memfd_create(c"singflow".as_ptr(), MFD_CLOEXEC) {
            -1 => Err(io::Error::last_os_error()),
            descriptor => Ok(OwnedFd::from_raw_fd(descriptor)),
        }
    }
}

static PRESSED: AtomicBool = AtomicBool::new(false);

/// While it lives, Ctrl-C is only noted. Singular's own handler would ask what to do, and may jump out of our code.
pub struct CtrlC(SavedAction);

impl CtrlC {
    pub fn catch() -> Self {
        extern "C" fn note(_: c_int) {
            PRESSED.store(true, Ordering::Relaxed);
        }
        let mut saved = SavedAction([0; 32]);
        PRESSED.store(false, Ordering::Relaxed);
        // SAFETY: `saved` is larger than a `struct sigaction`, and the handler only stores to an atomic.
        unsafe {
            sigaction(SIGINT, std::ptr::null(), &mut saved);
            signal(SIGINT, note);
        }
        Self(saved)
    }

    /// Whether it has been pressed since the last look.
    pub fn was_pressed(&self) -> bool {
        PRESSED.swap(false, Ordering::Relaxed)
    }
}

impl Drop for CtrlC {
    fn drop(&mut self) {
        // SAFETY: this is the action that `sigaction` gave us.
        unsafe { sigaction(SIGINT, &self.0, std::ptr::null_mut()) };
    }
}
