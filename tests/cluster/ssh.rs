use rustix::process::Signal;

use crate::common::{stderr, stdout};
use crate::scene::{Running, arguments, assert_fails, assert_lengths, lengths, send};
use crate::{private_scene, setting};

#[test]
fn a_pbs_job_gets_a_worker_for_each_line_of_its_node_file() {
    let scene = private_scene();
    let calls = ["grow1", "grow2", "grow3"];
    calls.iter().for_each(|call| scene.hold(call));
    let nodefile = scene.write("hosts", "alpha\nbeta\nalpha\n");
    let running = Running::new(scene.command(&lengths(3)).env("PBS_NODEFILE", nodefile));
    calls.iter().for_each(|call| _ = scene.await_call(call, 1));
    assert_eq!(scene.agents().len(), 2);
    calls.iter().for_each(|call| scene.release(call));
    assert_lengths(&running.end(), 3);
    scene.await_silence();
}

#[test]
fn sigkill_of_singflow_or_of_ssh_leaves_no_process() {
    let scene = private_scene();
    scene.hold("measure2");
    scene.write("hosts", "alpha\n");
    let running = scene.start(&format!("{} --nodefile hosts --run-dir run", lengths(3)));
    let first = scene.await_call("measure2", 1);
    send(
        scene.processes().into_iter().find(|pid| arguments(*pid).first().is_some_and(|name| name == "ssh")).unwrap(),
        Signal::KILL,
    );
    scene.await_call("measure2", 2);
    assert!(!scene.workers().contains(&first));
    running.stop(Signal::KILL);
    scene.await_silence();
    scene.release("measure2");
    assert_lengths(&scene.run("resume run --nodefile hosts"), 3);
}

#[test]
fn a_node_that_cannot_see_the_run_directory_is_named() {
    let scene = private_scene();
    scene.write("hosts", "alpha\napart\n");
    let output = scene.run(&format!("{} --nodefile hosts --run-dir {}/run", lengths(1), setting("CLUSTER_UNSHARED")));
    assert_fails(&output, 1, &["node apart", "cannot see the run directory", "--run-dir"]);
    scene.await_silence();
}

#[test]
fn doctor_tells_fit_nodes_from_unfit_ones() {
    let scene = private_scene();
    scene.write("hosts", "alpha\napart\nclosed\n");
    let mut command = scene.command(&format!("doctor --nodefile hosts --run-dir {}/new", setting("CLUSTER_UNSHARED")));
    let output = Running::new(command.env("XDG_DATA_HOME", scene.path("data"))).end();
    let said = stdout(&output) + &stderr(&output);
    assert!(!output.status.success());
    for phrase in ["1 worker", "cannot see the run directory", "Connection refused"] {
        assert!(said.contains(phrase), "{said}");
    }
}
