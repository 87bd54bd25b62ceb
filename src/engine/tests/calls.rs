//! Modules and called subnets.

use std::time::Duration;

use super::*;

fn solver() -> String {
    net(&["in x: long", "out y: long"], &[module("solve", "in x, out y")])
}

#[test]
fn calls_overlap_and_deliver_when_they_end() {
    let mut bench = Bench::new(&net(&["out x: long = 1L 2L", "out y: long"], &[module("f", "in x, out y")]));
    assert_eq!((bench.labels(), &bench.status), (vec!["f 1L".into(), "f 2L".into()], &Ok(Status::Waiting)));
    bench.answer("f 2L", &["20L"]);
    assert_eq!(bench.engine.outputs(), [("x".into(), vec![]), ("y".into(), vec![20_i64.into()])]);
    bench.answer("f 1L", &["10L"]);
    assert_eq!([bench.output("x"), bench.output("y")].concat(), ["10L", "20L"]);
}

#[test]
fn an_output_that_the_call_leaves_out_is_the_input_of_that_name_or_an_error() {
    let flow = net(&["x: long = 1L", "out k: long = 7L", "out y: long"], &[module("f", "in x, inout k, out y")]);
    let mut bench = Bench::new(&flow);
    bench.answer("f 1L", &["", "2L"]);
    assert_eq!(bench.output("k"), ["7L"]);
    let mut bench = Bench::new(&flow);
    bench.answer("f 1L", &["", ""]);
    assert_eq!(bench.error(), "transition `f` failed: the call gave no value for the port `y`");
}

#[test]
fn a_count_includes_tokens_in_flight_until_their_firing_ends_in_any_way() {
    let steps = [
        module("f", "in x, eureka stop").with("eureka_group", r#""\"all\"""#),
        subnet("g", "in x=z, out y", solver()),
        module("idle", "in once, count n=x, count m=z").when("${n} + ${m} :eq: 0UL"),
    ];
    let mut bench = Bench::new(&net(&["x: long = 1L 2L", "z: long = 3L", "y: long", "once: control = []"], &steps));
    bench.answer("f 1L", &["Set {\"all\"}"]);
    assert_eq!(bench.labels(), ["g/solve 3L"]);
    bench.answer("g/solve 3L", &["0L"]);
    assert_eq!(bench.labels(), ["idle []"]);
}

#[test]
fn a_firing_sees_the_count_from_before_it_took_its_token() {
    let note = expression("note", "in x, count n=x, out y", "${y} := ${n}");
    assert_eq!(Bench::new(&net(&["x: control = [] []", "out y: unsigned long"], &[note])).output("y"), ["1UL", "2UL"]);
}

#[test]
fn each_firing_of_a_subnet_has_its_own_tokens_and_generators() {
    let number = expression("number", "read x, in turn, in id, out y", "${y} := ${x} + ${id}");
    let inner = net(&["in x: long", "turn: control = [] []", "generator id: long", "out y: long"], &[number]);
    let bench = Bench::new(&net(&["x: long = 10L 20L", "out y: long"], &[subnet("twice", "in x, out y", inner)]));
    assert_eq!(bench.output("y"), ["10L", "11L", "20L", "21L"]);
}

#[test]
fn a_subnet_delivers_nothing_before_it_has_finished() {
    let inner = net(&["in x: long", "out y: long = 5L"], &[module("solve", "in x, out y")]);
    let mut bench =
        Bench::new(&net(&["x: long = 1L", "y: long"], &[subnet("s", "in x, out y", inner), module("use", "in y")]));
    assert_eq!(bench.labels(), ["s/solve 1L"]);
    bench.answer("s/solve 1L", &["6L"]);
    assert_eq!(bench.labels(), ["use 5L", "use 6L"]);
}

#[test]
fn ranks_add_up_and_lanes_nest() {
    let solve = module("solve", "in x, out y").with("rank", "\"${x}\"").with("share", "\"0.5\"");
    let inner = net(&["in x: long", "out y: long"], &[solve]);
    let outer = subnet("s", "in x, out y", inner).with("rank", "\"100L\"").with("share", "\"double (${x})\"");
    let bench = Bench::new(&net(&["x: long = 2L 4L", "y: long"], &[outer]));
    let (a, b) = (bench.call("s/solve 2L"), bench.call("s/solve 4L"));
    assert_eq!((a.rank, b.rank), (102, 104));
    assert_eq!(b.lanes.iter().map(|lane| lane.share).collect::<Vec<_>>(), [4.0, 0.5]);
    assert!(a.lanes[0].id < b.lanes[0].id);
}

#[test]
fn budgets_come_from_the_inputs_and_zero_means_none() {
    let f =
        module("f", "in x").with("time_budget", "\"double (${x}) / 2.0\"").with("memory_budget", "\"ulong (${x})\"");
    let f = [f.with("isolated", "\"${x} :gt: 0L\"")];
    let bench = Bench::new(&net(&["x: long = 0L 3L"], &f));
    let terms = |call: &Call| (call.time_budget, call.memory_budget, call.isolated, call.retries);
    assert_eq!(terms(bench.call("f 0L")), (None, None, false, 3));
    assert_eq!(terms(bench.call("f 3L")), (Some(Duration::from_millis(1500)), Some(3), true, 3));
    assert!(Bench::new(&net(&["x: long = -1L"], &f)).error().contains("time_budget must be a `double` of at least 0"));
}

#[test]
fn a_call_is_caused_by_the_last_of_the_calls_that_it_waited_for() {
    let steps = [
        subnet("left", "in x=a, out y=l", solver()),
        module("right", "in b, out r"),
        module("other", "in c"),
        expression("add", "in l, in r, out s", "${s} := ${l} + ${r}"),
        module("last", "in s"),
    ];
    let mut bench =
        Bench::new(&net(&["a: long = 1L", "b: long = 2L", "c: long = 3L", "l: long", "r: long", "s: long"], &steps));
    let [left, other] = ["left/solve 1L", "other 3L"].map(|call| bench.call(call).id);
    assert_eq!(bench.call("right 2L").cause, None);
    bench.answer("right 2L", &["2L"]);
    bench.engine.complete(left, Outcome::Done(vec![Some(1_i64.into())])).unwrap();
    bench.engine.complete(other, Outcome::Done(vec![])).unwrap();
    bench.advance();
    assert_eq!(bench.call("last 3L").cause, Some(left));
}

#[test]
fn doubts_are_summed_over_instances_and_count_tokens_in_flight() {
    let inner = net(&["in x: long", "doubt open: long = 1L 2L"], &[module("f", "in open, read x")]);
    let mut bench = Bench::new(&net(&["x: long = 1L 2L"], &[subnet("s", "in x", inner)]));
    assert_eq!(bench.engine.doubts(), [("open".into(), 4)]);
    bench.answer("s/f 1L", &[]);
    assert_eq!(bench.engine.doubts(), [("open".into(), 3)]);
}

#[test]
fn a_run_replays_from_its_completions_however_it_was_cut_into_steps() {
    let steps = [
        subnet("s", "in x, out y", solver()),
        expression("add", "in y, inout sum", "${sum} := 3L * ${sum} + ${y}"),
        expression("feed", "in id, read sum, out x", "${x} := ${sum} + ${id}").when("${id} :lt: 50L"),
    ];
    let flow = workflow(&net(&["x: long", "y: long", "generator id: long", "out sum: long = 1L"], &steps));
    for seed in 0..20 {
        let (mut engine, mut dice) = (Engine::new(flow.clone(), vec![], seed).unwrap(), Random::new(seed));
        let (mut actions, mut journal) = (Vec::new(), Vec::new());
        while engine.advance(dice.below(4) as u64, &mut actions) != Ok(Status::Finished) {
            while !actions.is_empty() && dice.below(3) == 0 {
                let Action::Start(call) = actions.swap_remove(dice.below(actions.len())) else { unreachable!() };
                let outcome = Outcome::Done(vec![Some(call.inputs[0].clone())]);
                journal.push((engine.firings(), call.id, outcome.clone()));
                engine.complete(call.id, outcome).unwrap();
            }
        }
        let mut replay = Engine::new(flow.clone(), vec![], seed).unwrap();
        for (firings, call, outcome) in journal {
            if replay.firings() < firings {
                replay.advance_to(firings, &mut actions).unwrap();
            }
            replay.complete(call, outcome).unwrap();
        }
        assert_eq!(replay.advance(u64::MAX, &mut actions), Ok(Status::Finished));
        assert_eq!(replay.outputs(), engine.outputs());
    }
}
