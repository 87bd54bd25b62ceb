//! Resuming after a kill, with a run directory that is whole or is not.

use std::fs;

use rustix::process::Signal;

use crate::common::{checkout, json_lines, plain_singular, stderr, stdout};
use crate::scene::{Running, Scene, assert_fails, assert_lengths, copy_folder, lengths, tokens, wait_until};

/// `lengths(4)`, killed with all calls done but the one that measures the second ideal.
fn killed_run() -> Scene {
    let scene = Scene::new();
    scene.hold("measure4");
    let running = scene.start(&format!("{} -j 2 --run-dir run", lengths(4)));
    scene.await_call("measure4", 1);
    scene.await_completions(7);
    wait_until("spent files are gone", || scene.list("run/objects").len() == 2);
    running.stop(Signal::KILL);
    scene.await_silence();
    scene.release("measure4");
    scene
}

/// The file of the input, and that of the live token.
fn objects(scene: &Scene) -> [String; 2] {
    <[String; 2]>::try_from(scene.list("run/objects")).unwrap().map(|name| format!("run/objects/{name}"))
}

#[test]
fn only_the_calls_in_flight_are_done_again_whatever_became_of_the_originals() {
    let scene = killed_run();
    for original in ["lengths.xpnet", "steps.lib", "base.sing"] {
        scene.write(original, "spoilt");
    }
    let output = scene.run("resume run");
    assert_lengths(&output, 4);
    assert_eq!(json_lines(&output)[0]["calls"], 8);
    assert_eq!((scene.callers("measure4").len(), scene.read("calls").lines().count()), (2, 9));
}

#[test]
fn a_library_from_the_working_directory_is_kept_too() {
    let scene = Scene::new();
    fs::create_dir(scene.path("nets")).unwrap();
    scene.write("nets/deeds.xpnet", scene.read("deeds.xpnet"));
    scene.hold("wait");
    let running = scene.start(r#"run nets/deeds.xpnet --json --put deed="wait" --run-dir run"#);
    scene.await_call("wait", 1);
    running.stop(Signal::KILL);
    scene.await_silence();
    scene.release("wait");
    scene.write("steps.lib", "spoilt");
    assert_eq!(tokens(&scene.run("resume run"), "done"), ["\"wait\""]);
}

#[test]
fn a_finished_run_prints_its_result_again_without_singular() {
    let scene = Scene::new();
    let first = scene.run("run chain.xpnet --json --put chain=@base.sing --put links=2L --out out --run-dir run");
    fs::remove_dir_all(scene.path("out")).unwrap();
    let again = Running::new(scene.command("resume ../run --singular ./absent").current_dir(scene.path("tmp"))).end();
    assert_eq!((stdout(&again), scene.list("out")), (stdout(&first), vec!["chain-1.ssi".to_owned()]));
}

#[test]
fn a_torn_last_record_is_dropped() {
    let scene = killed_run();
    let journal = scene.read("run/journal");
    scene.write("run/journal", &journal[..journal.len() - 9]);
    assert_lengths(&scene.run("resume run"), 4);
    assert_lengths(&scene.run("resume run"), 4);
}

#[test]
fn a_damaged_record_before_the_last_is_an_error() {
    let scene = killed_run();
    scene.write("run/journal", scene.read("run/journal").replacen("{\"long\":3}", "{\"long\":7}", 1));
    assert_fails(&scene.run("resume run"), 1, &["run/journal:", "damaged"]);
}

#[test]
fn a_missing_or_damaged_token_is_computed_again() {
    for missing in [true, false] {
        let scene = killed_run();
        let [_, token] = objects(&scene);
        if missing {
            fs::remove_file(scene.path(&token)).unwrap();
        } else {
            scene.write(&token, scene.read(&token).replace(" 2 ", " 3 "));
        }
        let output = scene.run("resume run");
        assert_lengths(&output, 4);
        assert!(stderr(&output).contains(&token), "{}", stderr(&output));
        assert_lengths(&scene.run("resume run"), 4);
    }
}

#[test]
fn the_lost_end_of_a_chain_is_computed_again_from_the_input() {
    let scene = Scene::new();
    scene.run("run chain.xpnet --json --put chain=@base.sing --put links=9L --run-dir run");
    fs::remove_file(scene.path(&objects(&scene)[1])).unwrap();
    assert_eq!(tokens(&scene.run("resume run --out out"), "chain"), ["@out/chain-1.ssi"]);
    let script = format!("def i = read(\"ssi:r {}\"); print(i);", scene.path("out/chain-1.ssi").display());
    assert_eq!(plain_singular(&script).trim(), "x9y2");
}

#[test]
fn a_damaged_input_is_named() {
    let scene = killed_run();
    let [input, _] = objects(&scene);
    scene.write(&input, "98 13");
    assert_fails(&scene.run("resume run"), 1, &[&input, "damaged"]);
}

#[test]
fn a_journal_is_never_applied_to_other_calls() {
    let scene = killed_run();
    let sources = scene.read("run/nets/0/sources.json");
    scene.write(
        "run/nets/0/sources.json",
        sources.replace(r#"transition name=\"grow\""#, r#"transition name=\"other\""#),
    );
    assert_fails(&scene.run("resume run"), 1, &["does not fit its net"]);
}

#[test]
fn a_second_process_is_refused() {
    let scene = Scene::new();
    scene.hold("grow1");
    let arguments = format!("{} --run-dir run", lengths(1));
    let running = scene.start(&arguments);
    scene.await_call("grow1", 1);
    assert_fails(&scene.run("resume run"), 2, &["in use"]);
    assert_fails(&scene.run(&arguments), 2, &["in use"]);
    scene.release("grow1");
    assert_lengths(&running.end(), 1);
}

#[test]
fn a_run_that_timed_out_or_lacked_memory_goes_on() {
    let scene = Scene::new();
    scene.hold("grow1");
    assert_fails(&scene.run(&format!("{} --run-dir run --timeout 0.5", lengths(2))), 3, &["singflow resume"]);
    scene.release("grow1");
    assert_fails(&scene.run("resume run --memory-limit 1M"), 1, &["--memory-limit"]);
    assert_lengths(&scene.run("resume run"), 2);
}

#[test]
fn a_journal_that_cannot_grow_stops_the_run_resumably() {
    let scene = Scene::new();
    let arguments = "run chain.xpnet --json --put chain=@base.sing --put links=900L --run-dir run";
    let output = Running::new(&mut scene.under(&["prlimit", "--fsize=200000"], arguments)).end();
    assert_fails(&output, 1, &["cannot write", "journal", "singflow resume"]);
    assert_eq!(json_lines(&scene.run("resume run"))[0]["calls"], 900);
}

#[test]
fn what_is_no_run_directory_or_is_too_new_is_refused() {
    let scene = Scene::new();
    assert_fails(&scene.run("resume tmp"), 2, &["not a run directory"]);
    scene.write("tmp/manifest.json", r#"{"format": 99}"#);
    assert_fails(&scene.run("resume tmp"), 2, &["format 99", "newer singflow"]);
}

/// The folders of `tests/runs/formats` are never changed: a release that cannot finish them has broken users' runs.
#[test]
fn a_killed_run_of_every_earlier_format_is_finished() {
    let formats: Vec<_> = fs::read_dir(checkout("tests/runs/formats")).unwrap().map(Result::unwrap).collect();
    assert!(!formats.is_empty());
    for format in formats {
        let scene = Scene::new();
        copy_folder(&format.path(), &scene.path("run"));
        assert_lengths(&scene.run("resume run"), 4);
        assert_eq!(scene.read("calls").lines().count(), 1);
    }
}
