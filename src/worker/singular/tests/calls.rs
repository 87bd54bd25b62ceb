use super::*;
use crate::net::FailureKind;

const PLANE: &str = "ring S = 0, (x, y), dp";

#[tokio::test]
async fn scalars_and_compounds_cross_by_value() {
    let mut bench = Bench::new();
    assert_eq!(
        bench.eval("return(a + b);", &[2.into(), (1_i64 << 40).into()], "long").await,
        ((1_i64 << 40) + 2).into()
    );
    assert_eq!(bench.eval("return(!a);", &[false.into()], "bool").await, true.into());
    assert_eq!(bench.eval("return(a);", &[0.25.into()], "double").await, 0.25.into());
    let nested = Value::list([1.into(), Value::list(["x".into(), Value::list([])])]);
    assert_eq!(bench.eval("return(a);", std::slice::from_ref(&nested), "list").await, nested);
    assert_eq!(bench.eval("return(intvec(4, 5));", &[], "list").await, Value::list([4.into(), 5.into()]));
}

#[tokio::test]
async fn an_int_that_has_outgrown_32_bits_is_not_cut_off() {
    let mut bench = Bench::new();
    let square = Value::from(10_000_000_000_i64);
    assert_eq!(bench.eval("return(a * a);", &[100_000.into()], "long").await, square);
    let nested = bench.eval("return(list(list(a * a)));", &[100_000.into()], "list").await;
    assert_eq!(nested, Value::list([Value::list([num_bigint::BigInt::from(10_000_000_000_i64).into()])]));
    assert_says(&bench.failure("return(a * a);", &[100_000.into()], "int").await, &["port `r`", "range of int"]);
}

#[tokio::test]
async fn text_stays_text() {
    let mut bench = Bench::new();
    for text in ["\"); quit; (\"", "a\n2 4 done \n", "} $ \\ ü \n   ? error", ""] {
        assert_eq!(bench.eval("print(a); return(a);", &[text.into()], "string").await, text.into());
    }
    let injected = module("standard", "size(1));quit;(", &[], "int");
    assert_says(&bench.call(injected, &[]).await.unwrap_err(), &["cannot be the name"]);
}

#[tokio::test]
async fn library_procedures_and_kernel_commands_are_called_unchanged() {
    let mut bench = Bench::new();
    let ideal = [bench.object(PLANE, "ideal(x2, x2 + y)").await];
    let radical = bench.call(module("primdec", "radical", &ideal, "ideal"), &ideal).await.unwrap();
    assert_eq!(bench.text("std(a)", &[radical]).await, "y,x");
    for (library, function) in [("kernel", "std"), ("standard", "groebner"), ("primdec", "groebner")] {
        let basis = bench.call(module(library, function, &ideal, "ideal"), &ideal).await.unwrap();
        assert_eq!(bench.text("a, attrib(a, \"isSB\")", &[basis]).await, "y,x2+y,1");
    }
}

#[tokio::test]
async fn a_library_is_loaded_once_with_those_beside_it() {
    let mut bench = Bench::new();
    bench.write("helper.lib", "version=\"1\";\nproc twice(int n) { return(2 * n); }\n");
    bench.write("mine.lib", "version=\"1\";\nLIB \"helper.lib\";\nproc f(int n) { return(twice(n) + 1); }\n");
    let inputs = [20.into()];
    assert_eq!(bench.call(module("mine", "f", &inputs, "int"), &inputs).await, Ok(41.into()));
    let first = bench.process.signals().pid();
    assert_eq!(bench.call(module("helper", "twice", &inputs, "int"), &inputs).await, Ok(40.into()));
    assert_eq!(bench.process.signals().pid(), first);
}

#[tokio::test]
async fn another_library_of_the_same_name_is_not_confused_with_the_first() {
    let mut bench = Bench::new();
    for answer in [1, 2] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("mine.lib"), format!("version=\"1\";\nproc f() {{ return({answer}); }}\n"))
            .unwrap();
        let task =
            Task { library_dirs: vec![folder.path().into()], ..bench.task(module("mine", "f", &[], "int"), &[]) };
        assert_eq!(bench.process.call(&task).await, Outcome::Done(vec![Some(answer.into())]));
    }
}

#[tokio::test]
async fn a_missing_library_or_procedure_is_named() {
    let mut bench = Bench::new();
    assert_says(&bench.call(module("nosuch", "f", &[], "int"), &[]).await.unwrap_err(), &["nosuch.lib was not found"]);
    assert_says(&bench.call(module("general", "nope", &[], "int"), &[]).await.unwrap_err(), &["general.lib", "`nope`"]);
    bench.write("broken.lib", "version=\"1\";\nproc f() { return(1); \n");
    assert_says(&bench.call(module("broken", "f", &[], "int"), &[]).await.unwrap_err(), &["broken.lib"]);
}

#[tokio::test]
async fn records_and_lists_hold_objects_of_their_own() {
    let mut bench = Bench::new();
    let fields = [("n", "long"), ("f", "poly"), ("m", "matrix")].map(|(name, ty)| (name.into(), port(name, ty).ty));
    let chart = Type::Struct("Chart".into(), Arc::new(fields.into()));
    let ideal = [bench.object(PLANE, "ideal(x2, y3)").await];
    let mut split = inline("return(list(list(1, a[1], jacob(a)), list(2, a[2], matrix(a))));", &ideal, "list");
    split.outputs[0].element = Some(chart.clone());
    let charts = bench.call(split, &ideal).await.unwrap();
    assert!(charts.parts().all(|part| chart.admits(part)));
    assert_eq!(bench.text("a[2][2] * b[1], det(a[1][3])", &[charts, ideal[0].clone()]).await, "x2y3,6xy2");
}

#[tokio::test]
async fn results_go_to_the_listed_ports_and_the_rest_pass_through() {
    let mut bench = Bench::new();
    let inputs = [1.into(), 2.into()];
    let with = |code: &str| Module {
        arguments: ["a", "b", "c"].map(String::from).into(),
        outputs: vec![port("a", "int"), port("c", "int"), port("r", "int"), port("done", "control")],
        ..inline(code, &inputs, "int")
    };
    let done = Some(Value::Control);
    let some = |n: i32| Some(Value::Int(n));
    assert_eq!(
        bench.outputs(with("return(7, 8, 9);"), &inputs).await,
        Ok(vec![some(8), some(9), some(7), done.clone()])
    );
    assert_eq!(bench.outputs(with("return(7, 9);"), &inputs).await, Ok(vec![None, some(9), some(7), done.clone()]));
    let assigned = with("r = a + b; int c = 5; a = 6;");
    assert_eq!(bench.outputs(assigned, &inputs).await, Ok(vec![some(6), some(5), some(3), done]));
    assert_says(&bench.outputs(with("return(7);"), &inputs).await.unwrap_err(), &["nothing for port `c`"]);
    assert_says(&bench.outputs(with("return(1, 2, 3, 4);"), &inputs).await.unwrap_err(), &["4 values"]);
}

#[tokio::test]
async fn a_result_of_the_wrong_type_names_the_port() {
    let mut bench = Bench::new();
    let failure = bench.failure("return(\"x\");", &[], "ideal").await;
    assert_eq!(failure.kind, FailureKind::Error);
    assert_says(&failure, &["port `r`", "expected ideal", "gave string"]);
    assert_says(&bench.failure("int unused;", &[], "int").await, &["nothing for port `r`"]);
}

#[tokio::test]
async fn a_returned_ring_may_hold_the_results() {
    let mut bench = Bench::new();
    let ideal = bench.eval("ring S = 7, t, dp; ideal r = t2 + 8; export(r); return(S);", &[], "ideal").await;
    assert_eq!(bench.text("a, char(basering)", &[ideal]).await, "t2+1,7");
    assert_says(&bench.failure("ring S = 7, t, dp; return(S);", &[], "ideal").await, &["port `r`", "ring"]);
}

#[tokio::test]
async fn a_ring_argument_is_the_basering_unless_another_argument_has_one() {
    let mut bench = Bench::new();
    let line = bench.eval("ring S = 7, t, dp; return(S);", &[], "ring").await;
    let x = bench.object(PLANE, "x").await;
    assert_eq!(bench.text("varstr(basering)", std::slice::from_ref(&line)).await, "t");
    assert_eq!(bench.text("a + c, varstr(b)", &[x.clone(), line, x]).await, "2x,t");
}

#[tokio::test]
async fn arguments_from_different_rings_are_refused() {
    let mut bench = Bench::new();
    let inputs = [bench.object(PLANE, "x").await, bench.object("ring S = 7, (x, y), dp", "x").await];
    assert_says(&bench.failure("return(a + b);", &inputs, "poly").await, &["port `b`", "another ring", "port `a`"]);
}

#[tokio::test]
async fn a_worker_may_run_on_every_processor_that_we_may() {
    let mut bench = Bench::new();
    assert_eq!(bench.text("system(\"--flint-threads\"), system(\"--cpus\")", &[]).await, "1,1");
    let worker = rustix::process::Pid::from_raw(bench.process.signals().pid().cast_signed());
    assert_eq!(rustix::thread::sched_getaffinity(worker), rustix::thread::sched_getaffinity(None));
}

#[tokio::test]
async fn a_large_argument_and_much_printing_do_not_block() {
    let mut bench = Bench::new();
    let text = Value::from("0123456789".repeat(100_000));
    assert_eq!(bench.eval("print(a); return(a);", std::slice::from_ref(&text), "string").await, text);
}
