//! Parallel computer algebra: Petri nets on pools of Singular processes.

mod bundled;
mod cli;
mod engine;
mod graded;
mod net;
mod report;
mod run;
mod smooth;
mod ssi;
mod worker;

pub use cli::main;
