//! Unfit input ends with status 2 and a message that names the file, the line and the cause.

use crate::{CUSP, Folder, common, plane, ssi};

#[test]
fn the_ring_must_be_a_commutative_polynomial_ring_over_an_exact_field() {
    let with = |ring: &str| format!("// A cusp.\n{ring}\nideal I = y2 - x3;");
    let global: &[&str] = &["line 2", "ordering must be global"];
    let exact: &[&str] = &["line 2", "exact field is needed"];
    let cases = [
        (with("ring r = 0, (x,y), ds;"), global),
        (with("ring r = 0, (x,y), (dp(1), ls(1));"), global),
        (with("ring r = 0, (x,y), (a(1,-1), dp);"), global),
        (with("ring r = integer, (x,y), dp;"), exact),
        (with("ring r = (integer, 6), (x,y), dp;"), exact),
        (with("ring r = real, (x,y), dp;"), exact),
        (with("ring r = (complex, 20), (x,y), dp;"), exact),
        (with("ring r = 4, (x,y), dp;"), exact),
        (with("ring r = (0,a), (x,y), dp; minpoly = a2 - 1;"), &["line 2", "reducible"]),
        (with("ring r = (2,a), (x,y), dp; minpoly = a2 + 1;"), &["line 2", "reducible"]),
        (with("ring r = (2147483647,t), (x,y), dp;"), &["line 2", "above 2^29"]),
        (with("ring r = 0, (x,y,x), dp;"), &["line 2", "`x` twice"]),
        (with("ring c = 0, (x,y), dp; def r = nc_algebra(1, 1); setring r;"), &["line 2", "must be commutative"]),
    ];
    Folder::new().assert_refused(&cases, &[]);
}

#[test]
fn an_error_anywhere_in_a_script_is_the_end() {
    let folder = Folder::new();
    folder.write("part.sing", "int n;\n\nn = m;\n").write("self.sing", "< \"self.sing\";");
    let cases: [(_, &[&str]); _] = [
        (plane("ideal I = y2 -\n  z3\n  + 1;"), &["line 3", "`z3` is not defined"]),
        (plane("ideal I = x;\nI = I, g;\nI = y;"), &["line 3", "`g` is not defined"]),
        (plane("ideal I = x;\nfor (int i = 1; i < 3; i++)\n{\n  I = oops*I;\n}"), &["line 5", "`oops`"]),
        (plane("proc f() { return(nothing(1)); }\nideal I = x;\nf();"), &["line 4", "nothing"]),
        (plane("ideal I = x;\n< \"part.sing\";"), &["in part.sing, line 3", "`m`"]),
        (plane("ideal I = x;\n< \"absent.sing\";"), &["line 3", "absent.sing"]),
        (plane("ideal I = x;\n< \"self.sing\";"), &["self.sing", "limit"]),
        (plane("ideal I = x;\nLIB \"absent.lib\";"), &["line 3", "absent.lib"]),
        (plane("ideal I = x;\nERROR(\"not generic\");"), &["line 3", "not generic"]),
        (plane("ideal I = x;\nexecute(\"I = (;\");"), &["line 3"]),
        (plane("ideal I = y2 - 2(x+1);"), &["line 2", "`*` is missing"]),
        (plane("ideal I = y^2 - x^3/2;"), &["line 2", "write 1/2*x^3"]),
        (plane("# A line\nideal I = x;"), &["line 2", "begins with //"]),
        (plane("ideal I = x y;"), &["line 2", "syntax error"]),
        (plane("ideal I = y2 - x3 +"), &["line 2", "syntax error"]),
        (plane("poly f = x\nideal I = f;"), &["line 3", "`;` missing"]),
        (plane("ideal I = y2 - 0.5*x;"), &["line 2", "fraction"]),
        (plane("ideal I = y² - x³;"), &["line 2", "x^2"]),
        ("ring r = 7, x, dp;\nideal I = x/7;".into(), &["line 2", "by 0"]),
    ];
    folder.assert_refused(&cases, &[]);
}

#[test]
fn there_must_be_a_ring_and_one_ideal() {
    let cases: [(_, &[&str]); _] = [
        (String::new(), &["no ring was defined"]),
        ("// nothing\nint n = 3;".into(), &["no ring was defined"]),
        ("ideal I = y2 - x3;".into(), &["line 1", "no ring was defined"]),
        (plane(""), &["no ideal was defined"]),
        (plane("ideal A = x; ideal B = y;"), &["A, B", "--ideal"]),
        (plane("int n; ideal A = x; ideal B = y;"), &["A, B", "--ideal"]),
        (plane("poly f = x; poly g = y;"), &["f, g", "--ideal"]),
    ];
    Folder::new().assert_refused(&cases, &[]);
}

#[test]
fn nothing_waits_for_input() {
    let waits: &[&str] = &["waits for input"];
    let cases = [
        (plane("ideal I = x;\nif (1) {\n"), &["line 3", "unclosed brace"][..]),
        (plane("ideal I = (x;\n"), &["line 2", "unclosed parenthesis"]),
        (plane("ideal I = x;\n\"done;\n"), &["line 3", "unclosed quote"]),
        (plane("ideal I = x;\n/* done"), &["line 3", "unclosed comment"]),
        (plane("ideal I = x;\n}"), &["line 3", "`}` closes no"]),
        (plane("ideal I = x;\nstring s = read(\"\");"), &["line 3", "waits for input"]),
        (plane("ideal I = x; link l = \"\"; while (read(l) != \"yes\") {}"), waits),
        (plane("ideal I = x; ~"), waits),
        (plane("ideal I = x; LIB \"inout.lib\"; pause();"), waits),
    ];
    Folder::new().assert_refused(&cases, &[]);
}

#[test]
fn other_systems_are_told_what_is_expected() {
    let expected = |system| [system, "a Singular script is expected", "\n  ring R = 0, (x,y), dp;\n  ideal I = "];
    let cases = [
        ("-- Euler's curve\nR = QQ[x,y]\nI = ideal(y^2-x^3)\n", &expected("Macaulay2")[..]),
        ("R = ZZ/101[x_0..x_2];\nI = ideal(x_0^2);", &expected("Macaulay2")),
        ("R<x,y> := PolynomialRing(Rationals(), 2);\nI := ideal<R | y^2-x^3>;", &expected("Magma")),
        ("# a cusp\nR.<x,y> = PolynomialRing(QQ)\nI = R.ideal(y^2-x^3)\n", &expected("Sage")),
        ("R.<x,y> = QQ[]\nI = R.ideal([y**2-x**3])\n", &expected("Sage")),
    ];
    Folder::new().assert_refused(&cases, &[]);
}

#[test]
fn an_ssi_file_must_be_whole_and_fit() {
    let whole = ssi(CUSP, "I");
    let cases: [(_, &[&str]); _] = [
        (whole[..whole.len() - 6].to_vec(), &["truncated"]),
        (whole[..30].to_vec(), &["truncated"]),
        ([b"98 77", &whole[5..]].concat(), &["cannot read", "version"]),
        (ssi(CUSP, "5"), &["no ideal"]),
        (ssi(CUSP, "I, I"), &["several ideals (1, 2)", "--ideal"]),
        (ssi("ring r = 0, x, ds;", "ideal(x)"), &["must be global"]),
        (ssi("ring r = integer, x, dp;", "ideal(x)"), &["exact field"]),
        (b"%PDF-1.4\n\x00\x01\x02".to_vec(), &["neither a Singular script nor an ssi file"]),
    ];
    Folder::new().assert_refused(&cases, &[]);
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let nested = |depth| plane(&format!("ideal I = {}x{};", "(".repeat(depth), ")".repeat(depth)));
    let names: String = (0..30_000).map(|index| format!("poly f{index} = x;\n")).collect();
    let cases: [(_, &[&str]); _] = [
        (nested(1_000_000), &["line 2", "limit of 200"]),
        (plane(&format!("ideal I = {}x;", "- ".repeat(100_000))), &["line 2", "limit of 200"]),
        (nested(200), &["line 2", "limit of Singular's parser"]),
        (plane(&names), &["limit of 20000"]),
        (plane("ideal I = y - x^40000;"), &["line 2", "limit of 32767"]),
    ];
    let folder = Folder::new();
    folder.assert_refused(&cases, &[]);
    folder.assert_points(&[(nested(150), &[])], &[]);
    assert!(common::stderr(&folder.smooth(&["/dev/zero"])).contains("limit of 64 MB"));
}

#[test]
fn a_missing_file_or_singular_is_named() {
    let folder = Folder::new();
    folder.write("cusp.sing", CUSP);
    for (arguments, phrase) in [
        (&["absent.sing"][..], "absent.sing: cannot read the file"),
        (&["."], ".: cannot read the file"),
        (&["cusp.sing", "--singular", "/no/Singular"], "/no/Singular"),
    ] {
        let output = folder.smooth(arguments);
        assert_eq!((output.status.code(), common::stdout(&output)), (Some(2), String::new()));
        assert!(common::stderr(&output).contains(phrase), "{output:?}");
    }
}
