//! Eureka, Heureka and failures.

use super::*;

const BY_PARITY: &str = r#""map_get_assignment (Map [0L -> \"even\", 1L -> \"odd\"], ${x} mod 2L)""#;

fn two_calls() -> String {
    net(&["in x: long", "k: long = 1L 2L", "out y: long"], &[module("f", "in k, read x, out y")])
}

#[test]
fn a_eureka_cancels_the_rest_of_its_group_and_is_then_forgotten() {
    let f = module("f", "in x, eureka stop, many more=x, out y").with("eureka_group", BY_PARITY);
    let mut bench = Bench::new(&net(&["x: long = 1L 2L 3L 5L", "out y: long"], &[f]));
    let late = bench.call("f 3L").id;
    bench.answer("f 1L", &["Set {\"odd\", \"unknown\"}", "List (7L)", "10L"]);
    assert_eq!([bench.cancelled.clone(), bench.labels()], [["f 3L", "f 5L"], ["f 2L", "f 7L"]]);
    bench.engine.complete(late, Outcome::Failed(Failure::new(FailureKind::Crash, "killed"))).unwrap();
    bench.answer("f 2L", &["Set {}", "List ()", "20L"]);
    bench.answer("f 7L", &["Set {}", "List ()", "70L"]);
    assert_eq!(bench.output("y"), ["10L", "20L", "70L"]);
}

#[test]
fn a_eureka_reaches_into_a_subnet_only_if_that_has_joined_the_group() {
    let all = r#""\"all\"""#;
    let member = net(&["in x: long"], &[module("f", "in x").with("eureka_group", all)]);
    let nested = net(&["in x: long", "y: long"], &[subnet("inner", "in x, out y", two_calls())]);
    let steps = [
        subnet("apart", "in x=a", member),
        subnet("joined", "in x=b", nested).with("eureka_group", all),
        module("signal", "in c, eureka stop"),
    ];
    let mut bench = Bench::new(&net(&["a: long = 1L", "b: long = 2L", "c: long = 3L"], &steps));
    bench.answer("signal 3L", &["Set {\"all\"}"]);
    assert_eq!(bench.cancelled, ["joined/inner/f 1L", "joined/inner/f 2L"]);
    assert_eq!(bench.labels(), ["apart/f 1L"]);
}

#[test]
fn a_heureka_finishes_its_own_instance_only() {
    let steps = [
        module("f", "in k, read x, out y").with("heureka", "true"),
        expression("undo", "in y", "").when("${y} :gt: 0L"),
    ];
    let race = net(&["in x: long", "k: long = 1L 2L", "out y: long = 0L"], &steps);
    let steps = [subnet("race", "in x, out y", race), module("other", "in z")];
    let mut bench = Bench::new(&net(&["x: long = 1L", "z: long = 9L", "out y: long"], &steps));
    bench.answer("race/f 2L", &["20L"]);
    assert_eq!([bench.cancelled.clone(), bench.labels()], [["race/f 1L"], ["other 9L"]]);
    bench.answer("other 9L", &[]);
    assert_eq!(bench.output("y"), ["0L", "20L"]);
}

#[test]
fn heurekas_cascade_through_subnets() {
    let inner = net(&["in x: long", "out y: long"], &[module("f", "in x, out y").with("heureka", "true")]);
    let race = subnet("race", "in x, out y", inner).with("heureka", "true");
    let mut bench = Bench::new(&net(&["x: long = 1L 2L", "out y: long"], &[race]));
    bench.answer("race/f 2L", &["20L"]);
    assert_eq!([bench.cancelled.clone(), bench.output("y")], [["race/f 1L"], ["20L"]]);
}

#[test]
fn a_failure_cancels_everything_and_names_its_transition() {
    let steps = [subnet("s", "in x, out y", two_calls()), module("other", "in z")];
    let mut bench = Bench::new(&net(&["x: long = 1L", "z: long = 9L", "y: long"], &steps));
    bench.fail("s/f 1L", FailureKind::Error);
    assert_eq!(bench.error(), "transition `s/f` failed: no luck");
    assert_eq!(bench.cancelled, ["other 9L", "s/f 2L"]);
}

#[test]
fn a_failure_port_gets_the_failure_the_inputs_come_back_and_there_is_no_heureka() {
    let record = "<struct name='why'><field name='kind' type='string'/><field name='message' type='string'/></struct>";
    let f = module("f", "in x, out x=back, out why, out y").with("on_failure", "\"why\"").with("heureka", "true");
    let places = ["x: long = 1L 2L", "out back: long", "out why: why", "out y: long"];
    let mut bench = Bench::new(&(record.to_owned() + &net(&places, &[f])));
    bench.fail("f 1L", FailureKind::Time);
    bench.answer("f 2L", &["", "20L"]);
    assert_eq!(bench.output("why"), [r#"Struct [kind := "time", message := "no luck"]"#]);
    assert_eq!([bench.output("back"), bench.output("y")].concat(), ["1L", "2L", "20L"]);
}

#[test]
fn a_subnet_receives_a_failure_from_any_depth_and_delivers_none_of_its_tokens() {
    let steps =
        [subnet("inner", "in x, out y", two_calls()), expression("invert", "in y", "1L div ${y}").when("${y} :lt: 1L")];
    let body = "<out name='why' type='string'/>".to_owned() + &net(&["inout x: long", "out y: long = 5L"], &steps);
    let guarded = subnet("s", "in x, out x=back, out y, out why", body).with("on_failure", "\"why\"");
    let flow = net(&["x: long = 7L", "out back: long", "out y: long", "out why: string"], &[guarded]);

    let mut bench = Bench::new(&flow);
    bench.fail("s/inner/f 1L", FailureKind::Memory);
    assert_eq!(bench.cancelled, ["s/inner/f 2L"]);
    assert_eq!([bench.output("why"), bench.output("back"), bench.output("y")].concat(), ["\"no luck\"", "7L"]);

    for (answer, failures, results) in [("0L", 1, 0), ("1L", 0, 3)] {
        let mut bench = Bench::new(&flow);
        bench.answer("s/inner/f 1L", &["1L"]);
        bench.answer("s/inner/f 2L", &[answer]);
        assert_eq!((bench.output("why").len(), bench.output("y").len()), (failures, results));
    }
}
