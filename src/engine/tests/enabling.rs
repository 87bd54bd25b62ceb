//! The incremental search against an exhaustive one, on random guards and arrivals.

use super::*;
use crate::net::{Source, Transition};

fn pick<'a>(dice: &mut Random, options: &[&'a str]) -> &'a str {
    options[dice.below(options.len())]
}

fn guard(dice: &mut Random, depth: usize) -> String {
    if depth > 0 && dice.below(4) > 0 {
        let operator = pick(dice, &[":and:", ":and:", ":and:", ":or:"]);
        return format!("({} {operator} {})", guard(dice, depth - 1), guard(dice, depth - 1));
    }
    let terms =
        ["${a}", "${a}", "${b}", "${b}", "${c}", "long (${n})", "${a} mod 5L", "${b} + 30L", "${a} + ${c}", "20L"];
    let (left, right) = (pick(dice, &terms), pick(dice, &terms));
    match dice.below(12) {
        0 => format!("(${{a}} :ne: 0L :and: 40L div ${{a}} :eq: {right})"),
        2 => format!("bigint ({left}) {} bigint ({right})", pick(dice, &[":eq:", ":lt:"])),
        1 => format!("-double ({left}) :ge: double ({right})"),
        _ => {
            format!("{left} {} {right}", pick(dice, &[":eq:", ":eq:", ":eq:", ":lt:", ":le:", ":gt:", ":ge:", ":ne:"]))
        }
    }
}

fn is_enabled(instance: &Instance, transition: &Transition, bound: &mut Vec<Value>) -> bool {
    let Some(input) = transition.inputs.get(bound.len()) else {
        return transition.guard.as_ref().is_none_or(|guard| guard.holds(bound).unwrap());
    };
    let options: Vec<Value> = match input.source.unwrap() {
        Source::Count(place) => vec![instance.marking.places[place].count().into()],
        source => instance.marking.places[source.place()].values().cloned().collect(),
    };
    let matters = transition.guard.as_ref().is_some_and(|guard| guard.reads().contains(&bound.len()));
    options.into_iter().take(if matters { usize::MAX } else { 1 }).any(|value| {
        bound.push(value);
        let found = is_enabled(instance, transition, bound);
        bound.pop();
        found
    })
}

#[test]
fn exactly_the_bindings_that_satisfy_a_guard_fire() {
    let mut matches = 0;
    for seed in 0..150 {
        let dice = &mut Random::new(seed);
        let steps = [
            module("feed", "inout go, many more_a=a, many more_b=b, many more_c=c"),
            module("one", "in a, in b, read c, count n=a").when(&guard(dice, 2)),
            module("two", "in a, read b, in c, count n=b").when(&guard(dice, 2)),
        ];
        let mut bench = Bench::seeded(&net(&["go: control = []", "a: long", "b: long", "c: long"], &steps), seed);
        for _ in 0..10 {
            let call = bench.running.swap_remove(dice.below(bench.running.len()));
            let mut list = |most| Some(Value::list((0..dice.below(most)).map(|_| (dice.below(40) as i64 - 3).into())));
            let values = if &*call.transition == "feed" { vec![None, list(8), list(8), list(3)] } else { vec![] };
            bench.engine.complete(call.id, Outcome::Done(values)).unwrap();
            bench.advance();
            let top = bench.engine.instances.iter().next().unwrap();
            for transition in &top.wiring.net.transitions {
                let guard = transition.guard.as_ref();
                assert!(
                    !is_enabled(top, transition, &mut Vec::new()),
                    "seed {seed} missed {:?}",
                    guard.map(|g| g.text())
                );
                for call in bench.running.iter().filter(|call| call.transition == transition.name) {
                    assert!(guard.is_none_or(|guard| guard.holds(&call.inputs).unwrap()), "seed {seed}");
                }
            }
        }
        matches += bench.running.iter().filter(|call| &*call.transition != "feed").count();
    }
    assert!(matches > 200, "only {matches} bindings were found, which shows too little");
}

/// A search that started afresh for each firing would take hours here.
#[test]
fn many_waiting_tokens_are_not_searched_again_and_again() {
    let guards = [
        "${x} :ge: 0L :and: ${n} :ge: 0L",
        "${x} :ge: 0L :or: ${n} :lt: 0L",
        "${x} :eq: 9999L - ${n} mod 10000L",
        "${x} :ge: ${n} :and: ${x} :lt: ${n} + 1L",
        "${x} * (${n} + 1L) :ge: 0L",
    ];
    for guard in guards {
        let take = expression("take", "in x, inout n", "${n} := ${n} + 1L").when(guard);
        let tokens = (-30_000..10_000_i64).map(|x| ("x".into(), x.into())).collect();
        let engine = Engine::new(workflow(&net(&["in x: long", "out n: long = 0L"], &[take])), tokens, 0);
        assert_eq!(Bench::of(engine.unwrap()).output("n"), ["10000L"], "{guard}");
    }
}

#[test]
fn a_counter_that_keeps_a_guard_false_does_not_set_off_searches() {
    let guards = [
        "${x} :lt: 0L :and: ${n} :ge: 0L",
        "${x} + 20000L :lt: ${n}",
        "${x} :ge: 0L :and: ${n} * ${k} :lt: 0L",
        "${x} :lt: -long (${seen})",
    ];
    for guard in guards {
        let steps = [
            expression("never", "in x, read n, read k, count seen", "").when(guard).priority(1),
            expression("tick", "inout n, out seen", "${n} := ${n} + 1L; ${seen} := []").when("${n} :lt: 10000L"),
        ];
        let places = ["in x: long", "out n: long = 0L", "k: long = 1L", "seen: control"];
        let tokens = (0..30_000_i64).map(|x| ("x".into(), x.into())).collect();
        let bench = Bench::of(Engine::new(workflow(&net(&places, &steps)), tokens, 0).unwrap());
        assert_eq!((bench.output("n"), bench.engine.firings()), (vec!["10000L".into()], 10_000), "{guard}");
    }
}
