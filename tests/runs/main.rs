//! `singflow run` and `singflow resume` with real workers, undisturbed and under faults.

#[path = "../common/mod.rs"]
mod common;

mod chaos;
mod command;
mod files;
mod nodes;
mod resume;
mod scene;
mod stopping;
mod workers;
