//! The mathematics of `singflow smooth`, through the binary.

mod cases;
mod certificates;
#[path = "../common/mod.rs"]
mod common;
mod heureka;
mod property;

use std::path::PathBuf;

use common::{json_lines, plain_singular, singflow, stderr, write};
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

/// The JSON answer and the certificate.
fn certified(script: &str, options: &[&str]) -> (Value, String) {
    let folder = tempfile::tempdir().unwrap();
    let proof = folder.path().join("proof.sing");
    let options = [options, &["--certificate", proof.to_str().unwrap()]].concat();
    let answer = decide_files(&[write(folder.path(), "input.sing", script)], &options).remove(0);
    let certificate = std::fs::read_to_string(&proof).unwrap_or_else(|_| panic!("{options:?} on {script}: {answer}"));
    (answer, certificate)
}

/// What a certificate prints last.
fn last_line(certificate: &str) -> String {
    plain_singular(certificate).lines().last().unwrap_or_default().to_owned()
}
