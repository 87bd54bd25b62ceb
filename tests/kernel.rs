//! The `graded` transitions and their net, through the binary; plain Singular checks what they give out.

mod common;

use std::path::Path;
use std::process::Output;

use common::{checkout, json_lines, plain_singular, singflow, stderr, write};
use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

const SPACE: &str = "ring R = 32003, (x(1..4)), dp;";
const QUARTIC_CURVE: &str =
    "x(2)*x(3) - x(1)*x(4), x(3)^3 - x(2)*x(4)^2, x(1)*x(3)^2 - x(2)^2*x(4), x(2)^3 - x(1)^2*x(3)";

fn outputs(output: &Output) -> Value {
    assert!(output.status.success(), "{}", stderr(output));
    json_lines(output).remove(0)["outputs"].take()
}

fn put_object(folder: &Path, port: &str, script: String) -> String {
    format!("--put={port}=@{}", write(folder, &format!("{port}.sing"), script).display())
}

/// Runs dense.xpnet with a certificate. The objects among its outputs are in the folder's `out`.
fn dense(ring: &str, cone: &str, open: &str, d: i64, options: &[&str]) -> (TempDir, Output) {
    let folder = tempdir().unwrap();
    let output = singflow()
        .arg("run")
        .arg(checkout("workflows/smooth/dense.xpnet"))
        .arg(put_object(folder.path(), "cone", format!("{ring} ideal I = {cone};")))
        .arg(put_object(folder.path(), "open", format!("{ring} poly q = {open};")))
        .args([&format!("--put=dimension={d}L"), "--put=seed=5L", "--put=certify=true", "--json", "--out=out"])
        .args(options)
        .current_dir(folder.path())
        .output()
        .unwrap();
    (folder, output)
}

fn outcome(ring: &str, cone: &str, open: &str, d: i64, options: &[&str]) -> String {
    let outputs = outputs(&dense(ring, cone, open, d, options).1);
    assert_eq!(outputs["outcome"].as_array().unwrap().len(), 1);
    outputs["outcome"][0].as_str().unwrap().trim_matches('"').to_owned()
}

/// The Singular expression that reads the object in a token.
fn read(folder: &TempDir, token: &Value) -> String {
    let file = token.as_str().unwrap().split_once('@').unwrap().1.trim_end_matches(']');
    format!("read(\"ssi:r {}\")", folder.path().join(file).display())
}

/// Runs a net of one call on the cone.
fn call(function: &str, result: &str, script: &str) -> Output {
    let folder = tempdir().unwrap();
    let net = format!(
        r#"<defun name="one"><in name="cone" type="ideal"/><out name="r" type="{result}"/>
           <module name="graded" function="{function}"/></defun>"#
    );
    let (net, cone) = (write(folder.path(), "one.xpnet", net), put_object(folder.path(), "cone", script.to_owned()));
    singflow().arg("run").arg(net).args([&cone, "--json"]).output().unwrap()
}

#[test]
fn the_rounds_are_a_proof_that_singular_accepts() {
    let weighted = "ring R = 2, (x(1..3)), wp(1, 1, 3);";
    for (ring, cone) in [(SPACE, QUARTIC_CURVE), (weighted, "x(3)^2 + x(3)*x(2)^3 + x(1)^5*x(2)")] {
        let (folder, output) = dense(ring, cone, "1", 2, &["-j2"]);
        let outputs = outputs(&output);
        assert_eq!(outputs["outcome"], json!(["\"holds\""]));
        let mut rounds = outputs["round"].as_array().unwrap().clone();
        let order = |round: &Value| round.as_str().unwrap().split([' ', 'L']).find_map(|word| word.parse::<u32>().ok());
        rounds.sort_by_key(order);
        let mut script = format!("{ring} ideal I = {cone}; ideal Z = I; int n = nvars(R); module M; list L;");
        for round in &rounds {
            script += &format!(
                "L = {}; M = module(transpose(jacob(I))) + module(transpose(L[1])) + Z * freemodule(n);
                 string(nrows(L[1]), size(reduce(L[2] * freemodule(n), std(M)))); Z = Z + L[2];",
                read(&folder, round)
            );
        }
        assert_eq!(plain_singular(&format!("{script} dim(std(Z));")), "20\n".repeat(rounds.len()) + "0\n");
    }
}

#[test]
fn a_pair_of_conjugate_nodes_comes_out_as_one_prime_ideal() {
    // −1 is no square modulo 32003.
    let cone = "(x(1)^2 + x(2)^2)^2 + x(3)^2 * (x(1)*x(2) + 3*x(3)^2 + x(1)*x(3)), x(4)";
    let (folder, output) = dense(SPACE, cone, "1", 2, &[]);
    let outputs = outputs(&output);
    assert_eq!(outputs["outcome"], json!(["\"fails\""]));
    let script = format!("{SPACE} ideal P = {}; string(std(P));", read(&folder, &outputs["bad"][0]));
    assert_eq!(plain_singular(&script), "x(4),x(3),x(1)^2+x(2)^2\n");
}

#[test]
fn singular_points_outside_the_open_set_do_not_count() {
    // A cusp at (0 : 1 : 0).
    let (ring, cubic) = ("ring R = 7, (x(1..3)), dp;", "x(2)*x(3)^2 - x(1)^3");
    for (open, expected) in [("x(3)", "holds"), ("x(1)*x(2) + x(3)^2", "holds"), ("x(2) + x(3)", "fails")] {
        assert_eq!(outcome(ring, cubic, open, 2, &[]), expected, "in D({open})");
    }
}

#[test]
fn the_bound_need_not_be_the_dimension() {
    for (cone, d, expected) in [(QUARTIC_CURVE, 1, "fails"), ("x(1)^2, x(2)", 3, "holds"), ("0", 9, "holds")] {
        assert_eq!(outcome(SPACE, cone, "1", d, &[]), expected, "{cone} with d = {d}");
    }
}

#[test]
fn what_exceeds_the_memory_limit_is_declined() {
    let cone = "x(1)^9 + x(2)^9 + x(3)^9 + x(4)^9, x(5)*x(6)^30 - x(7)^31";
    assert_eq!(outcome("ring R = 5, (x(1..12)), dp;", cone, "1", 10, &["--memory-limit=300M"]), "declined");
}

#[test]
fn the_dimension_is_exact_or_declined() {
    for (script, expected) in [
        (format!("{SPACE} ideal I = {QUARTIC_CURVE};"), "2L"),
        (format!("{SPACE} ideal I = 3;"), "-1L"),
        (format!("{SPACE} ideal I = x(1)^2 - x(2);"), "-2L"),
        (format!("{SPACE} ideal I = x(1)^5000;"), "-2L"),
        ("ring R = 0, (x, y), dp; ideal I = x;".to_owned(), "-2L"),
    ] {
        assert_eq!(outputs(&call("r dimension (cone)", "long", &script))["r"], json!([expected]), "{script}");
    }
}

#[test]
fn a_wrong_call_fails_with_its_cause() {
    for (function, result, message) in [
        ("r radical (cone)", "long", "graded::radical: no such function"),
        ("r unmixed (cone)", "bool", "takes 2 inputs, but is given 1"),
        ("r dimension (cone)", "string", "gives a long to `r`"),
    ] {
        let output = call(function, result, &format!("{SPACE} ideal I = x(1);"));
        assert_eq!(output.status.code(), Some(1));
        let text = format!("{}{}", stderr(&output), common::stdout(&output));
        assert!(text.contains(message), "{text}");
    }
}

#[test]
fn the_benchmark_net_reports_a_rate_for_the_portable_path() {
    let mut command = singflow();
    command.arg("run").arg(checkout("benches/product.xpnet")).args(["--put=prime=103L", "--put=size=8L", "--json"]);
    let rates = outputs(&command.output().unwrap())["rate"].take();
    assert!(rates.as_array().unwrap().iter().any(|rate| rate.as_str().unwrap().contains("portable")), "{rates}");
}
