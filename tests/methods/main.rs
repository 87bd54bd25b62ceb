//! The mathematics of `singflow smooth`, through the binary.

#[path = "../common/mod.rs"]
mod common;
mod property;

use std::path::PathBuf;

use common::{json_lines, singflow, stderr};
use serde_json::Value;

const METHODS: [&str; 4] = ["auto", "hybrid", "projection", "jacobian"];

/// The JSON answers, in the order of the files.
fn decide_files(files: &[PathBuf], options: &[&str]) -> Vec<Value> {
    let output = singflow().args(["smooth", "--json", "--timeout", "120"]).args(options).args(files).output().unwrap();
    let mut answers = json_lines(&output);
    assert_eq!(answers.len(), files.len(), "{}", stderr(&output));
    answers.sort_by_cached_key(|answer| files.iter().position(|file| answer["file"] == file.to_str().unwrap()));
    answers
}
