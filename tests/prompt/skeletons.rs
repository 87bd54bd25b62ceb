//! `flowWaitAll` and its relatives.

use super::*;

const FOREVER: &str = "proc forever() { while (1) { } } proc same(def a) { return(a); }";

#[test]
fn results_equal_those_of_parallel_lib() {
    let setup = "LIB \"parallel.lib\"; LIB \"primdec.lib\"; ring R = 0, (x, y, z), dp; option(redSB);
        ideal I = x2y - z, xy2 - x, z3; ideal J = x2, xy; module M = [x, y], [z, 0];
        proc pair(def a, def b) { return(list(b, a, x, string(x2y))); }
        list commands = \"std\", \"primdecGTZ\", \"pair\", \"jacob\", \"groebner\", \"Primdec::radical\", \"size\", \"syz\";
        list arguments = list(I), list(J), list(1, list(M, \"s\")), list(I), list(I), list(J), list(M), list(J);
        list theirs = parallelWaitAll(commands, arguments); list ours = flowWaitAll(commands, arguments);
        list some = list(I), list(ideal(0)); list every = list(I), list(J); list zeros = list(\"\"), list(list());
        proc agree(list l) { return(flowTestAND(\"size\", l) == parallelTestAND(\"size\", l)
            && flowTestOR(\"size\", l) == parallelTestOR(\"size\", l)); }";
    let script = format!(
        "option(noloadLib); {setup} if (print(ours, \"%;\") == print(theirs, \"%;\")) {{ 1; }} else {{ ours; theirs; }} attrib(ours[1], \"isSB\");
        agree(some); agree(every); agree(zeros); string(flowTestAND(\"size\", some), flowTestOR(\"size\", some));"
    );
    assert_eq!(session(&script), "1\n1\n1\n1\n1\n01\n");
}

#[test]
fn typed_procedures_travel_with_those_that_they_call() {
    let setup = "LIB \"general.lib\"; ring R = 7, (x, i), dp;
        proc even(int n) { if (n == 0) { return(1); } return(odd(n - 1)); }
        proc odd(int n) { if (n == 0) { return(0); } execute(\"int r = even(n - 1);\"); return(r); }
        proc choose = binomial; proc max(a, b) { return(\"mine\"); }
        proc mixed(int n) { return(even(n) * i + choose(n, 2) * x); }
        proc twice(proc f, def a) { return(f(f(a))); } proc next(int n) { return(n + even(0)); }
        proc ask() { return(max(1, 2)); } proc nothing() { } proc both() { return(1, x); }
        proc redefine() { execute(\"proc even(int n) { return(2); }\"); exportto(Top, even); }";
    assert_values(
        &format!("option(noredefine); {setup}"),
        &[
            ("flowWaitAll(\"mixed\", list(list(3), list(4)))", "3x,-x+i"),
            ("flowWaitAll(\"twice\", list(list(next, 5)))", "7"),
            ("flowWaitAll(\"ask\", list(list(), list(), list()))", "mine,mine,mine"),
            ("flowWaitAll(list(\"nothing\", \"both\"), list(list(), list()))[2]", "1,x"),
            ("typeof(redefine())", "none"),
            ("flowWaitAll(\"mixed\", list(list(1)))", "2i"),
        ],
    );
}

#[test]
fn an_edited_library_is_loaded_again() {
    let setup = "option(noredefine); proc edit(int n) {
            write(\":w mine.lib\", \"version=\\\"1\\\"; proc answer() { return(\" + string(n) + \"); }\");
            LIB \"mine.lib\"; return(flowWaitAll(\"answer\", list(list(), list()))); }";
    assert_values(setup, &[("edit(1)", "1,1"), ("edit(2)", "2,2")]);
}

/// A folder with these libraries, each given without its header.
fn with_libraries(libraries: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in libraries {
        std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        common::write(folder.path(), name, format!("version=\"1\";\n{text}\n"));
    }
    folder
}

#[test]
fn a_library_keeps_no_state_from_the_call_that_loaded_it() {
    let folder = with_libraries(&[(
        "counter.lib",
        "static proc mod_init() { int count; export(count); }\nproc next() { count++; return(count); }",
    )]);
    let setup = "LIB \"counter.lib\"; flowConfigure(\"workers\", 1);";
    assert_values_in(folder.path(), setup, &[("flowWaitAll(\"next\", list(list(), list(), list()))", "1,1,1")]);
}

#[test]
fn a_library_is_not_taken_for_another_of_its_name() {
    let folder = with_libraries(&[
        ("a/mine.lib", "proc f() { return(1); }\nproc old() { return(3); }"),
        ("b/mine.lib", "proc f() { return(2); }"),
    ]);
    let call = "flowWaitAll(\"f\", list(list(), list()))";
    let script = format!(
        "option(noredefine); LIB \"a/mine.lib\"; string({call}); LIB \"b/mine.lib\"; string({call});
        flowWaitAll(list(\"f\", \"old\"), list(list(), list()));"
    );
    let printed = session_in(folder.path(), &script);
    assert!(printed.starts_with("1,1\n2,2\n") && printed.contains("cannot load both"), "{printed}");
}

#[test]
fn a_library_calls_the_procedures_of_the_session() {
    let folder = with_libraries(&[
        ("inner.lib", "proc replaced() { return(1); }"),
        ("outer.lib", "LIB \"inner.lib\";\nproc both() { return(replaced() + typed()); }"),
    ]);
    let setup = "option(noredefine); LIB \"outer.lib\"; proc replaced() { return(4); } proc typed() { return(10); }";
    let calls = "both(), flowWaitAll(\"both\", list(list(), list(), list()))";
    assert_values_in(folder.path(), setup, &[(calls, "14,14,14,14")]);
}

#[test]
fn a_library_calls_the_same_procedures_as_in_the_session() {
    let folder = with_libraries(&[
        ("zeta.lib", "proc pick() { return(1); }\nproc other() { return(100); }"),
        ("alpha.lib", "proc pick() { return(2); }"),
        ("user.lib", "proc all() { execute(\"int n = hook();\"); return(pick() + n + apply(intvec(10), next)[1]); }"),
    ]);
    let setup = "option(noredefine); LIB \"zeta.lib\"; LIB \"alpha.lib\"; LIB \"user.lib\";
        proc hook = other; proc next(int n) { return(n + 10); }";
    assert_values_in(
        folder.path(),
        setup,
        &[("all(), flowWaitAll(\"all\", list(list(), list(), list()))", "122,122,122,122")],
    );
}

#[test]
fn a_librarys_procedure_keeps_its_package_as_an_argument() {
    let library = "static proc helper() { return(1); }\nproc shift( list l , int n, list #) { return(size(l) + n + size(#) + helper()); }";
    let setup =
        "LIB \"mine.lib\"; proc helper() { return(100); } proc call(proc p) { return(p(list(7, 7), 10, 0, 0)); }
        proc same(def a) { return(a); } proc returned = flowWaitAll(\"same\", list(list(shift)))[1];";
    let calls = "call(shift), flowWaitAll(\"call\", list(list(shift))), call(returned)";
    assert_values_in(with_libraries(&[("mine.lib", library)]).path(), setup, &[(calls, "15,15,15")]);
}

#[test]
fn procedures_survive_beside_graded_modules_and_as_results() {
    let setup = "ring R = 0, (x, y, z), dp; module M = syz(ideal(x, y, z));
        proc same(def a) { return(a); } proc grading(module m) { return(attrib(m, \"isHomog\")); }
        proc twice(proc f, proc g, def a) { return(g(f(f(a)))); }
        proc returned = flowWaitAll(\"same\", list(list(grading)))[1];";
    assert_values(
        setup,
        &[("flowWaitAll(\"twice\", list(list(same, grading, M)))", "1,1,1"), ("returned(M)", "1,1,1")],
    );
}

#[test]
fn compiled_procedures_run_and_their_types_are_refused_by_name() {
    let setup =
        "LIB \"gfan.lib\"; intmat M[2][2] = 1, 0, 1, 1; proc width(intmat m) { return(dimension(coneViaPoints(m))); }";
    assert_values(setup, &[("flowWaitAll(\"width\", list(list(M), list(M), list(M)))", "2,2,2")]);
    assert_errors(setup, &[("flowWaitAll(\"dimension\", list(list(coneViaPoints(M))))", "type `cone`")]);
}

#[test]
fn in_a_race_the_memory_limit_costs_only_that_rival() {
    let setup = "flowConfigure(\"memory-limit\", \"300M\");
        proc greedy() { return(size(1:100000000)); } proc slow() { return(system(\"sh\", \"sleep 0.5\")); }
        list commands = \"greedy\", \"slow\"; list arguments = list(), list();";
    let printed = session(&format!(
        "{setup} string(list(flowWaitFirst(commands, arguments)[2], flowTestAND(commands, arguments)));"
    ));
    assert!(printed.ends_with("\n0,0\n") && printed.contains("going on without"), "{printed}");
    let missed =
        ["flowWaitAll(commands, arguments)", "flowTestOR(commands, arguments)", "flowWaitFirst(\"greedy\", arguments)"];
    assert_errors(setup, &missed.map(|call| (call, "memory")));
}

#[test]
fn a_reduction_keeps_standard_bases() {
    let setup = "ring R = 0, (x, y), dp; ideal S = std(ideal(x2, y));
        proc add(ideal a, ideal b) { if (!attrib(a, \"isSB\")) { ERROR(\"lost\"); } return(std(a + b)); }
        list bases = S, S, S; ideal sum = flowReduce(\"add\", bases);";
    assert_values(setup, &[("attrib(sum, \"isSB\")", "1")]);
}

#[test]
fn the_first_results_stop_the_rest_even_on_one_worker() {
    let setup = format!(
        "{FOREVER} flowConfigure(\"workers\", 1); list commands = \"forever\", \"same\", \"forever\", \"same\", \"forever\";
        list arguments = list(), list(2), list(), list(4), list(); list two = flowWaitN(commands, arguments, 2);"
    );
    assert_values(
        &setup,
        &[
            ("size(two), typeof(two[1]), two[2], typeof(two[3]), two[4]", "4,none,2,none,4"),
            ("flowWaitFirst(list(\"forever\", \"same\"), list(list(), list(7)))[2]", "7"),
            ("flowTestAND(list(\"forever\", \"same\"), list(list(), list(0)))", "0"),
            ("flowTestOR(list(\"forever\", \"same\"), list(list(), list(5)))", "1"),
        ],
    );
}

#[test]
fn a_timeout_gives_the_results_so_far() {
    assert_values(
        &format!("{FOREVER} list commands = \"same\", \"forever\"; list arguments = list(0), list();"),
        &[
            ("flowTestAND(commands, arguments, 100)", "-1"),
            ("size(flowWaitFirst(\"forever\", list(list()), 50))", "0"),
            ("flowWaitAll(commands, arguments, 3000)", "0"),
            ("flowTestOR(\"same\", list(list(0), list(1)), 600000)", "1"),
        ],
    );
}

#[test]
fn a_reduction_keeps_the_order_of_its_values() {
    let setup = "proc join(string a, string b) { return(a + b); } ring R = 0, (x, y), dp;
        proc spell(int n) { list l; for (int i = 1; i <= n; i++) { l[i] = \"abcdefghijklm\"[i]; } return(flowReduce(\"join\", l)); }
        proc wrap(list a, list b) { return(a + b); }";
    assert_values(
        setup,
        &[
            ("spell(1), spell(2), spell(3), spell(6), spell(13)", "a,ab,abc,abcdef,abcdefghijklm"),
            ("flowReduce(\"intersect\", list(ideal(x), ideal(y), ideal(x + y)))", "x2y+xy2"),
            ("size(flowReduce(\"wrap\", list(list(1), list(x, 2), list())))", "3"),
        ],
    );
}

#[test]
fn a_standard_basis_is_still_one_in_a_ring_that_had_to_be_converted() {
    let basis = "attrib(flowWaitAll(\"std\", list(list(ideal(x^2, y))))[1], \"isSB\")";
    for ring in ["(9, a), (x, y), dp", "7, (x, y), M(1, 1, 0, -1)", "7, (x, y, z(1..8)), (dp, L(1000000))"] {
        assert_values(&format!("ring R = {ring};"), &[(basis, "1")]);
    }
}

#[test]
fn products_in_non_commutative_rings_keep_their_order() {
    let rings = "LIB \"freegb.lib\"; ring R = 0, (x, d), dp; proc times(poly a, poly b) { return(a * b); }";
    for algebra in ["nc_algebra(1, 1)", "freeAlgebra(R, 4)"] {
        let product = "flowWaitAll(\"times\", list(list(d, x + 1)))[1] * d == d * (x + 1) * d";
        assert_values(&format!("{rings} def A = {algebra}; setring A;"), &[(product, "1")]);
    }
}

#[test]
fn a_result_in_a_non_commutative_twin_leaves_the_basering_commutative() {
    let setup = "ring R = 0, (x, d), dp; proc show(def S) { setring S; return(string(value * x)); }
        proc weyl() { def W = nc_algebra(1, 1); setring W; exportto(Top, W); keepring W; return(d); }
        list result = flowWaitAll(\"weyl\", list(list()));";
    assert_values(setup, &[("show(result[1]), d * x", "xd+1,xd")]);
}

#[test]
fn a_library_that_uses_singflow_itself_runs_on_a_worker() {
    let folder = tempfile::tempdir().unwrap();
    let library =
        "version=\"1\";\nLIB \"singflow.lib\";\nproc inner(int n) { return(flowReduce(\"gcd\", list(n, 12))); }\n";
    common::write(folder.path(), "mine.lib", library);
    assert_values_in(folder.path(), "LIB \"mine.lib\";", &[("flowWaitAll(\"inner\", list(list(8), list(9)))", "4,3")]);
}

#[test]
fn a_result_in_another_ring_comes_inside_that_ring() {
    let setup = "ring R = 0, x, dp;
        proc reduced(poly f, int p) { def old = basering; ring S = p, x, dp; exportto(Top, S); keepring S; return(fetch(old, f)); }
        proc show(def S) { setring S; return(string(value)); }
        list images = flowWaitAll(list(\"reduced\", \"deg\", \"reduced\"), list(list(9x, 7), list(x2), list(9x, 5)));";
    assert_values(setup, &[("show(images[1]), images[2], show(images[3]), nameof(basering)", "2x,2,-x,R")]);
}

#[test]
fn failures_and_bad_arguments_are_errors_that_leave_the_session_usable() {
    assert_errors(
        "ring R = 0, x, dp; int global = 3; proc fail() { ERROR(\"no luck\"); } proc peek() { return(global + 1); }
        proc crash() { return(system(\"sh\", \"kill -9 \" + string(system(\"pid\")))); } map f = R, x2;
        ideal noted = x; attrib(noted, \"mine\", 1);",
        &[
            ("flowWaitAll(\"fail\", list(list()))", "no luck"),
            ("flowWaitAll(\"peek\", list(list()))", "`global`"),
            ("flowWaitAll(\"nosuch\", list(list(1)))", "nosuch"),
            ("flowWaitAll(\"crash\", list(list()))", "killed"),
            ("flowWaitAll(\"size(1));quit;(\", list(list()))", "is not the name of"),
            ("flowWaitAll(list(\"std\"), list(list(x), list(x)))", "does not match"),
            ("flowWaitAll(\"std\", list())", "no commands"),
            ("flowWaitAll(\"std\", list(x))", "list of lists"),
            ("flowWaitAll(\"std\", list(list(x)), -1)", "timeout"),
            ("flowWaitN(\"std\", list(list(x)), 2)", "from 1 to 1"),
            ("flowTestAND(\"std\", list(list(x)))", "not of type int"),
            ("flowReduce(\"gcd\", list())", "empty"),
            ("flowWaitAll(\"size\", list(list(f)))", "cannot carry a map"),
            ("flowWaitAll(\"size\", list(list(noted)))", "user attributes"),
            ("flowWaitAll(\"mres\", list(list(ideal(x), 0)))", "cannot carry a resolution"),
            ("ring F = real, x, dp; flowWaitAll(\"size\", list(list(x)))", "real numbers"),
            ("ring Z = (integer, 6), x, dp; flowWaitAll(\"size\", list(list(x)))", "Z/n"),
        ],
    );
}
