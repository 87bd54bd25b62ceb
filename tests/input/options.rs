//! Weights, `--ideal`, `--ambient` and `--open`.

use serde_json::json;

use crate::{CUSP, Folder, common, plane, ssi};

fn space(ordering: &str, ideal: &str) -> String {
    format!("ring r = 0, (x,y,z), {ordering};\nideal I = {ideal};")
}

#[test]
fn weights_are_declared_or_found() {
    let cases = [
        (space("dp", "x2+y2-z2"), [1, 1, 1]),
        (space("lp", "0"), [1, 1, 1]),
        (space("dp", "z2-x6-y6"), [1, 1, 3]),
        (space("lp", "x2-z3, y5-z7"), [15, 14, 10]),
        (space("dp", "x3y-z, x-y2"), [2, 1, 7]),
        (space("wp(1,2,3)", "x6+y3+z2"), [1, 2, 3]),
        (space("(c,Wp(5,2,2))", "x2+y5+z5"), [5, 2, 2]),
        (space("wp(2,2,2)", "x2+y2-z2"), [2, 2, 2]),
    ];
    let answers = Folder::new().decide(&cases.clone().map(|(script, _)| script), &["--projective"]);
    for (answer, (script, weights)) in answers.iter().zip(cases) {
        assert_eq!((&answer["weights"], &answer["smooth"]), (&json!(weights), &json!(true)), "{script}");
    }
}

#[test]
fn given_weights_prevail_and_must_fit() {
    let folder = Folder::new();
    let answers = folder.decide(&[space("wp(1,1,1)", "z2-x6-y6")], &["--projective", "--weights", "1,1,3"]);
    assert_eq!(answers[0]["weights"], json!([1, 1, 3]));
    let cases: [(_, &[&str]); _] = [
        (space("dp", "z, x2-z"), &["line 2", "generator 2", "x^2-z", "not homogeneous for the weights 1,1,3"]),
        (CUSP.into(), &["3 weights", "2 variables"]),
    ];
    folder.assert_refused(&cases, &["--weights", "1,1,3"]);
    for weights in ["1,0,1", "-1,1,1", "1,x", "1.5,1,1", "1,1,99999"] {
        let output = folder.smooth(&["0.sing", "--weights", weights]);
        assert!(output.status.code() == Some(2) && common::stderr(&output).contains("positive integer"), "{output:?}");
    }
}

#[test]
fn without_fitting_weights_a_generator_is_named() {
    let cases: [(_, &[&str]); _] = [
        (space("dp", "x2+y2-z2, 0, x3+y+1"), &["line 2", "generator 3", "x^3+y+1", "not homogeneous"]),
        (space("dp", "y2-x3, xz+z"), &["generator 2", "x*z+z"]),
        (space("dp", "x2-y, x-y"), &["generator 1", "x^2-y"]),
        (space("wp(1,1,2)", "x2+y2-z2"), &["generator 1", "weights 1,1,2"]),
        (space("dp", "x-y300, y-z300"), &["limit of 32767"]),
    ];
    Folder::new().assert_refused(&cases, &["--projective"]);
}

#[test]
fn the_ideal_can_be_named() {
    let script = plane("ideal I = x; ideal J = y2-x3;");
    let folder = Folder::new();
    let origin: &[&str] = &["0", "0"];
    folder.assert_points(&[(&script, origin), (&format!("int n; {script}"), origin)], &["--ideal", "J"]);
    folder.assert_points(&[(ssi(&script, "I, J"), origin)], &["--ideal", "2"]);
    folder.assert_refused(&[(&script, &["no ideal `J; quit`, only I, J"])], &["--ideal", "J; quit"]);
}

#[test]
fn the_open_set_is_a_polynomial_or_the_name_of_one() {
    // Singular at (0, 0) and (1, 0).
    let script = plane("ideal I = y2-x3*(x-1)^2; poly q = x;");
    let inputs = [script.clone(), format!("int n; {script}")];
    let folder = Folder::new();
    for (open, point) in [("q", &["1", "0"][..]), ("-2x+2", &["0", "0"]), ("q*(x \u{2212} 1)^2", &[]), ("0", &[])] {
        folder.assert_points(&inputs.clone().map(|input| (input, point)), &["--open", open]);
    }
    folder.assert_points(&[(ssi(&script, "I"), &["1", "0"])], &["--open", "x"]);
}

#[test]
fn the_open_set_is_never_run_as_code() {
    let folder = Folder::new();
    let script = plane("proc hit() { write(\"hit\", 1); return(x); } ideal I = y2-x3;");
    let texts = [
        "x); write(\"hit\", 1); (x",
        "system(\"sh\", \"touch hit\")",
        "hit()",
        "x, y",
        "x +",
        "quit",
        "z",
        "x-2^32",
        "I",
        "",
    ];
    for open in texts {
        folder.assert_refused(&[(script.as_str(), &["--open"]), (CUSP, &["--open"])], &["--open", open]);
    }
    assert!(!folder.path().join("hit").exists());
}

#[test]
fn the_ambient_is_not_taken_for_the_ideal_and_is_checked() {
    let with = |ambient: &str| format!("ring r = 0, (x,y,z), dp; ideal W = {ambient}; ideal X = z-x2, y2-x3;");
    let folder = Folder::new();
    folder.assert_points(&[(with("z-x2"), &["0", "0", "0"])], &["--ambient", "W"]);
    folder.assert_refused(
        &[(with("z"), &["contain"]), (CUSP.into(), &["--ambient: there is no ideal `W`"])],
        &["--ambient", "W"],
    );
}

#[test]
fn passing_over_an_ideal_called_i_draws_a_warning() {
    let script = format!("{CUSP} ring s = 0, (u,v), dp; ideal J = u;");
    let answer = &Folder::new().decide(&[&script], &[])[0];
    assert_eq!(answer["smooth"], true);
    assert!(answer["warning"].as_str().unwrap().contains("testing `J` of the basering s, not `I` of the ring r"));
    assert_eq!(Folder::new().decide(&[&script], &["--ideal", "I"])[0]["smooth"], false);
}
