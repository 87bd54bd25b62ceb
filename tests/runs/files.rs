//! Many jobs in one pool, as `smooth` makes of its files.

use std::collections::BTreeMap;
use std::process::Output;

use rustix::process::Signal;

use crate::common::{json_lines, stderr};
use crate::scene::Scene;

/// Its Gröbner basis takes far longer than any test.
fn slow_script() -> String {
    let generator = |i: usize| format!("x({i})^9 + (x(1) + {i}*x(2) - x(3) + {i}^2*x(4) + x(5) - {i}^3*x(6) + 1)^7");
    let generators: Vec<_> = (1..=4).map(generator).collect();
    format!("ring r = 0, (x(1..6)), dp; ideal I = {};", generators.join(", "))
}

fn verdicts(output: &Output) -> BTreeMap<String, Option<bool>> {
    let verdict = |line: &serde_json::Value| (line["file"].as_str().unwrap().to_owned(), line["smooth"].as_bool());
    json_lines(output).iter().map(verdict).collect()
}

#[test]
fn slow_files_do_not_stop_the_others_on_one_worker_and_a_kill_loses_no_verdict() {
    let scene = Scene::new();
    scene.write("slow", slow_script());
    scene.write("slower", slow_script());
    scene.write("cusp", "ring r = 7, (x, y), dp; ideal I = y2 - x3;");
    scene.write("line", "ring r = 7, (x, y), dp; ideal I = y - x;");
    let running = scene.start("smooth --json -j 1 --run-dir run slow slower cusp line");
    crate::scene::wait_until("the quick files are decided", || {
        scene.read("run/journal").matches("{\"end\"").count() == 2
    });
    running.stop(Signal::KILL);
    scene.await_silence();
    scene.write("cusp", "ring r = 7, (x, y), dp; ideal I = y;");
    let output = scene.run("resume run --timeout 0.3");
    assert_eq!(output.status.code(), Some(3), "{}", stderr(&output));
    let expected = [("cusp", Some(false)), ("line", Some(true)), ("slow", None), ("slower", None)];
    assert_eq!(verdicts(&output), expected.map(|(file, verdict)| (file.to_owned(), verdict)).into());
}
