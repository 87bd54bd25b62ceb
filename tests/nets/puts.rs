//! `--put PORT=@FILE`.

use crate::{Project, assert_mentions};

/// A net that prints `expression` of the token `wanted`, with `content` in the file `input`.
fn showing(ty: &str, expression: &str, content: &str) -> Project {
    let module = format!(
        r#"<module name="m" function="s f (wanted)"><code>return(string(list({expression})));</code></module>"#
    );
    let ports = format!(r#"<in name="wanted" type="{ty}"/><out name="s" type="string"/>"#);
    Project::new(format!(r#"<defun name="show">{ports}{module}</defun>"#)).with("input", content)
}

#[test]
fn a_script_gives_the_variable_that_fits_the_port() {
    for (script, ty, expected) in [
        ("ring r = 0, x, dp; ideal K = x2; poly f = x", "ideal", "x2"),
        ("\u{feff}ring r = 0, x, dp;\r\nideal I = x; ideal wanted = x3; // last\r\nquit;", "ideal", "x3"),
        ("LIB \"general.lib\"; ring r = 0, x, dp; ideal J = x; ideal I = x4; I; $", "ideal", "x4"),
        ("ring r = 0, x, dp; ideal K = x5; ring s = 7, u, dp;", "ideal", "x5"),
        ("ring r = 0, x, dp; ideal I = x; ring s = 7, u, dp; ideal wanted = u; setring r;", "ideal", "u"),
        ("ring r = (9, t), x, dp; poly f = t^4 * x;", "singular", "-x"),
        ("int k = 40; bigint wanted = bigint(2)^k;", "long", "1099511627776"),
        ("int wanted; ring r = 0, x, dp; ideal K = x6;", "ideal", "x6"),
        ("int times = 6 * 7;", "long", "42"),
        ("ring r = 0, x, dp; list l = 1, list(x);", "singular", "1,x"),
        ("ring q = 3, v, lp; ring r = 5, u, lp;", "ring", "(ZZ/5),(u),(lp(1),C)"),
    ] {
        assert_eq!(showing(ty, "wanted", script).run(&["wanted=@input"])["s"], [format!("\"{expected}\"")], "{script}");
    }
}

#[test]
fn an_unfit_file_is_refused_with_its_name_and_the_cause() {
    for (content, cause) in [
        ("ring r = 0, x, dp; ideal A = x; ideal B = x2;", "more than one ideal (A, B)"),
        ("ring r = 0, x, dp;", "no ideal"),
        ("ring r = 0, x, dp;\nideal I = y;", "line 2: the name `y`"),
        ("ring r = 0, (x, y), dp; ideal I = y2-x3-2^32;", "overflow"),
        ("ring r = 4, x, dp; ideal I = x;", "characteristic 4"),
        ("ring r = real, x, dp; ideal I = x;", "real"),
        ("ring r = 0, x, dp; ideal J = x; poly wanted = x;", "expected ideal, but Singular gave poly"),
        ("if (1) {", "unclosed brace"),
        ("string s = read(\"\");", "waits for input"),
        ("98 13 538 0 0\n15 7 1 1 x 2 9 1 1 4 0 0 0 \n7 1 1 1 0", "truncated"),
        ("98 13 538 0 0\n1 5 \n", "expected ideal"),
    ] {
        assert_mentions(&showing("ideal", "wanted", content).fails(&["wanted=@input"], 2), &["wanted: input", cause]);
    }
}

#[test]
fn an_ssi_file_of_either_version_is_read() {
    // The ordering `ds` is number 15 in the one and 16 in the other.
    for file in [
        "98 13 538 0 0\n5 7 1 1 x 2 15 1 1 4 0 0 0 \n6 2 1 0 0 3 0 1 \n",
        "98 15 541 0 0\n15 -6 0 7 1 1 x 2 16 1 1 4 0 0 0 \n6 2 1 0 0 3 0 1 \n",
    ] {
        let project = showing("poly", "wanted, ordstr(basering)", file);
        assert_eq!(project.run(&["wanted=@input"])["s"], ["\"1+3x,ds(1),C\""]);
    }
}
