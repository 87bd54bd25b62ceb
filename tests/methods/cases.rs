//! Inputs on which a method could go wrong, each with every method and its certificate.

use serde_json::{Value, json};

use crate::common::{checkout, plain_singular, singflow, stderr, write};
use crate::{METHODS, certified, decide_files, last_line};

/// Checks the verdict and its certificate with every method, and returns the answers.
fn expect(smooth: bool, script: &str, options: &[&str]) -> Vec<Value> {
    let said = if smooth { "verified: smooth" } else { "verified: singular" };
    let decide = |method| {
        let (answer, certificate) = certified(script, &[options, &["--method", method]].concat());
        assert_eq!(answer["smooth"], smooth, "{method} on {script}");
        assert_eq!(last_line(&certificate), said, "{method} on {script}");
        answer
    };
    METHODS.map(decide).into()
}

const PROJECTIVE: &[&str] = &["--projective"];

#[test]
fn smaller_components_are_tested_too() {
    let space = "ring R = 0, (x,y,z), dp; ideal I = intersect(ideal(z), ideal(z-1, y";
    expect(true, &format!("{space}), ideal(z-2, x, y));"), &[]);
    expect(false, &format!("{space}2-x3));"), &[]);
    for answer in expect(false, &format!("{space}), ideal(z-2, x2, y));"), &[]) {
        assert_eq!(answer["dimension"], 2);
        assert_eq!(answer["witness"]["point"], json!(["0", "0", "2"]));
        assert_eq!(answer["witness"]["tangent_dimension"], 1);
    }
}

#[test]
fn a_double_point_beside_a_weighted_curve_is_found() {
    expect(false, "ring R = 32003, (x,y,z,w), wp(1,1,1,2); ideal I = xz-z2, x2-w, y2z;", PROJECTIVE);
}

#[test]
fn smaller_components_are_found_where_no_linear_form_is_generic() {
    let points = "ring R = 2, (x,y,z,w), dp; ideal lines = x2y+xy2, x2z+xz2, y2z+yz2, w;";
    expect(true, &format!("{points} ideal I = lines;"), PROJECTIVE);
    let skew = "ring R = 2, (a,b,c,d), dp; ideal lines = intersect(ideal(a,b), ideal(c,d), ideal(a+c,b+d), \
                ideal(a+d,b+c+d), ideal(a+c+d,b+c));";
    expect(true, &format!("{skew} ideal I = lines;"), PROJECTIVE);
    expect(false, &format!("{skew} ideal I = intersect(lines, ideal(a2+ab+b2, c, d+a)^2);"), PROJECTIVE);
}

#[test]
fn inseparability_is_singular() {
    expect(false, "ring R = 3, (x,y), dp; ideal I = x3+y3;", &[]);
    expect(false, "ring R = (3,t), (x,y), dp; ideal I = y2-x3+t;", &[]);
    expect(false, "ring R = (2,t), (x), dp; ideal I = x2+t;", &[]);
}

#[test]
fn the_empty_scheme_and_whole_spaces_are_smooth() {
    assert_eq!(expect(true, "ring R = 0, (x,y), dp; ideal I = x, x-1;", &[])[0]["dimension"], -1);
    assert_eq!(expect(true, "ring R = 7, (x,y,z), dp; ideal I = x2,y2,z2;", PROJECTIVE)[0]["dimension"], -1);
    assert_eq!(expect(true, "ring R = 7, (x,y,z), dp; ideal I = 0;", PROJECTIVE)[0]["dimension"], 2);
    assert_eq!(expect(true, "ring R = 0, (x), dp; ideal I = 0;", &[])[0]["dimension"], 1);
}

#[test]
fn a_weight_that_the_characteristic_divides_is_no_slice() {
    expect(true, "ring R = 2, (x,z,y), wp(1,1,2); ideal I = y+x2;", PROJECTIVE);
    expect(true, "ring R = 2, (x,y), wp(2,3); ideal I = x3+y2;", PROJECTIVE);
    expect(false, "ring R = 3, (x,z,y), wp(1,1,3); ideal I = y*x2+z5;", PROJECTIVE);
}

#[test]
fn the_closure_has_nothing_extra_at_infinity() {
    expect(false, "ring R = 32003, (x,y,z,w), dp; ideal I = y2-x3, z-x2, w-xy;", &[]);
    expect(true, "ring R = 32003, (x,y), dp; ideal I = y-x3;", &[]);
    expect(true, "ring R = 0, (x,y), dp; ideal I = y-x3;", &[]);
}

/// Smooth modulo every prime that the affine test might choose, as the node has then moved to infinity.
#[test]
fn reduction_modulo_a_prime_proves_neither_too_much_nor_too_little() {
    let product =
        "ring R = 0, (x,y,z), dp; number N = 1; for (int p = 32003; p > 19000; p = prime(p - 1)) { N = N * p; }";
    expect(false, &format!("{product} ideal I = (N*x-1)*y, z;"), &[]);
    expect(true, &format!("{product} ideal I = x*y-N*z^2;"), PROJECTIVE);
}

#[test]
fn a_parameter_is_given_only_values_that_the_field_allows() {
    let hesse = "ideal I = x3+y3+z3-3*a*xyz;";
    expect(false, &format!("ring R = (0,a), (x,y,z), dp; minpoly = a2+a+1; {hesse}"), PROJECTIVE);
    expect(true, &format!("ring R = (0,a), (x,y,z), dp; minpoly = 2a3-7a+1/3; {hesse}"), PROJECTIVE);
    expect(true, &format!("ring R = (0,b,a), (x,y,z), dp; {hesse} I = I[1] + x3/b;"), PROJECTIVE);
    // Singular at every value in the prime field.
    expect(true, "ring R = (3,a), (x,y,z), dp; ideal I = xy-(a3-a)*z2;", PROJECTIVE);
}

#[test]
fn a_witness_is_a_rational_point_where_there_is_one() {
    let nodes = "(x,y), dp; ideal I = y2-(x2+1)^2*(x-3)^2;";
    for field in ["0", "103", "2147483647"] {
        for answer in expect(false, &format!("ring R = {field}, {nodes}"), &["--open", "x-4"]) {
            assert_eq!(answer["witness"]["tangent_dimension"], 2);
        }
        for answer in expect(false, &format!("ring R = {field}, {nodes}"), &["--open", "x-3"]) {
            assert_eq!(answer["witness"]["ideal"].as_array().unwrap().len(), 2, "{answer}");
            assert!(answer["witness"]["point"].is_null(), "{answer}");
        }
    }
    let answers = expect(false, "ring R = 0, (x,y,z), dp; ideal I = (y-2z)^2*z-(x-z)^3;", PROJECTIVE);
    assert!(answers.iter().all(|answer| answer["witness"]["point"] == json!(["1", "2", "1"])), "{answers:?}");
}

#[test]
fn only_the_open_set_counts() {
    expect(true, "ring R = 0, (x,y), dp; ideal I = y2-x3;", &["--open", "x"]);
    expect(true, "ring R = 101, (x,y,z), dp; ideal I = y2z-x3;", &["--open", "x", "--projective"]);
    // The plane that D(z) leaves out must not set the dimension, or the cusp would pass.
    let answers = expect(false, "ring R = 0, (x,y,z), dp; ideal I = z*(z-1), z*(y2-x3);", &["--open", "z"]);
    assert_eq!(answers[0]["dimension"], 1);
}

#[test]
fn the_hybrid_test_starts_from_a_given_ambient() {
    let sphere = "ring R = 0, (x,y,z,w), dp; ideal W = x2+y2+z2-1;";
    expect(true, &format!("{sphere} ideal I = W, z, w-xy;"), &["--ambient", "W", "--codim-limit", "0"]);
    expect(false, &format!("{sphere} ideal I = W, z-1, w;"), &["--ambient", "W"]);
    expect(true, "ring R = 0, (x,y,z), dp; ideal W = xy; ideal I = y,z;", &["--ambient", "W", "--open", "x"]);
}

#[test]
fn an_unfit_ambient_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    for (ambient, cause) in [("x", "does not contain"), ("xy", "not a smooth"), ("y, y+z, z", "not a smooth")] {
        let file =
            write(folder.path(), "w.sing", format!("ring R = 0, (x,y,z), dp; ideal W = {ambient}; ideal I = y,z;"));
        let output = singflow().arg("smooth").arg(file).args(["--ambient", "W"]).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(stderr(&output).contains(cause), "{}", stderr(&output));
    }
}

#[test]
fn variables_may_have_the_names_that_certificates_use() {
    expect(true, "ring r = 0, (R,I,q,h,i,check,Z), dp; ideal J = R*I-1, q-h, i-check, Z-R;", &[]);
    expect(false, "ring r = (0,S), (M,F,x(1)(2)), dp; ideal J = M^2-(F-S)^3, x(1)(2)-1/S;", &[]);
}

#[test]
fn every_codimension_limit_gives_the_same_verdict() {
    let folder = tempfile::tempdir().unwrap();
    let scroll = "ring R = 101, (a,b,c,d,e,f), dp; ideal I = minor(matrix(ideal(a,b,c,d,b,c,d,e), 2, 4), 2)";
    let files = [("cone.sing", ";"), ("curve.sing", ", f;")]
        .map(|(name, end)| write(folder.path(), name, [scroll, end].concat()));
    for limit in ["0", "1", "2", "3", "50"] {
        let answers = decide_files(&files, &["--projective", "--method", "hybrid", "--codim-limit", limit]);
        assert_eq!((&answers[0]["smooth"], &answers[1]["smooth"]), (&json!(false), &json!(true)));
    }
}

/// In general coordinates, which makes the equations dense enough for the kernel. The last variable stays as it is.
fn dense(ring: &str, ideal: &str) -> String {
    format!(
        "system(\"random\", 7); ring R = {ring}, dp; ideal sparse = {ideal}; int n = nvars(R);
         matrix change[n][n] = random(50, n, n); change[1..n, n] = 0:n; change[n, n] = 1;
         map general = R, ideal(matrix(maxideal(1)) * change); ideal I = general(sparse); kill sparse;"
    )
}

#[test]
fn dense_components_count_just_if_they_meet_the_open_set() {
    let curve = "ideal(ad-bc, ac-b2, bd-c2, e-a)";
    for (other, smooth) in [
        ("ideal(1)", true),
        ("ideal(e, a2+b2+c2+d2)", true),
        ("ideal(e, a, b, c2)", true),
        ("ideal(a, b, c, d)", true),
        ("ideal(a, b, c, d2)", false),
    ] {
        let script = dense("32003, (a,b,c,d,e)", &format!("intersect({curve}, {other})"));
        let chart = format!("{script} I = I, e-1;");
        for (script, options) in [(&script, &["--projective", "--open", "e"][..]), (&chart, &[])] {
            let folder = tempfile::tempdir().unwrap();
            let mut answers = decide_files(
                &[write(folder.path(), "x.sing", script)],
                &[options, &["--method", "projection"]].concat(),
            );
            answers.push(certified(script, options).0);
            for answer in answers {
                assert_eq!((&answer["smooth"], &answer["dimension"]), (&json!(smooth), &json!(1)), "{script}");
            }
        }
    }
    expect(true, &format!("{} I = I, e-1;", dense("32003, (a,b,c,d,e)", curve)), &[]);
}

#[test]
fn conjugate_nodes_too_large_for_one_prime_are_lifted_from_many() {
    // Two cubics, which meet in nine conjugate points.
    let script =
        "system(\"random\", 3); ring R = 0, (x,y,z), dp; matrix cubics = matrix(maxideal(3)) * random(99, 10, 2);
        ideal I = cubics[1,1] * cubics[1,2];";
    let folder = tempfile::tempdir().unwrap();
    let put = format!("{script} list cone = I, poly(1), 2;");
    let output = singflow()
        .arg("run")
        .arg(checkout("workflows/smooth/lifting.xpnet"))
        .args(["--json", "--put", r#"rival=Struct [name := "lifting", share := 1L]"#, "--put"])
        .arg(format!("cone=@{}", write(folder.path(), "cone.sing", put).display()))
        .arg("--out")
        .arg(folder.path())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", stderr(&output));
    let lifted = format!("ideal P = std(read(\"ssi:r {}/bad-1.ssi\"));", folder.path().display());
    assert_eq!(plain_singular(&format!("{script} {lifted} vdim(P); size(reduce(ideal(cubics), P));")), "9\n0\n");
    expect(false, script, PROJECTIVE);
}

#[test]
fn a_right_inverse_proves_a_matrix_group_smooth_and_nothing_else() {
    let group = |p: u32| {
        format!(
            "ring R = {p}, (x(1..9)), dp; matrix A[3][3] = maxideal(1); ideal I = A * transpose(A) - 1, det(A) - 1;"
        )
    };
    let (answer, certificate) = certified(&group(7), &["--method", "jacobian"]);
    assert_eq!((&answer["smooth"], last_line(&certificate).as_str()), (&json!(true), "verified: smooth"));
    assert!(certificate.contains("intvec(0)))"), "{certificate}");
    assert_eq!(
        last_line(&certificate.replace("intvec(1,2,", "intvec(1,1,")),
        "rejected: some rows have no right inverse"
    );
    assert_eq!(certified(&group(2), &["--method", "jacobian"]).0["smooth"], false);
}
