//! `flowIsSmooth` and `flowWitness`.

use super::*;

#[test]
fn the_options_of_smooth_have_their_meaning() {
    assert_values(
        "ring R = 0, (x, y, z), dp; ideal cone = x3 + y3 + z3; ideal cusp = y2 - x3, z;",
        &[
            ("flowIsSmooth(cone), flowIsSmooth(cone, \"projective\")", "0,1"),
            ("flowIsSmooth(x6 + y3 + z2, \"weights\", intvec(1, 2, 3))", "1"),
            ("flowIsSmooth(cusp, \"open\", x2y), flowIsSmooth(cusp, \"open\", x - 1)", "1,0"),
            ("flowIsSmooth(cusp, \"ambient\", ideal(z), \"method\", \"hybrid\", \"codim-limit\", 0)", "0"),
            (
                "typeof(flowConfigure(\"projective\")), flowIsSmooth(cone), flowIsSmooth(cone, \"projective\", 0)",
                "none,1,0",
            ),
        ],
    );
}

#[test]
fn the_witness_lies_in_the_callers_ring() {
    assert_values(
        "ring R = (9, a), (i, y), lp; list w = flowWitness((y - a)^2 - (i - 1)^3);",
        &[
            ("size(reduce(ideal(y - a, i - 1), std(w[1]))), w[2], w[3]", "0,2,1,a"),
            ("size(flowWitness(y - a * i2))", "0"),
        ],
    );
}

#[test]
fn a_certificate_is_checked_by_plain_singular() {
    let folder = tempfile::tempdir().unwrap();
    let call = "flowIsSmooth(x2 + y2 - 1, \"certificate\", \"proof.sing\")";
    assert_values_in(folder.path(), "ring R = 0, (x, y), dp;", &[(call, "1")]);
    let proof = std::fs::read_to_string(folder.path().join("proof.sing")).unwrap();
    assert!(common::plain_singular(&proof).ends_with("verified: smooth\n"));
}

#[test]
fn an_unfit_question_is_an_error_and_never_a_verdict() {
    assert_errors(
        "ring R = 0, (x, y), dp;",
        &[
            ("flowIsSmooth(x + y2 + 1, \"projective\")", "homogeneous"),
            ("flowIsSmooth(x, \"ambient\", ideal(y))", "ambient"),
            ("flowIsSmooth(x, \"projektive\")", "projektive"),
            ("flowIsSmooth(1)", "expected an ideal"),
            ("ring L = 0, x, ds; flowIsSmooth(x)", "global"),
            ("ring F = real, x, dp; flowIsSmooth(x)", "real"),
        ],
    );
}
