//! Signals and time-outs.

use std::os::unix::process::CommandExt;

use rustix::process::{Pid, Signal, kill_process_group};

use crate::common::{json_lines, stderr};
use crate::scene::{Running, Scene, assert_fails, assert_lengths, lengths, tokens};

#[test]
fn ctrl_c_leaves_no_process_and_no_trifling_run_directory() {
    let scene = Scene::new();
    scene.hold("held");
    let mut command = scene.command(r#"run deeds.xpnet -j 2 --put deed="spin" --put deed="held""#);
    let running = Running::new(command.process_group(0));
    scene.await_call("spin", 1);
    scene.await_call("held", 1);
    kill_process_group(Pid::from_raw(running.pid().cast_signed()).unwrap(), Signal::INT).unwrap();
    assert_fails(&running.end(), 130, &[]);
    assert!(scene.list("tmp").is_empty());
    scene.await_silence();
}

#[test]
fn sigkill_leaves_no_process_be_it_busy_suspended_or_a_workers_child() {
    let scene = Scene::new();
    scene.hold("held");
    let running = scene.start(r#"run race.xpnet -j 1 --put deed="spin" --put deed="held""#);
    scene.await_call("spin", 1);
    scene.await_call("held", 1);
    running.stop(Signal::KILL);
    scene.await_silence();
}

#[test]
fn sigterm_keeps_the_run_and_prints_the_command_that_finishes_it() {
    let scene = Scene::new();
    scene.hold("measure4");
    let running = scene.start(&format!("{} -q", lengths(3)));
    scene.await_call("measure4", 1);
    let output = running.stop(Signal::TERM);
    assert_fails(&output, 143, &["singflow resume "]);
    scene.await_silence();
    scene.release("measure4");
    let said = stderr(&output);
    let command = said.lines().find_map(|line| line.trim().strip_prefix("singflow ")).unwrap();
    assert_lengths(&scene.run(command), 3);
    assert!(scene.list("tmp").is_empty());
}

#[test]
fn nohup_is_respected() {
    let scene = Scene::new();
    scene.hold("grow1");
    let running = Running::new(&mut scene.under(&["nohup"], &lengths(1)));
    scene.await_call("grow1", 1);
    crate::scene::send(running.pid(), Signal::HUP);
    scene.release("grow1");
    assert_lengths(&running.end(), 1);
}

#[test]
fn a_timeout_ends_a_call_a_restless_net_and_a_flood_of_calls() {
    let scene = Scene::new();
    for put in [r#"decide="spin""#, "restless=[]", r#"flood="spin""#] {
        let output = scene.run(&format!("run endless.xpnet --json -j 1 --timeout 0.3 --put {put}"));
        assert_fails(&output, 3, &["--timeout"]);
        assert!(json_lines(&output)[0]["outputs"].is_null());
        scene.await_silence();
    }
}

#[test]
fn a_net_that_fires_for_ever_still_sees_completions_and_signals() {
    let scene = Scene::new();
    let arguments = r#"run endless.xpnet --json -j 2 --put restless=[] --put flood="drop" --put decide="#;
    assert_eq!(tokens(&scene.run(&format!("{arguments}\"end\"")), "done"), ["\"end\""]);
    let running = scene.start(&format!("{arguments}\"spin\""));
    scene.await_call("spin", 1);
    assert_fails(&running.stop(Signal::TERM), 143, &[]);
}

#[test]
fn a_script_that_never_ends_is_subject_to_the_timeout() {
    let scene = Scene::new();
    scene.write("loop.sing", "while (1) { }\n");
    assert_fails(&scene.run("run chain.xpnet --put chain=@loop.sing --timeout 0.2"), 3, &["--put"]);
    scene.await_silence();
}
