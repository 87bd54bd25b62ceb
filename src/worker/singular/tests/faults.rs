use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use super::*;
use crate::net::FailureKind;

/// Waits until `condition` holds, for long enough on any machine.
async fn until(condition: impl Fn() -> bool) {
    let wait = async {
        while !condition() {
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
    };
    tokio::time::timeout(Duration::from_secs(60), wait).await.expect("the condition comes to hold");
}

/// The letter for a process's state; `Z` if it is gone.
fn state(pid: u32) -> char {
    let status = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
    status.rsplit_once(") ").and_then(|(_, rest)| rest.chars().next()).unwrap_or('Z')
}

/// Runs a call that never ends, and `meanwhile` once it has begun.
async fn interrupt(bench: &mut Bench, meanwhile: impl FnOnce(Pid)) -> Failure {
    let marker = bench.folder.path().join(format!("began{}", bench.calls));
    let inputs = [format!(":w {}", marker.display()).into()];
    let signals = bench.process.signals();
    let disturb = async {
        until(|| marker.exists()).await;
        meanwhile(Pid::from_raw(signals.pid().cast_signed()).unwrap());
    };
    let call = bench.failure("write(a, 1); while (1) { }", &inputs, "int");
    tokio::join!(call, disturb).0
}

#[tokio::test]
async fn an_error_comes_back_with_the_message_of_singular() {
    let mut bench = Bench::new();
    for (code, words) in [
        ("ERROR(\"no luck\");", "no luck"),
        ("return(nowhere + 1);", "`nowhere`"),
        ("execute(\"int i = 1 div 0;\"); return(1);", "div. by 0"),
        ("int i = 1 return(i);", "line 1: `int i = 1 return(i);`"),
        ("if (1) { return(1);", "unclosed brace"),
        ("} return(1);", "} without"),
        ("return(\"1);", "unclosed quote"),
        ("execute(\"string s = \\\"open\"); return(1);", ""),
        ("quit;", "quit"),
        ("string answer = read(\"\"); return(1);", "waits for input"),
        ("~; return(1);", "waits for input"),
    ] {
        let failure = bench.failure(code, &[], "int").await;
        assert_eq!(failure.kind, FailureKind::Error, "{code}: {failure}");
        assert_says(&failure, &[words]);
        assert!(!failure.message.contains("@flow") && !bench.process.is_reusable(), "{code}: {failure}");
    }
    assert_eq!(bench.eval("print(\"   ? not an error\"); return(1);", &[], "int").await, 1.into());
}

#[tokio::test]
async fn a_killed_or_faulting_singular_is_a_crash() {
    let mut bench = Bench::new();
    for signal in [Signal::KILL, Signal::TERM, Signal::SEGV] {
        let failure = interrupt(&mut bench, |pid| kill_process(pid, signal).unwrap()).await;
        assert_eq!(failure.kind, FailureKind::Crash, "{signal:?}: {failure}");
    }
}

#[tokio::test]
async fn the_memory_limit_holds_for_its_call_alone() {
    let mut bench = Bench::new();
    let greedy = inline("intvec v = 1:100000000; return(size(v));", &[], "int");
    let modest = Task { memory_limit: Some(300 << 20), ..bench.task(inline("return(1);", &[], "int"), &[]) };
    assert_eq!(bench.process.call(&modest).await, Outcome::Done(vec![Some(1.into())]));
    let limits = std::fs::read_to_string(format!("/proc/{}/limits", bench.process.signals().pid())).unwrap();
    bench.eval("return(1);", &[], "int").await;
    assert_ne!(std::fs::read_to_string(format!("/proc/{}/limits", bench.process.signals().pid())).unwrap(), limits);

    let limited = Task { memory_limit: Some(300 << 20), ..bench.task(greedy, &[]) };
    let Outcome::Failed(failure) = bench.process.call(&limited).await else { panic!("it fits") };
    assert_eq!(failure.kind, FailureKind::Memory);
    assert_says(&failure, &["memory limit of 300 MB"]);
    let outcome = bench.process.call(&Task { memory_limit: Some(1 << 20), ..modest }).await;
    assert!(matches!(outcome, Outcome::Failed(Failure { kind: FailureKind::Memory, .. })), "{outcome:?}");
}

#[tokio::test]
async fn a_suspended_call_goes_on_when_resumed() {
    let mut bench = Bench::new();
    let signals = bench.process.signals();
    signals.suspend();
    let resume = async {
        until(|| state(signals.pid()) == 'T').await;
        signals.resume();
    };
    assert_eq!(tokio::join!(bench.eval("return(1);", &[], "int"), resume).0, 1.into());
}

#[tokio::test]
async fn dropping_a_suspended_worker_kills_it_and_its_children() {
    let mut bench = Bench::new();
    let code = "link child = \"ssi:fork\"; open(child); write(child, quote(system(\"pid\")));
        int pid = read(child); write(a, pid); while (1) { }";
    let file = bench.folder.path().join("child");
    let child = || std::fs::read_to_string(&file).ok()?.strip_suffix('\n')?.parse::<u32>().ok();
    let inputs = [format!(":w {}", file.display()).into()];
    tokio::select! {
        failure = bench.failure(code, &inputs, "int") => panic!("{failure}"),
        () = until(|| child().is_some()) => {}
    }
    let pids = [bench.process.signals().pid(), child().unwrap()];
    bench.process.signals().suspend();
    until(|| pids.iter().all(|&pid| state(pid) == 'T')).await;
    drop(bench);
    until(|| pids.iter().all(|&pid| state(pid) == 'Z')).await;
}

#[tokio::test]
async fn a_damaged_object_never_reaches_singular() {
    let mut bench = Bench::new();
    let Value::Object(object) = bench.object("ring S = 7, x, dp", "3x").await else { panic!() };
    let file = crate::ssi::store::path(bench.folder.path(), &object.name);
    std::fs::write(&file, std::fs::read_to_string(&file).unwrap().replace("6 1 3", "6 1 4")).unwrap();
    assert_says(&bench.failure("return(a);", &[object.into()], "poly").await, &["port `a`", "damaged"]);
}

#[tokio::test]
async fn a_program_that_is_not_singular_is_reported() {
    let process = Process::start(&find(Some("false".as_ref())).unwrap()).unwrap();
    let mut bench = Bench { process, ..Bench::new() };
    assert_says(&bench.failure("return(1);", &[], "int").await, &["Singular did not start"]);
}
