use std::collections::BTreeMap;
use std::process::Command;

use rustix::process::Signal;

use crate::common::{json_lines, singflow, singular_path, stderr, stdout};
use crate::private_scene;
use crate::scene::{Running, Scene, arguments, assert_lengths, lengths, send, wait_until};

const THREE_NODES: [&str; 4] = ["salloc", "--nodes=3", "--ntasks=5", "--no-kill"];

fn variable(pid: u32, name: &str) -> String {
    let environment = std::fs::read_to_string(format!("/proc/{pid}/environ")).unwrap();
    environment.split('\0').find_map(|entry| entry.strip_prefix(name)?.strip_prefix('=')).unwrap().to_owned()
}

fn start(scene: &Scene, arguments: &str) -> Running {
    Running::new(scene.under(&THREE_NODES, arguments).env("SINGFLOW_SILENCE", "3"))
}

fn coordinator(scene: &Scene) -> u32 {
    scene.processes().into_iter().find(|pid| arguments(*pid).get(1).is_some_and(|word| word == "run")).unwrap()
}

#[test]
fn an_unadorned_run_uses_the_granted_cores_of_every_node_through_one_step_each() {
    let scene = private_scene();
    let calls: Vec<_> = (1..=5).map(|n| format!("grow{n}")).collect();
    calls.iter().for_each(|call| scene.hold(call));
    let running = start(&scene, &lengths(5));
    let mut steps = BTreeMap::new();
    for worker in calls.iter().map(|call| scene.await_call(call, 1)) {
        let step = ["SLURMD_NODENAME", "SLURM_STEP_ID", "SLURM_CPUS_ON_NODE"].map(|name| variable(worker, name));
        *steps.entry(step).or_insert(0) += 1;
    }
    assert_eq!(steps.keys().map(|step| step[0].as_str()).collect::<Vec<_>>(), ["n1", "n2", "n3"]);
    assert!(steps.iter().all(|(step, workers)| step[2] == workers.to_string()), "{steps:?}");
    calls.iter().for_each(|call| scene.release(call));
    assert_lengths(&running.end(), 5);
    scene.await_silence();
}

#[test]
fn a_cancelled_batch_job_says_how_to_resume_and_another_job_finishes_it() {
    let scene = private_scene();
    scene.hold("measure4");
    scene.write("job.sh", "#!/bin/sh\nexec \"$@\"\n");
    let sbatch = ["sbatch", "--parsable", "--nodes=2", "--ntasks-per-node=2", "--output=log", "job.sh"];
    let job = stdout(&Running::new(&mut scene.under(&sbatch, &lengths(4))).end());
    scene.await_call("measure4", 1);
    assert!(Command::new("scancel").arg(job.trim()).status().unwrap().success());
    scene.await_silence();
    let log = scene.read("log");
    let command = log.lines().find_map(|line| line.trim().strip_prefix("singflow ")).expect(&log);
    scene.release("measure4");
    assert_lengths(&start(&scene, command).end(), 4);
}

#[test]
fn sigkill_leaves_no_process_on_any_node_though_the_job_goes_on() {
    let scene = private_scene();
    scene.hold("measure4");
    scene.write("job.sh", "\"$@\"; cd tmp; until [ -e go ]; do sleep 0.1; done; \"$1\" resume ../run\n");
    let wrapper = ["env", "-C", "tmp", "salloc", "--nodes=3", "env", "-C", "..", "sh", "job.sh"];
    let running = Running::new(&mut scene.under(&wrapper, &format!("{} --run-dir run", lengths(4))));
    scene.await_call("measure4", 1);
    scene.await_completions(7);
    send(coordinator(&scene), Signal::KILL);
    scene.await_silence();
    scene.release("measure4");
    scene.write("tmp/go", "");
    assert_lengths(&running.end(), 4);
    assert_eq!(scene.read("calls").lines().count(), 9);
}

#[test]
fn the_calls_of_a_node_that_goes_silent_move_to_the_others() {
    let scene = private_scene();
    scene.hold("grow1");
    let running = start(&scene, &lengths(4));
    let node = variable(scene.await_call("grow1", 1), "SLURMD_NODENAME");
    let agent = scene.agents().into_iter().find(|agent| variable(*agent, "SLURMD_NODENAME") == node).unwrap();
    send(agent, Signal::STOP);
    assert_ne!(variable(scene.await_call("grow1", 2), "SLURMD_NODENAME"), node);
    wait_until("Slurm has killed the silent step", || !scene.agents().contains(&agent));
    scene.release("grow1");
    let output = running.end();
    assert_lengths(&output, 4);
    assert!(stderr(&output).contains(&format!("lost the node {node}")), "{}", stderr(&output));
    scene.await_silence();
}

#[test]
fn smooth_decides_on_all_nodes() {
    let scene = private_scene();
    scene.write("cusp.sing", "ring r = 0, (x, y), dp; ideal I = y2 - x3;");
    let output = start(&scene, "smooth --json --run-dir run cusp.sing base.sing").end();
    let verdicts: Vec<_> = json_lines(&output).iter().map(|line| line["smooth"].as_bool()).collect();
    assert_eq!(verdicts, [Some(false); 2], "{}", stderr(&output));
    assert_eq!(scene.read("run/journal").matches("{\"node\":{\"node\"").count(), 3);
}

#[test]
fn the_singular_prompt_uses_all_nodes() {
    let scene = private_scene();
    let library = stdout(&singflow().arg("lib-dir").env("XDG_DATA_HOME", scene.path("data")).output().unwrap());
    let script = r#"LIB "singflow.lib";
        proc place(int i) { int slept = system("sh", "sleep 0.3"); return(system("getenv", "SLURMD_NODENAME")); }
        print(flowWaitAll("place", list(list(1), list(2), list(3), list(4), list(5)))); quit;"#;
    let mut command = Command::new("salloc");
    command.args(&THREE_NODES[1..]).arg(singular_path()).arg("-q").arg(scene.write("prompt.sing", script));
    let output = Running::new(command.current_dir(scene.path(".")).env("SINGULARPATH", library.trim())).end();
    assert!(["n1", "n2", "n3"].iter().all(|node| stdout(&output).contains(node)), "{output:?}");
    scene.await_silence();
}
