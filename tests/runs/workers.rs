//! Calls that are cancelled, overrun, or lose their worker.

use rustix::process::Signal;

use crate::common::stderr;
use crate::scene::{Scene, assert_fails, assert_lengths, is_alive, lengths, send, tokens, wait_until};

#[test]
fn a_eureka_kills_a_running_call_while_the_run_goes_on() {
    let scene = Scene::new();
    scene.hold("quick");
    scene.hold("late");
    let running = scene.start(r#"run race.xpnet --json -j 2 --put deed="spin" --put deed="quick""#);
    let loser = scene.await_call("spin", 1);
    scene.release("quick");
    scene.await_call("late", 1);
    wait_until("the loser is gone", || !is_alive(loser));
    scene.release("late");
    assert_eq!(tokens(&running.end(), "winner"), ["\"quick\""]);
}

#[test]
fn rivals_that_never_end_starve_nobody_on_one_worker() {
    let scene = Scene::new();
    scene.hold("quick");
    let running = scene.start(r#"run race.xpnet --json -j 1 --put deed="spin" --put deed="quick" --put deed="spin""#);
    scene.await_call("spin", 2);
    scene.release("quick");
    assert_eq!(tokens(&running.end(), "winner"), ["\"quick\""]);
    assert_eq!(scene.callers("quick").len(), 1);
    scene.await_silence();
}

#[test]
fn a_call_over_its_time_budget_becomes_a_token() {
    let scene = Scene::new();
    scene.hold("budgeted");
    scene.write("race.xpnet", scene.read("race.xpnet").replace("<value>0.0<", "<value>0.3<"));
    let losses = tokens(&scene.run(r#"run race.xpnet --json --put deed="budgeted""#), "loss");
    assert!(losses.len() == 1 && losses[0].contains(r#"kind := "time""#), "{losses:?}");
}

#[test]
fn random_numbers_follow_the_seed_and_survive_a_killed_worker() {
    let command = |seed: u32| format!(r#"run deeds.xpnet --json --seed {seed} --put deed="draw""#);
    let scene = Scene::new();
    scene.hold("draw");
    let running = scene.start(&command(1));
    send(scene.await_call("draw", 1), Signal::KILL);
    scene.await_call("draw", 2);
    scene.release("draw");
    let drawn = tokens(&running.end(), "done");
    assert_eq!(tokens(&scene.run(&command(1)), "done"), drawn);
    assert_ne!(tokens(&scene.run(&command(2)), "done"), drawn);
}

#[test]
fn the_call_of_a_killed_worker_runs_again_on_a_new_one() {
    let scene = Scene::new();
    scene.hold("grow2");
    let running = scene.start(&format!("{} -j 2", lengths(3)));
    for (nth, signal) in [(1, Signal::KILL), (2, Signal::SEGV), (3, Signal::TERM)] {
        send(scene.await_call("grow2", nth), signal);
    }
    scene.await_call("grow2", 4);
    scene.release("grow2");
    assert_lengths(&running.end(), 3);
}

#[test]
fn a_call_that_keeps_killing_workers_fails_by_name_after_three_more_tries() {
    let scene = Scene::new();
    assert_fails(&scene.run(r#"run deeds.xpnet -q --put deed="die""#), 1, &["transition `perform`", "4 times"]);
    assert_eq!(scene.callers("die").len(), 4);
}

#[test]
fn exceeding_the_memory_limit_says_so() {
    let scene = Scene::new();
    let output = scene.run(r#"run deeds.xpnet --memory-limit 200M --put deed="swell""#);
    assert_fails(&output, 1, &["transition `perform`", "--memory-limit of 200 MB"]);
    assert_eq!(scene.callers("swell").len(), 1);
}

#[test]
fn in_a_race_the_memory_limit_costs_only_that_rival() {
    let scene = Scene::new();
    scene.hold("modest");
    let running =
        scene.start(r#"run race.xpnet --json -j 2 --memory-limit 200M --put deed="swell" --put deed="modest""#);
    running.await_message("--memory-limit");
    scene.release("modest");
    let output = running.end();
    assert_eq!(tokens(&output, "winner"), ["\"modest\""], "{}", stderr(&output));
}
