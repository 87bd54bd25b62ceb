//! The dynamic module that `singflow.lib` loads into Singular.
//!
//! It does what the interpreter cannot: it keeps a `singflow serve` alive for as long as Singular lives, and waits
//! for it in a way that Ctrl-C ends cleanly. Requests and replies are ssi, in a file in memory that both can open.

mod host;
mod server;
mod system;

use std::ffi::{c_int, c_void};
use std::sync::{Mutex, MutexGuard, PoisonError};

use host::{Argument, Host, Registry};
use server::Server;

static SERVER: Mutex<Option<Server>> = Mutex::new(None);

/// This process's server. A forked Singular leaves that of its parent alone.
fn server() -> MutexGuard<'static, Option<Server>> {
    let mut server = SERVER.lock().unwrap_or_else(PoisonError::into_inner);
    server.take_if(|server| !server.is_ours());
    server
}

/// `channel(string executable, string verbosity)`: the path of the file for requests and replies.
fn channel(arguments: &[Vec<u8>]) -> Result<String, String> {
    let [executable, verbosity] = arguments else { return Err("expected two strings".into()) };
    let mut slot = server();
    if let Some(dead) = slot.take_if(|server| !server.is_alive()) {
        dead.stop();
    }
    match &*slot {
        Some(server) => Ok(server.channel()),
        None => Ok(slot.insert(Server::start(executable, verbosity)?).channel()),
    }
}

/// `exchange()`: lets the server replace the request in the file by its reply.
fn exchange(_: &[Vec<u8>]) -> Result<String, String> {
    let mut slot = server();
    let result = slot.as_mut().ok_or("no request has been written")?.exchange();
    if let Some(lost) = slot.take_if(|_| matches!(result, Err(server::Break::Lost))) {
        lost.stop();
    }
    result.map(|()| String::new()).map_err(|cause| cause.message().into())
}

/// `stop()`: ends the server and its workers.
fn stop(_: &[Vec<u8>]) -> Result<String, String> {
    if let Some(server) = server().take() {
        server.stop();
    }
    Ok(String::new())
}

extern "C" fn at_exit() {
    // Singular may exit from a signal handler, in the middle of an exchange. The server then ends by itself.
    if let Some(server) = SERVER.try_lock().ok().and_then(|mut slot| slot.take()).filter(Server::is_ours) {
        server.stop();
    }
}

macro_rules! entry {
    ($procedure:ident) => {{
        unsafe extern "C" fn entry(result: *mut Argument, arguments: *mut Argument) -> c_int {
            // SAFETY: Singular calls a module's procedure with a blank result and its list of arguments.
            unsafe { Host::get().map_or(1, |host| host.call($procedure, result, arguments)) }
        }
        entry
    }};
}

/// What Singular calls on loading the module. It returns the size of the token table that the module was built
/// for; as this one looks its tokens up, that is the host's own.
///
/// # Safety
/// `registry` must be Singular's `SModulFunctions`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn mod_init(registry: *const c_void) -> c_int {
    let Some(host) = Host::get() else { return 0 };
    // SAFETY: by the contract of this function.
    let registry = unsafe { &*registry.cast::<Registry>() };
    registry.add(c"channel", entry!(channel));
    registry.add(c"exchange", entry!(exchange));
    registry.add(c"stop", entry!(stop));
    system::on_exit(at_exit);
    host::enable_help();
    host.largest_token()
}
