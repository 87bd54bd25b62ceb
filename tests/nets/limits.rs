//! Large nets load; nets past the stated limits are refused without a crash.

use crate::{Project, assert_mentions};

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("<defun name=\"f\">{}{middle}{}</defun>", open.repeat(depth), close.repeat(depth))
}

#[test]
fn subnets_nest_up_to_the_limit() {
    let expression = format!("<expression>{}1{}</expression>", "abs (".repeat(490), ")".repeat(490));
    let net = |depth| nested("<net><transition name=\"t\"><defun>", &expression, "</defun></transition></net>", depth);
    Project::new(net(63)).accepted(&[]);
    assert_mentions(&Project::new(net(64)).refused(), &["nested more than 64 deep"]);
    assert_mentions(&Project::new(net(20_000)).refused(), &["nested more than 256 deep"]);
}

#[test]
fn deep_or_exploding_structs_are_refused() {
    let chain = |fields: &[&str]| {
        let level = |i: usize| {
            let fields: String = fields.iter().map(|name| format!("<field name=\"{name}\" type=\"s{i}\"/>")).collect();
            format!("<struct name=\"s{}\">{fields}</struct>", i + 1)
        };
        Project::new(format!(
            "<defun><struct name=\"s0\"/>{}<expression/></defun>",
            (0..100).map(level).collect::<String>()
        ))
    };
    assert_mentions(&chain(&["a"]).refused(), &["the struct `s24` is too large"]);
    assert_mentions(&chain(&["a", "b"]).refused(), &["the struct `s12` is too large"]);
}

#[test]
fn includes_that_double_at_each_level_are_refused() {
    let padding = " ".repeat(100_000);
    let mut project =
        Project::new("<defun><include-structs href=\"0.xml\"/><expression/></defun>").with("40.xml", "<structs/>");
    for level in 0..40 {
        let include = format!("<include-structs href=\"{}.xml\"/>", level + 1);
        project = project.with(&format!("{level}.xml"), format!("<structs>{include}{include}{padding}</structs>"));
    }
    assert_mentions(&project.refused(), &["larger than the limit of 64 MiB"]);
}

#[test]
fn templates_that_double_at_each_level_are_refused() {
    let name = "t".repeat(1000);
    let level = |i: usize| {
        let uses: String = ["a", "b"]
            .map(|end| format!("<transition name=\"{name}{end}\" inline=\"1\"><use name=\"f{i}\"/></transition>"))
            .concat();
        format!(
            "<template name=\"f{0}\"><defun><net>{uses}</net></defun></template><specialize name=\"f{0}\" use=\"f{0}\"/>",
            i + 1
        )
    };
    let first = r#"<template name="f0"><defun><net><place name="p" type="int"/></net></defun></template><specialize name="f0" use="f0"/>"#;
    let net = format!("<defun><net>{first}{}</net></defun>", (0..50).map(level).collect::<String>());
    assert_mentions(&Project::new(net).refused(), &["the net is too large"]);
}

#[test]
fn an_overlong_name_is_refused() {
    let net = format!("<defun name=\"{}\"><expression/></defun>", "f".repeat(2000));
    assert_mentions(&Project::new(net).refused(), &["limit of 1024 bytes"]);
}

#[test]
fn an_endless_file_is_refused() {
    let output = Project::new("").singflow(&["check", "/dev/zero"]);
    assert_mentions(&crate::common::stderr(&output), &["larger than the limit of 64 MiB"]);
}

#[test]
fn a_pipeline_of_thousands_of_transitions_runs() {
    let stage = |i: usize| {
        format!(
            r#"<place name="p{0}" type="long"/><transition name="t{i}"><defun><inout name="x" type="long"/>
            <expression>${{x}} := ${{x}} + 1L</expression></defun><connect-in port="x" place="p{i}"/><connect-out port="x" place="p{0}"/></transition>"#,
            i + 1
        )
    };
    let ports = r#"<in name="x" type="long" place="p0"/><out name="x" type="long" place="p3000"/>"#;
    let net = format!(
        r#"<defun name="f">{ports}<net><place name="p0" type="long"/>{}</net></defun>"#,
        (0..3000).map(stage).collect::<String>()
    );
    assert_eq!(Project::new(net).run(&["x=1L"])["x"], ["3001L"]);
}
