//! Parallel computer algebra: Petri nets on pools of Singular processes.

mod bundled;
mod cli;
mod engine;
mod graded;
mod install;
mod net;
mod prompt;
mod report;
mod run;
mod smooth;
mod ssi;
mod text;
mod worker;

pub use cli::main;
