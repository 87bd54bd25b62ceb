//! Kills workers, agents and the coordinator at seeded moments. `SINGFLOW_CHAOS_RUNS=200` makes it a long test.

use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rustix::process::Signal;

use crate::scene::{Running, Scene, assert_lengths, lengths, send, tokens, wait_until};

const CALLS: usize = 24;
const FAULTS: usize = 7;
/// A call may lose its worker three times in a session.
const WORKER_FAULTS: usize = 3;

/// Gives the result, and how many workers, agents and coordinators were hit.
fn disturbed_run(seed: u64) -> (std::process::Output, [usize; 3]) {
    let mut random = Pcg64::seed_from_u64(seed);
    let scene = Scene::new();
    scene.write("slow", "");
    // One call waits for the last fault, so that each finds a run to disturb.
    scene.hold("measure2");
    let start = |arguments: &str| {
        let mut command = scene.command(arguments);
        scene.two_nodes(&mut command);
        Running::new(&mut command)
    };
    let mut running = start(&format!("{} --run-dir run --seed {seed}", lengths(CALLS)));
    let mut hits = [0; 3];
    let (mut worker_faults, mut sessions) = (0, 0);
    wait_until("the job is in the journal", || scene.read("run/journal").contains("\"admit\""));
    for _ in 0..FAULTS {
        std::thread::sleep(Duration::from_millis(random.random_range(0..150)));
        let kind = random.random_range(0..3);
        if kind == 2 {
            running.stop(*[Signal::KILL, Signal::KILL, Signal::TERM, Signal::INT].choose(&mut random).unwrap());
            scene.await_silence();
            sessions = scene.read("run/journal").matches("\"session\"").count();
            running = start("resume run");
            worker_faults = 0;
        } else {
            // An agent that is lost before all are ready is an error by design.
            let is_ready = |journal: String| {
                journal.split("\"session\"").nth(sessions + 1).is_some_and(|text| text.contains("\"start\""))
            };
            wait_until("the nodes are ready", || is_ready(scene.read("run/journal")));
            let victims = if kind == 0 { scene.workers() } else { scene.agents() };
            let Some(victim) = victims.choose(&mut random).filter(|_| kind == 1 || worker_faults < WORKER_FAULTS)
            else {
                continue;
            };
            worker_faults += usize::from(kind == 0);
            send(*victim, *[Signal::KILL, Signal::TERM].choose(&mut random).unwrap());
        }
        hits[kind] += 1;
    }
    scene.release("measure2");
    let output = running.end();
    scene.await_silence();
    (output, hits)
}

#[test]
fn a_disturbed_run_has_the_outputs_of_an_undisturbed_one() {
    let undisturbed = Scene::new().run(&lengths(CALLS));
    assert_lengths(&undisturbed, CALLS);
    let runs = std::env::var("SINGFLOW_CHAOS_RUNS").map_or(3, |runs| runs.parse().unwrap());
    for seed in 0..runs {
        let (output, [workers, agents, coordinators]) = disturbed_run(seed);
        println!("seed {seed}: killed {workers} workers, {agents} agents, {coordinators} coordinators");
        for port in ["length", "total"] {
            assert_eq!(tokens(&output, port), tokens(&undisturbed, port), "seed {seed}");
        }
    }
}
