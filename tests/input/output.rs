//! The text and the JSON.

use serde_json::json;

use crate::{CIRCLE, CUSP, Folder, common, plane};

const CONE: &str = "ring r = 0, (x,y,z), dp; ideal I = x2+y2-z2;";

#[test]
fn the_json_has_the_fields_of_the_contract() {
    let answers = Folder::new().decide(&[CUSP, CIRCLE, &plane("ideal I = 1;")], &["--method", "jacobian"]);
    let cusp = &answers[0];
    assert_eq!(
        [&cusp["smooth"], &cusp["space"], &cusp["dimension"], &cusp["method"]],
        [&json!(false), &json!("affine"), &json!(1), &json!("jacobian")]
    );
    let mut ideal = cusp["witness"]["ideal"].as_array().unwrap().clone();
    ideal.sort_by_key(ToString::to_string);
    assert_eq!((ideal, &cusp["witness"]["tangent_dimension"]), (vec![json!("x"), json!("y")], &json!(2)));
    assert!(cusp["seconds"].is_f64() && cusp["calls"].as_u64() > Some(0) && cusp.get("weights").is_none());
    assert!(answers[1]["smooth"] == true && answers[1].get("witness").is_none());
    assert_eq!(answers[2]["dimension"], -1);
}

#[test]
fn a_point_that_is_not_rational_is_given_by_its_ideal() {
    let folder = Folder::new();
    let witness = &folder.decide(&[plane("ideal I = y2-(x2+1)^2;")], &[])[0]["witness"];
    assert!(
        witness.get("point").is_none() && witness["ideal"].as_array().unwrap().contains(&json!("x^2+1")),
        "{witness}"
    );
    assert!(common::stdout(&folder.smooth(&["0.sing"])).contains("on the zeros of the ideal ("));
}

#[test]
fn the_text_gives_the_verdict_and_the_point() {
    let folder = Folder::new();
    let output = folder.write("cusp.sing", CUSP).smooth(&["cusp.sing"]);
    let text = common::stdout(&output);
    assert!(text.starts_with("cusp.sing: singular (affine, dimension 1; "), "{text}");
    assert!(text.contains("at the point (x, y) = (0, 0)\n  the tangent space has dimension 2"), "{text}");
    assert!(!text.contains("--projective") && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn a_singular_cone_comes_with_a_hint() {
    let folder = Folder::new();
    assert!(folder.decide(&[CONE], &[])[0]["hint"].as_str().unwrap().contains("--projective"));
    assert!(common::stdout(&folder.smooth(&["0.sing"])).contains("--projective"));
    let text = common::stdout(&folder.smooth(&["0.sing", "--projective"]));
    assert!(text.starts_with("0.sing: smooth (projective, weights 1,1,1, dimension 1; "), "{text}");
}

#[test]
fn with_weights_the_word_is_quasi_smooth() {
    let folder = Folder::new();
    for (ideal, verdict) in [("z2-x6-y6", "quasi-smooth"), ("z2-x2*(x4+y4)", "singular, not quasi-smooth")] {
        folder.write("curve.sing", format!("ring r = 0, (x,y,z), dp; ideal I = {ideal};"));
        let text = common::stdout(&folder.smooth(&["curve.sing", "--projective"]));
        assert!(
            text.starts_with(&format!("curve.sing: {verdict} (projective, weights 1,1,3, dimension 1; ")),
            "{text}"
        );
    }
}

#[test]
fn a_certificate_that_cannot_be_written_is_refused_before_the_work() {
    let folder = Folder::new();
    folder.write("cusp.sing", CUSP);
    for rest in [&["absent/proof.sing"][..], &["."], &["cusp.sing"], &["proof.sing", "cusp.sing"]] {
        let output = folder.smooth(&[&["cusp.sing", "--certificate"], rest].concat());
        assert!(output.status.code() == Some(2) && output.stdout.is_empty(), "{output:?}");
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("cusp.sing")).unwrap(), CUSP);
}
