use super::*;

/// All that a call might notice of an earlier one.
const LOOK: &str =
    "string seen = string(defined(basering), defined(leak), defined(ssiRing0), defined(S), defined(Leak));
    ring fresh = 0, x, dp;
    return(string(seen, option(get), degBound, multBound, printlevel, echo, TRACE, pagewidth, max(1, 2),
        system(\"--ticks-per-sec\"), system(\"--min-time\"), system(\"getenv\", \"LEAK\")));";

#[tokio::test]
async fn a_call_sees_nothing_of_the_call_before_it() {
    let mut bench = Bench::new();
    let clean = bench.eval(LOOK, &[], "string").await;
    let x = [bench.object("ring S = 7, x, dp", "x").await];
    let first = bench.process.signals().pid();
    for mess in [
        "int leak = 1; export(leak);",
        "poly leak = a; export(leak);",
        "proc leak() { return(1); } exportto(Top, leak);",
        "ring S = 5, y, lp; ideal leak = y; export(S, leak); keepring S;",
        "package Leak; exportto(Top, Leak); int v; exportto(Leak, v);",
        "option(redSB); option(prot); option(noredTail);",
        "degBound = 3; multBound = 4;",
        "printlevel = 5; echo = 2; pagewidth = 20; TRACE = 1; system(\"--ticks-per-sec\", 1000);",
        "LIB \"general.lib\"; int leak = 1; export(leak);",
    ] {
        bench.eval(&format!("{mess} return(1);"), &x, "int").await;
        assert_eq!(bench.eval(LOOK, &[], "string").await, clean, "after {mess}");
        assert_eq!(bench.process.signals().pid(), first, "the process stays warm after {mess}");
    }
    for lasting in [
        "kill Top::max;",
        "system(\"--min-time\", \"5\");",
        "proc max(a, b) { return(0); } exportto(Top, max);",
        "string old = system(\"setenv\", \"LEAK\", \"1\");",
    ] {
        bench.eval(&format!("{lasting} return(1);"), &[], "int").await;
        assert_eq!(bench.eval(LOOK, &[], "string").await, clean, "after {lasting}");
    }
}

#[tokio::test]
async fn a_library_keeps_no_state_between_calls() {
    let mut bench = Bench::new();
    bench.write(
        "state.lib",
        "version=\"1\";
static proc mod_init() { int early; bigintmat big[1][1]; export(early, big); ring R = 0, x, dp; poly sum; export(R, sum); }
proc countBig() { big[1, 1] = big[1, 1] + 1; return(int(big[1, 1])); }
proc countInRing() { setring R; sum = sum + 1; return(int(sum)); }
proc countEarly() { early++; return(early); }
proc countLate() { if (!defined(late)) { int late; export(late); } late++; return(late); }
",
    );
    for function in ["countEarly", "countLate", "countBig", "countInRing"].into_iter().flat_map(|name| [name; 2]) {
        assert_eq!(bench.call(module("state", function, &[], "int"), &[]).await, Ok(1.into()), "{function}");
    }
}

#[tokio::test]
async fn random_numbers_depend_on_the_call_alone() {
    let mut bench = Bench::new();
    let draw = inline("return(random(1, 2000000000));", &[], "int");
    let (one, other) = (bench.task(draw.clone(), &[]), bench.task(draw, &[]));
    let first = bench.process.call(&one).await;
    assert_ne!(bench.process.call(&other).await, first);
    assert_eq!(bench.process.call(&one).await, first);
}
