//! A certificate that has been tampered with is rejected.

use crate::{certified, last_line};

const CONIC: &str = "ring R = 101, (x,y,z), dp; ideal I = x2+y2-z2;";
const PLANE_AND_LINE: &str = "ring R = 0, (x,y,z), dp; ideal I = intersect(ideal(z), ideal(z-1,y));";

fn certificate(script: &str, options: &[&str]) -> String {
    let (_, certificate) = certified(script, &[options, &["-j", "1"]].concat());
    assert!(last_line(&certificate).starts_with("verified: "));
    certificate
}

/// Replaces what lies between the first `start` and the next `end`.
fn altered(text: &str, start: &str, end: &str, new: &str) -> String {
    let from = text.find(start).unwrap_or_else(|| panic!("no {start} in {text}")) + start.len();
    let to = from + text[from..].find(end).unwrap_or_else(|| panic!("no {end} in {text}"));
    [&text[..from], new, &text[to..]].concat()
}

fn assert_rejected(certificate: &str, reason: &str) {
    let line = last_line(certificate);
    assert!(line.starts_with("rejected: ") && line.contains(reason), "{line}");
}

#[test]
fn a_dropped_chart_is_missed() {
    let proof = certificate(CONIC, &["--projective", "--method", "hybrid"]);
    assert_rejected(&altered(&proof, "Its charts.\nlist(\n", "\n", ""), "relies on one that is missing");
    assert_rejected(&altered(&proof, "Its charts.\nlist(", "),\n// The prime", ""), "do not cover the variety");
}

#[test]
fn an_altered_minor_leaves_a_gap() {
    let proof = certificate(CONIC, &["--projective", "--method", "jacobian"]);
    assert_rejected(&altered(&proof, "list(intvec(1), intvec(", ")", "1"), "do not cover a chart");
}

#[test]
fn an_altered_annihilator_does_not_annihilate() {
    for field in ["101", "0", "(0,t)"] {
        let proof = certificate(&CONIC.replace("101", field), &["--projective", "--method", "projection"]);
        assert_rejected(&altered(&proof, "),\n  ideal(", "))", "x, y, z"), "no annihilator");
        assert_rejected(&altered(&proof, "),\n  ideal(", "))", "0"), "");
    }
}

#[test]
fn a_parameter_must_take_a_root_of_its_minimal_polynomial() {
    let cubic = "ring R = (0,a), (x,y,z), dp; minpoly = a2-2; ideal I = x3+y3+z3-3*a*xyz;";
    let proof = certificate(cubic, &["--projective", "--method", "projection"]);
    assert_rejected(&altered(&proof, "minpoly = ", ";", "a^2+a+1"), "no root");
}

#[test]
fn more_forms_than_the_dimension_prove_nothing() {
    let proof = certificate(CONIC, &["--projective", "--method", "projection"]);
    assert_rejected(&altered(&proof, " list(matrix(", "),\n", "freemodule(3)"), "too many forms");
}

#[test]
fn a_moved_witness_is_no_witness() {
    let proof = certificate("ring R = 0, (x,y), dp; ideal I = y2-x3;", &[]);
    let moved = |point| altered(&proof, "list proof = list(ideal(", ")", point);
    assert_rejected(&moved("x-1, y-1"), "a smooth point");
    assert_rejected(&moved("x-1, y"), "not on the variety");
    assert_rejected(&moved("1"), "no point");
}

#[test]
fn the_origin_is_no_projective_witness() {
    let proof = certificate("ring R = 0, (x,y,z), dp; ideal I = xy;", &["--projective"]);
    let forged = altered(&proof, "ideal I = ", ";", "x*y-z^2");
    assert_rejected(&altered(&forged, "list proof = ", ";", "list(ideal(x,y,z), poly(1))"), "the origin");
}

#[test]
fn a_larger_dimension_is_not_believed() {
    let proof = certificate(CONIC, &["--projective"]);
    assert_rejected(&altered(&proof, "int dimension = ", ";", "2"), "the dimension is 1");
}

#[test]
fn a_smaller_component_cannot_be_left_out() {
    let proof = certificate(PLANE_AND_LINE, &[]);
    let second = proof.rfind(",\nlist(\n// The equations").unwrap();
    let end = second + proof[second..].find(";\n").unwrap();
    assert_rejected(&format!("{}){}", &proof[..second], &proof[end..]), "a component is left out");
    assert_rejected(&altered(&proof, "Noether normalisation.\nideal(", ")", "z, z, z"), "no Noether normalisation");
}

#[test]
fn a_singular_ideal_does_not_pass_under_a_smooth_ones_proof() {
    for method in ["hybrid", "projection", "jacobian"] {
        let proof = certificate(CONIC, &["--projective", "--method", method]);
        let claimed = altered(&proof, "ideal I = ", ";", "x^2+y^2");
        assert_rejected(&claimed, "other equations");
        assert_rejected(&altered(&claimed, "of a layer.\nideal(", ")", "x^2+y^2"), "");
    }
}

#[test]
fn weights_cannot_hide_a_singular_point() {
    let proof = certificate("ring R = 0, (x,y), dp; ideal I = y2-x3+x;", &["--method", "jacobian"]);
    let forged =
        altered(&altered(&proof, "ideal I = ", ";", "y^2-(x-1)^3"), "of a layer.\nideal(", ")", "y^2-x^3+3*x^2-3*x+1");
    for weights in ["-1, 1, 1", "0, 1, 1", "2, 3, 1"] {
        assert_rejected(&altered(&forged, "\"wp\", intvec(", ")", weights), "the weights are unfit");
    }
}

#[test]
fn the_data_hold_no_code() {
    for method in ["hybrid", "projection", "jacobian"] {
        let proof = certificate(PLANE_AND_LINE, &["--method", method]);
        let data = &proof
            [proof.find("list proof").map(|start| start + "list proof".len()).unwrap()..proof.find("// 3.").unwrap()];
        assert_eq!(data.matches([';', '"']).collect::<String>(), ";", "{data}");
        let code = data.lines().filter(|line| !line.starts_with("//"));
        for word in code.flat_map(|line| line.split(|c: char| !c.is_ascii_alphabetic())) {
            assert!(
                ["", "x", "y", "z", "h", "list", "ideal", "poly", "matrix", "intvec"].contains(&word),
                "{word} in {data}"
            );
        }
    }
}

#[test]
fn an_error_in_the_data_is_a_rejection() {
    let proof = certificate(CONIC, &["--projective", "--method", "jacobian"]);
    assert_rejected(&altered(&proof, "list(intvec(1), intvec(", ")", "7"), "an error");
}
