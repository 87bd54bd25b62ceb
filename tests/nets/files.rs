//! Encodings, includes and the search path.

use crate::common::{stderr, stdout};
use crate::{Project, assert_mentions};

const GREETING: &str = "<?xml version=\"1.0\"?>
<defun name=\"greet\"> <!-- Grüße -->
  <in name=\"name\" type=\"string\"/> <out name=\"text\" type=\"string\"/>
  <expression>${text} := \"Grüße &amp; \" + ${name}</expression>
</defun>";

#[test]
fn a_net_gives_the_same_result_however_it_is_saved() {
    let marked = format!("\u{feff}{}", GREETING.replace('\n', "\r\n"));
    let files: [Vec<u8>; 5] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        GREETING.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        GREETING.chars().map(|c| c as u8).collect(),
    ];
    for file in files {
        assert_eq!(Project::new(file).run(&["name=\"Emmy\""])["text"], ["\"Grüße & Emmy\""]);
    }
}

#[test]
fn check_lists_the_ports() {
    let output = Project::new(GREETING).check(&[]);
    assert_eq!((&*stdout(&output), &*stderr(&output)), ("net.xpnet: ok\n  in  name: string\n  out text: string\n", ""));
}

#[test]
fn a_missing_or_empty_file_is_named() {
    let output = Project::new("").singflow(&["check", "absent.xpnet"]);
    assert_eq!(output.status.code(), Some(2));
    assert_mentions(&stderr(&output), &["absent.xpnet: cannot read the net"]);
    assert_mentions(&Project::new("").refused(), &["net.xpnet:1: no root element"]);
}

#[test]
fn includes_are_found_beside_the_file_then_along_the_options_then_along_the_properties() {
    let net = r#"<defun name="f">
      <include-properties href="settings/paths.xml"/>
      <include-structs href="a.xml"/> <include-structs href="b.xml"/> <include-structs href="c.xml"/>
      <in name="a" type="beside"/> <in name="b" type="option"/> <in name="c" type="property"/> <expression/>
    </defun>"#;
    let paths =
        r#"<props><properties name="pnetc"><property key="search_path">"../last"</property></properties></props>"#;
    let structs = |name| format!(r#"<structs><struct name="{name}"/></structs>"#);
    let project = Project::new(net)
        .with("settings/paths.xml", paths)
        .with("a.xml", structs("beside"))
        .with("lib/a.xml", structs("hidden"))
        .with("lib/b.xml", r#"<structs><include-structs href="deep/b.xml"/></structs>"#)
        .with("lib/deep/b.xml", structs("option"))
        .with("last/b.xml", structs("hidden"))
        .with("last/c.xml", structs("property"));
    assert_eq!(project.accepted(&["-I", "lib"]), "");
    assert_mentions(&project.refused(), &["unknown type `option`"]);
}

#[test]
fn an_error_in_an_included_file_names_that_file() {
    let project = Project::new(r#"<defun name="f"><net><include-template href="lib/t.xml"/></net></defun>"#);
    let messages = project.with("lib/t.xml", "\n<template><defun><expression/></defun></template>").refused();
    assert_eq!(messages, "error: lib/t.xml:2: <template> is missing the attribute `name`\n");
}

#[test]
fn an_included_function_sees_the_structs_around_it_and_may_include_them_again() {
    let net = r#"<defun name="f">
      <include-structs href="types.xml"/> <struct name="outer"><field name="p" type="point"/></struct>
      <in name="a" type="outer" place="a"/> <out name="b" type="point" place="b"/>
      <net>
        <place name="a" type="outer"/> <place name="b" type="point"/>
        <transition name="t"><include-function href="get.xpnet"/><connect-in port="a" place="a"/><connect-out port="b" place="b"/></transition>
      </net>
    </defun>"#;
    let get = r#"<defun><include-structs href="types.xml"/><in name="a" type="outer"/><out name="b" type="point"/>
      <expression>${b} := ${a.p}</expression></defun>"#;
    let types =
        r#"<structs><struct name="point"><struct name="at"><field name="x" type="int"/></struct></struct></structs>"#;
    let project = Project::new(net).with("get.xpnet", get).with("types.xml", types);
    assert_eq!(project.accepted(&[]), "");
    assert_eq!(
        project.run(&["a=Struct [p := Struct [at := Struct [x := 3]]]"])["b"],
        ["Struct [at := Struct [x := 3]]"]
    );
}
