//! Nets of expressions.

use super::*;
use crate::net::{Handle, Object};

#[test]
fn a_guard_leaves_behind_the_tokens_that_fail_it() {
    let add = expression("add", "in x, inout total", "${total} := ${total} + ${x} ^ 3L").when("${x} :gt: 0L");
    let flow = workflow(&net(&["in x: long", "out total: long = 0L"], &[add]));
    let bench = Bench::of(Engine::new(flow, [2_i64, -7, 3].map(|x| ("x".into(), x.into())).into(), 0).unwrap());
    assert_eq!((bench.output("total"), bench.engine.firings()), (vec!["35L".into()], 2));
}

#[test]
fn inputs_must_name_a_port_and_be_of_its_type() {
    let flow = workflow(&net(&["inout x: long"], &[]));
    let error =
        |port: &str, value: Value| Engine::new(flow.clone(), vec![(port.into(), value)], 0).err().unwrap().to_string();
    assert_eq!(error("y", 1_i64.into()), "the net has no input port `y`; it has `x`");
    assert_eq!(error("x", 1_i32.into()), "the port `x` takes `long`, but 1 is of type `int`");
}

#[test]
fn a_read_token_stays() {
    let scale = expression("scale", "in x, read k, out y", "${y} := ${k} * ${x}");
    let bench = Bench::new(&net(&["x: long = 1L 2L", "out k: long = 3L", "out y: long"], &[scale]));
    assert_eq!([bench.output("y"), bench.output("k")].concat(), ["3L", "6L", "3L"]);
}

#[test]
fn out_many_makes_a_token_of_each_element_and_checks_its_type() {
    let run = |list: &str| {
        let split = expression("split", "in go, many l=y", &format!("${{l}} := {list}"));
        Bench::new(&net(&["go: control = []", "out y: long"], &[split]))
    };
    assert_eq!(run("List (1L, 2L, 2L)").output("y"), ["1L", "2L", "2L"]);
    assert!(run("List ()").output("y").is_empty());
    assert_eq!(
        run("List (1L, 2)").error(),
        "transition `split` failed: the place `y` holds `long`, but 2 is of type `int`"
    );
}

#[test]
fn a_generator_counts_up_and_fails_at_its_end() {
    let name = expression("name", "in go, in id, out y", "${y} := ${id}");
    let bench = Bench::new(&net(&["go: control = [] [] []", "generator id: string", "out y: string"], &[name]));
    assert_eq!(bench.output("y"), ["\"a\"", "\"b\"", "\"c\""]);
    let bench = Bench::new(&net(&["generator id: char"], &[expression("drain", "in id", "")]));
    assert_eq!(bench.error(), "transition `drain` failed: the generator `id` has run out");
}

#[test]
fn the_highest_enabled_priority_fires() {
    let low = expression("low", "in x, out y=slow", "${y} := ${x}");
    let high = expression("high", "in x, out y=fast", "${y} := ${x}").when("${x} :gt: 1L").priority(7);
    for seed in 0..10 {
        let places = ["x: long = 1L 2L 3L", "out slow: long", "out fast: long"];
        let bench = Bench::seeded(&net(&places, &[low.clone(), high.clone()]), seed);
        assert_eq!([bench.output("slow"), bench.output("fast")], [&["1L"][..], &["2L", "3L"]]);
    }
}

fn three_counters() -> String {
    let count =
        |name, arcs| expression(name, arcs, "${n} := ${n} + 1L; ${left} := ${left} - 1L").when("${left} :gt: 0L");
    let never = expression("never", "inout left", "").when("${left} :lt: 0L");
    let steps = [
        count("a", "inout left, inout n=a"),
        never,
        count("b", "inout left, inout n=b"),
        count("c", "inout left, inout n=c"),
    ];
    net(&["left: long = 9000L", "out a: long = 0L", "out b: long = 0L", "out c: long = 0L"], &steps)
}

#[test]
fn enabled_transitions_are_drawn_uniformly() {
    for (_, tokens) in Bench::new(&three_counters()).engine.outputs() {
        assert!(matches!(tokens[..], [Value::Long(2800..3200)]), "{tokens:?}");
    }
}

/// If this fails, the journals of earlier releases no longer replay, and their format's version must change.
#[test]
fn a_seed_fixes_the_choices_for_good() {
    let counts = |seed| ["a", "b", "c"].map(|port| Bench::seeded(&three_counters(), seed).output(port).concat());
    assert_eq!(counts(1), ["3087L", "2891L", "3022L"]);
    assert_ne!(counts(2), counts(1));
}

#[test]
fn a_transition_that_stays_enabled_starves_neither_a_rival_nor_a_subnet() {
    let pass = net(&["in x: long", "out y: long"], &[expression("pass", "in x, out y", "${y} := ${x}")]);
    let steps = [
        expression("spin", "read on", ""),
        subnet("inner", "in x, out y", pass),
        expression("stop", "in on, read y", ""),
    ];
    assert_eq!(Bench::new(&net(&["on: control = []", "x: long = 5L", "out y: long"], &steps)).output("y"), ["5L"]);
}

#[test]
fn a_transition_without_inputs_never_fires() {
    assert!(Bench::new(&net(&["out y: long"], &[expression("source", "out y", "${y} := 1L")])).output("y").is_empty());
}

#[test]
fn an_error_in_a_guard_fails_the_run_unless_it_is_short_circuited() {
    let run = |guard| {
        let pick = expression("pick", "in x, out y", "${y} := ${x}").when(guard);
        Bench::new(&net(&["x: long = 9L 0L 2L", "out y: long"], &[pick]))
    };
    assert!(run("4L div ${x} :gt: 1L").error().starts_with("transition `pick` failed: in its condition: "));
    assert_eq!(run("${x} :ne: 0L :and: 4L div ${x} :gt: 1L").output("y"), ["2L"]);
}

#[test]
fn a_spent_token_is_dropped_at_once() {
    let handle =
        |name: i64| Object::new(Handle { name: name.to_string(), kind: "ideal".into(), bytes: 0, checksum: 0 });
    let objects: Vec<_> = (0..20).map(handle).collect();
    let record = "<struct name='item'><field name='id' type='long'/><field name='i' type='ideal'/></struct>";
    let steps = [
        expression("spend", "in x, in wanted", "").when("${x.id} :eq: ${wanted}"),
        expression("watch", "in x, read wanted", "").when("${x.id} :gt: ${wanted} + 100L"),
        module("wait", "in go, out wanted"),
    ];
    let flow = workflow(&(record.to_owned() + &net(&["in x: item", "wanted: long = -1L", "go: long = 1L 2L"], &steps)));
    let item =
        |(id, object): (i64, &Object)| ("x".into(), Value::record([("id", id.into()), ("i", object.clone().into())]));
    let mut bench = Bench::of(Engine::new(flow, (0..).zip(&objects).map(item).collect(), 0).unwrap());
    let gone = || (0..20).filter(|&id| Arc::strong_count(&objects[id].0) == 1).collect::<Vec<_>>();
    bench.answer("wait 1L", &["13L"]);
    assert_eq!(gone(), [13]);
    bench.answer("wait 2L", &["-1L"]);
    assert_eq!(gone().len(), 20);
}
