//! The folder, the help texts and the caller's session.

use super::*;

fn public_procedures() -> Vec<String> {
    let library = std::fs::read_to_string(LIB_DIR.join("singflow.lib")).unwrap();
    let names = library.lines().filter_map(|line| Some(line.strip_prefix("proc ")?.split_once('(')?.0.to_owned()));
    names.collect()
}

#[test]
fn loading_the_library_prints_nothing() {
    assert_eq!(session(""), "");
}

#[test]
fn lib_dir_mends_a_damaged_folder() {
    let home = tempfile::tempdir().unwrap();
    let lib_dir = || common::singflow().arg("lib-dir").env("XDG_DATA_HOME", home.path()).output().unwrap();
    let module = Path::new(common::stdout(&lib_dir()).trim_end()).join("flow_module.so");
    let whole = std::fs::read(&module).unwrap();
    std::fs::write(&module, &whole[..100]).unwrap();
    assert!(lib_dir().status.success());
    assert!(std::fs::read(&module).unwrap() == whole);
}

#[test]
fn an_unwritable_home_is_named_with_its_cure() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let output = common::singflow().arg("lib-dir").env("XDG_DATA_HOME", file.path()).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(common::stderr(&output).contains("XDG_DATA_HOME"));
}

#[test]
fn every_procedure_has_help_and_an_example_that_runs() {
    let procedures = public_procedures();
    assert_eq!(procedures.len(), 10);
    let printed = session(&procedures.iter().map(|name| format!("example {name};\n")).collect::<String>());
    assert!(!printed.contains("   ? "), "{printed}");
    for name in &procedures {
        let help = common::plain_singular(&format!("LIB {:?}; help {name};", LIB_DIR.join("singflow.lib")));
        assert!(help.contains(&format!("USAGE:   {name}(")) && help.contains("RETURN:"), "no help for {name}:\n{help}");
    }
    assert_eq!(printed.matches("EXAMPLE:\n").count(), procedures.len());
    for result in ["flowIsSmooth(I, \"projective\");\n1\n", "_[2]=y-2", "_[3]=xy", "_[1]=-3x2", "[2]:\n   7\n"] {
        assert!(printed.contains(result), "{result} is missing:\n{printed}");
    }
}

#[test]
fn the_callers_ring_options_and_names_are_left_as_they_were() {
    let setup = "ring ssiRing0 = 5, t, lp; ring R = 0, (x, y), dp; ideal I = x2, y; option(redSB); option(noredTail);
        proc state() { return(string(nameof(basering), option(get), degBound, short, names(Top), names(basering))); }
        proc fresh() { ring S = 7, z, dp; exportto(Top, S); keepring S; return(z); }
        int i; string before; before = state();
        i = size(flowWaitAll(list(\"std\", \"fresh\"), list(list(I), list()))) + flowIsSmooth(I);";
    assert_values(setup, &[("state() == before", "1"), ("find(string(names(Singflow)), \"ssiRing\")", "0")]);
}

#[test]
fn a_session_without_a_ring_gets_none() {
    let setup = "proc line() { ring S = 7, z, dp; return(S); } list rings = flowWaitAll(\"line\", list(list()));";
    assert_values(setup, &[("defined(basering), varstr(rings[1])", "0,z")]);
}

#[test]
fn bad_options_are_refused_and_change_nothing() {
    assert_errors(
        "",
        &[
            ("flowConfigure(\"wokers\", 2)", "unknown option 'wokers'"),
            ("flowConfigure(\"workers\", 0)", "from 1 to"),
            ("flowConfigure(\"workers\")", "needs a value"),
            ("flowConfigure(\"memory-limit\", \"lots\")", "such as 500M"),
            ("flowConfigure(\"method\", \"guess\")", "jacobian"),
        ],
    );
}

#[test]
fn each_pool_gets_a_run_directory_of_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let setup = "flowConfigure(\"run-dir\", \"run/\"); int first = flowReduce(\"gcd\", list(4, 6)); flowConfigure(\"workers\", 1);";
    assert_values_in(folder.path(), setup, &[("first, flowReduce(\"gcd\", list(9, 6))", "2,3")]);
    assert!(["run", "run-2"].iter().all(|run| folder.path().join(run).join("journal").exists()));
}

#[test]
fn configured_limits_apply_to_later_calls() {
    assert_errors(
        "proc forever() { while (1) { } } proc greedy() { return(size(1:100000000)); }",
        &[
            ("flowConfigure(\"memory-limit\", \"300M\"); flowWaitAll(\"greedy\", list(list()))", "memory"),
            (
                "flowConfigure(\"timeout\", \"0.2\"); flowWaitAll(\"forever\", list(list()));\n;flowConfigure(\"timeout\", \"\")",
                "timeout",
            ),
        ],
    );
}
