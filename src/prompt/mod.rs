//! Serving a Singular session that has loaded `singflow.lib`.
//!
//! The library writes a request as ssi to a file in memory; its module tells `singflow serve`, which runs a net on
//! a pool that stays warm, and writes the reply to the same file.

mod channel;
mod context;
mod folder;
mod libraries;
mod options;
mod pool;
mod reply;
mod request;
mod server;
mod skeletons;
mod smoothness;
mod user_net;

pub use folder::{check, install};
pub use options::Options;
pub use server::serve;

/// Why a request has no answer: the message of the error that the user gets.
#[derive(Debug)]
struct Refusal(String);

impl<E: std::fmt::Display> From<E> for Refusal {
    fn from(cause: E) -> Self {
        Self(cause.to_string())
    }
}
