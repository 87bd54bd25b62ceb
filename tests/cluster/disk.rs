use std::process::Command;

use crate::private_scene;
use crate::scene::{assert_fails, assert_lengths, lengths, wait_until};

#[test]
fn a_full_disk_is_a_clear_error_and_the_run_goes_on_once_there_is_room() {
    let scene = private_scene();
    let disk = scene.path("tmp");
    assert!(
        Command::new("mount").args(["-t", "tmpfs", "-o", "size=4M", "none"]).arg(&disk).status().unwrap().success()
    );
    scene.hold("grow2");
    let running = scene.start(&format!("{} -j 2 --run-dir tmp/run", lengths(6)));
    scene.await_call("grow2", 1);
    // A spent file that is deleted later would make room again.
    wait_until("the other calls are over", || {
        scene.read("tmp/run/journal").matches("complete").count() == 10 && scene.list("tmp/run/objects").len() == 1
    });
    assert!(std::fs::write(disk.join("filler"), vec![1; 5 << 20]).is_err());
    scene.release("grow2");
    assert_fails(&running.end(), 1, &["No space left", "singflow resume"]);
    std::fs::remove_file(disk.join("filler")).unwrap();
    assert_lengths(&scene.run("resume tmp/run"), 6);
    assert!(Command::new("umount").arg("--lazy").arg(&disk).status().unwrap().success());
}
