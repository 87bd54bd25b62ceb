//! What goes into `singflow run`, and what comes out.

use std::os::unix::fs::PermissionsExt;

use crate::common::{json_lines, plain_singular, stdout};
use crate::scene::{Scene, assert_fails, assert_lengths, lengths, tokens, wait_until};

#[test]
fn a_finished_run_prints_its_tokens_and_leaves_nothing() {
    let scene = Scene::new();
    let output = scene.run(&format!("{} -j 2", lengths(5)));
    assert_lengths(&output, 5);
    let line = &json_lines(&output)[0];
    assert_eq!((line["calls"].as_u64(), line["firings"].as_u64()), (Some(10), Some(15)));
    assert!(scene.list("tmp").is_empty());
    scene.await_silence();
}

#[test]
fn without_json_a_line_is_a_token() {
    let output = Scene::new().run(r#"run deeds.xpnet --put deed="a""#);
    assert_eq!(stdout(&output), "done: \"a\"\n");
}

#[test]
fn objects_go_out_as_files_that_singular_and_put_can_read() {
    let scene = Scene::new();
    let output = scene.run("run chain.xpnet --json --put chain=@base.sing --put links=2L --out first");
    assert_eq!(tokens(&output, "chain"), ["@first/chain-1.ssi"]);
    scene.run("run chain.xpnet --put chain=@first/chain-1.ssi --put links=1L --out second");
    let file = scene.path("second/chain-1.ssi");
    assert_eq!(plain_singular(&format!("def i = read(\"ssi:r {}\"); print(i);", file.display())).trim(), "x3y2");
}

#[test]
fn a_bad_put_is_refused_with_its_cause() {
    let scene = Scene::new();
    for (put, cause) in [
        ("n", "PORT=VALUE"),
        ("m=1L", "it has `base`, `n`"),
        ("n=1", "such as 17L"),
        ("n=1L+", "takes `long`"),
        ("base=x", "@FILE"),
        ("base=@absent.sing", "absent.sing"),
    ] {
        assert_fails(&scene.run(&format!("run lengths.xpnet --put {put}")), 2, &[cause]);
    }
    assert!(scene.list("tmp").is_empty());
}

#[test]
fn only_a_net_with_calls_needs_singular() {
    let scene = Scene::new();
    scene.write("id.xpnet", r#"<defun name="id"><inout name="x" type="long"/><expression/></defun>"#);
    assert_eq!(tokens(&scene.run("run id.xpnet --json --put x=3L --singular ./absent"), "x"), ["3L"]);
    assert_fails(&scene.run(r#"run deeds.xpnet --put deed="a" --singular ./absent"#), 2, &["absent"]);
}

#[test]
fn an_error_names_the_transition_and_has_singulars_message() {
    let scene = Scene::new();
    let output = scene.run(r#"run deeds.xpnet --json -j 2 --put deed="fail" --put deed="spin""#);
    assert_fails(&output, 1, &["transition `perform`", "no such luck"]);
    assert!(json_lines(&output)[0]["error"].as_str().unwrap().contains("no such luck"));
    assert_eq!(scene.callers("fail").len(), 1);
    scene.await_silence();
}

#[test]
fn a_run_directory_is_private_and_one_with_work_in_it_is_never_overwritten() {
    let scene = Scene::new();
    let arguments = format!("{} --run-dir run", lengths(1));
    assert_fails(&scene.run(&format!("{arguments} --put base=@absent.sing")), 2, &["absent.sing"]);
    assert_lengths(&scene.run(&arguments), 1);
    assert_eq!(scene.path("run").metadata().unwrap().permissions().mode() & 0o777, 0o700);
    assert_fails(&scene.run(&arguments), 2, &["holds a run already"]);
    assert_fails(&scene.run(&format!("{} --run-dir .", lengths(1))), 2, &["not empty"]);
}

#[test]
fn files_of_spent_tokens_are_deleted_as_the_run_goes() {
    let scene = Scene::new();
    scene.hold("link1");
    let running = scene.start("run chain.xpnet --json --put chain=@base.sing --put links=40L --run-dir run");
    scene.await_call("link1", 1);
    wait_until("only the input and the last link are left", || scene.list("run/objects").len() == 2);
    scene.release("link1");
    assert_eq!(tokens(&running.end(), "chain").len(), 1);
    assert_eq!(scene.list("run/objects").len(), 2);
}

#[test]
fn one_worker_is_one_process() {
    let scene = Scene::new();
    scene.hold("c");
    let running = scene.start(r#"run deeds.xpnet -j 1 --put deed="a" --put deed="b" --put deed="c""#);
    let worker = scene.await_call("c", 1);
    // Between fork and exec, a child of the worker looks like it.
    wait_until("there is no other worker", || scene.workers() == [worker]);
    scene.release("c");
    running.end();
    assert_eq!([scene.callers("a"), scene.callers("b")], [[worker], [worker]]);
}
