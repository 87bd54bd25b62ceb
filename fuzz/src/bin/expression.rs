//! The expression language: a text is read as a literal, as a guard and as a body, and is evaluated.
#![no_main]

use singflow_fuzz::net::{Body, Value, parse_value};

const INPUTS: [(&str, &str, &str); 12] = [
    ("b", "bool", "true"),
    ("i", "int", "-1"),
    ("n", "long", "-9223372036854775807L"),
    ("u", "unsigned long", "0UL"),
    ("x", "double", "1e308"),
    ("t", "string", "\"ä\""),
    ("a", "bigint", "-18446744073709551616A"),
    ("w", "bitset", "{6 0}"),
    ("l", "list", "List (1, Struct [k := 2L])"),
    ("s", "set", "Set {1.5f, 'c'}"),
    ("m", "map", "Map [1 -> List ()]"),
    ("r", "r", "Struct [k := 2L, l := List (7)]"),
];

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(value) = parse_value(text) {
        assert_eq!(serde_json::from_str::<Value>(&serde_json::to_string(&value).unwrap()).unwrap(), value);
        drop(parse_value(&value.to_string()));
    }
    let record = r#"<struct name="r"><field name="k" type="long"/><field name="l" type="list"/></struct>"#;
    let ports: String = INPUTS.iter().map(|(name, ty, _)| format!(r#"<inout name="{name}" type="{ty}"/>"#)).collect();
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    for body in [format!("<expression>{text}</expression>"), format!("<expression/><condition>{text}</condition>")] {
        let Some(workflow) = singflow_fuzz::load(&[&format!("<defun>{record}{ports}{body}</defun>")]) else { continue };
        let transition = &workflow.net.transitions[0];
        let mut frame: Vec<_> = INPUTS.iter().map(|(.., literal)| parse_value(literal).unwrap()).collect();
        if let Some(guard) = &transition.guard {
            drop(guard.holds(&frame));
            drop(guard.split().map(|(left, _, right)| (left.eval(&frame), right.eval(&frame))));
        }
        if let Body::Expression(program) = &transition.body
            && program.run(&mut frame).is_ok()
        {
            transition.outputs.iter().for_each(|output| drop(frame[output.slot].brief()));
        }
    }
});
