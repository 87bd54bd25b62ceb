//! Agents behind pipes, with a stand-in for ssh. tests/cluster has the real ssh and Slurm.

use std::os::unix::fs::PermissionsExt;

use rustix::process::Signal;

use crate::scene::{Running, Scene, assert_fails, assert_lengths, is_alive, lengths, send, wait_until};

fn parent(pid: u32) -> u32 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap();
    status.lines().find_map(|line| line.strip_prefix("PPid:")).unwrap().trim().parse().unwrap()
}

/// `ssh` replaces the stand-in, if given.
fn start(scene: &Scene, arguments: &str, ssh: Option<&str>) -> Running {
    let mut command = scene.command(arguments);
    scene.two_nodes(&mut command);
    if let Some(script) = ssh {
        scene.write("fake-ssh", format!("for word; do host=$line; line=$word; done\n{script}\neval \"$line\"\n"));
    }
    Running::new(command.env("SINGFLOW_SILENCE", "3"))
}

#[test]
fn each_line_of_the_node_file_is_a_worker_and_the_run_directory_is_beside_the_job() {
    let scene = Scene::new();
    let calls = ["grow1", "grow2", "grow3", "grow4"];
    calls.iter().for_each(|call| scene.hold(call));
    let running = start(&scene, &lengths(4), None);
    let agents = calls.map(|call| parent(scene.await_call(call, 1)));
    assert_eq!(agents.iter().filter(|agent| **agent == agents[0]).count(), 2);
    let is_run_directory = |name: &String| name.starts_with("singflow-");
    assert!(scene.list(".").iter().any(is_run_directory));
    calls.iter().for_each(|call| scene.release(call));
    assert_lengths(&running.end(), 4);
    assert!(!scene.list(".").iter().any(is_run_directory));
    scene.await_silence();
}

#[test]
fn the_calls_of_a_killed_agent_run_again_and_the_node_comes_back() {
    let scene = Scene::new();
    scene.hold("grow1");
    let running = start(&scene, &lengths(3), None);
    let agent = parent(scene.await_call("grow1", 1));
    send(agent, Signal::KILL);
    scene.await_call("grow1", 2);
    wait_until("there are two agents again", || !is_alive(agent) && scene.agents().len() == 2);
    scene.release("grow1");
    assert_lengths(&running.end(), 3);
}

#[test]
fn a_silent_node_is_noticed_and_its_late_answer_is_not_counted() {
    let scene = Scene::new();
    scene.hold("measure2");
    scene.hold("measure4");
    // The agent is the stand-in's child and keeps its input, so that it lives to answer late.
    let running = start(&scene, &lengths(2), Some("exec 3<&0; eval \"$line\" <&3 & wait; exit"));
    let agent = parent(scene.await_call("measure2", 1));
    send(agent, Signal::STOP);
    scene.release("measure2");
    running.await_message("silent");
    send(agent, Signal::CONT);
    scene.await_call("measure2", 2);
    wait_until("the old agent has ended", || !is_alive(agent));
    scene.release("measure4");
    assert_lengths(&running.end(), 2);
    scene.await_silence();
}

#[test]
fn losing_all_nodes_leaves_a_run_to_resume() {
    let scene = Scene::new();
    scene.hold("measure2");
    let running = start(&scene, &format!("{} --run-dir run", lengths(2)), Some("[ -e down ] && exit 255"));
    scene.await_call("measure2", 1);
    scene.write("down", "");
    scene.agents().into_iter().for_each(|agent| send(agent, Signal::KILL));
    assert_fails(&running.end(), 1, &["all nodes are lost", "singflow resume"]);
    scene.release("measure2");
    assert_lengths(&scene.run("resume run"), 2);
}

#[test]
fn an_unfit_node_is_named_with_the_cause() {
    let scene = Scene::new();
    for (fault, cause) in [
        ("echo 'No route to host' >&2; exit 255", "No route to host"),
        ("echo 'singflow agent 0.0.0'; exit", "singflow 0.0.0"),
        ("export VERSION=4.0.0", "Singular 4.0.0"),
    ] {
        let singular = scene.write("singular", "#!/bin/sh\necho \"${VERSION:-4.3.1}\"\n");
        std::fs::set_permissions(&singular, PermissionsExt::from_mode(0o755)).unwrap();
        let ssh = format!("if [ \"$host\" = right ]; then {fault}; fi");
        let output = start(&scene, r#"run deeds.xpnet --put deed="a" --singular ./singular"#, Some(&ssh)).end();
        assert_fails(&output, 1, &["node right", cause]);
    }
    scene.await_silence();
}

#[test]
fn a_run_directory_that_appears_late_is_waited_for() {
    let scene = Scene::new();
    let late = "[ \"$host\" = right ] && mv run/manifest.json away && { sleep 0.5; mv away run/manifest.json; } &";
    let ssh = format!("{late}\n[ \"$host\" = right ] && sleep 0.1");
    assert_lengths(&start(&scene, &format!("{} --run-dir run", lengths(2)), Some(&ssh)).end(), 2);
}

#[test]
fn a_host_name_is_never_an_option_or_shell_text() {
    let scene = Scene::new();
    for name in ["-v", "a;b", "`a`"] {
        scene.write("hosts", format!("{name}\n"));
        let mut command = scene.command(r#"run deeds.xpnet --put deed="a" --nodefile hosts"#);
        assert_fails(&Running::new(command.env("SINGFLOW_SSH", "false")).end(), 2, &["hosts:1", "not a host name"]);
    }
}
