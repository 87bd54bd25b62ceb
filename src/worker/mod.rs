//! Singular processes, the agent that keeps a pool of them on a node, and the ways to start agents.

mod agent;
pub mod builtin;
mod hosts;
mod link;
mod memory;
mod pool;
pub mod protocol;
mod remote;
pub mod singular;
mod slurm;
mod ssh;

pub use agent::Agent;
pub use hosts::{Host, Placement, cores, in_batch_job, place};
pub use link::{Link, MISSED_HEARTBEATS, Report};
pub use remote::{serve_remotely, singular_version};
