//! Singular processes, and the agent that keeps a pool of them on a node.

pub mod builtin;
pub mod singular;
