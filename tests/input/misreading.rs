//! What Singular would silently read as another ideal never gets a verdict.

use crate::{Folder, common, plane};

#[test]
fn integers_that_overflow_are_refused_wherever_they_arise() {
    let folder = Folder::new();
    folder.write("part.sing", "\npoly c = 2^32;");
    folder.write("mine.lib", "version = \"1\";\nproc big(int n)\n{\n  return(var(1)*0 + n^32);\n}\n");
    let here: &[&str] = &["line 2", "overflows", "number(2)^32"];
    let cases = [
        (plane("ideal I = y2-x3-2^32;"), &["line 2", "`2^32` overflows", "number(2)^32"][..]),
        (plane("ideal I = y2-x3-65536*65536;"), here),
        (plane("ideal I = 2147483647+2147483647+2+y2-x3;"), here),
        (plane("ideal I = y2-x3-10^30*x;"), here),
        (plane("ideal I = y2-x^(2^32+3);"), here),
        (plane("int n = 32; ideal I = y2-x3-2^n;"), here),
        (plane("int n = 64; ideal I = y2-x3-2^n;"), here),
        (plane("int n = 1; for (int i = 0; i < 32; i++) { n = n*2; } ideal I = y2-x3-n;"), here),
        (plane("int n = 65536; ideal I = y2-x3-(n*n mod 7);"), here),
        (plane("int n = 2147483647; n++; ideal I = y2-x3-n;"), here),
        (plane("list L = 65536, y2-x3; ideal I = L[2] - L[1]*L[1];"), here),
        (plane("intvec v = 65536; v = v*65536; ideal I = y2-x3-v[1];"), here),
        (plane("intmat m[1][1] = 65536; m = m*m; ideal I = y2-x3-m[1,1];"), here),
        (plane("ideal I = y2-x3-int(4294967296);"), here),
        (plane("proc square(n) { return(n*n); } ideal I = y2-x3-square(65536);"), here),
        (plane("LIB \"general.lib\"; ideal I = y2-x3-product(intvec(65536,65536));"), here),
        (plane("execute(\"ideal I = y2-x3-2^\" + string(32));"), here),
        (plane("< \"part.sing\"; ideal I = y2-x3-c;"), &["in part.sing, line 2", "overflows"]),
        (plane("execute(read(\"part.sing\")); ideal I = y2-x3-c;"), &["in part.sing, line 2", "overflows"]),
        (plane("LIB \"mine.lib\"; ideal I = y2-x3-big(2);"), &["in mine.lib, line 4", "overflows"]),
    ];
    folder.assert_refused(&cases, &[]);
}

#[test]
fn exponents_that_overflow_are_refused() {
    let space =
        |ordering: &str, statements: &str| format!("ring r = (0,a,b,c,d), (x,y,z,w), {ordering};\n{statements}");
    let here: &[&str] = &["line 2", "overflows the exponents"];
    let cases = [
        (plane("ideal I = y2-x4294967299;"), here),
        (plane("ideal I = y2-x^4294967299;"), here),
        (space("dp", "ideal I = y - x30000x30000x5536;"), here),
        (space("dp", "ideal I = y - x^30000*x^30000*x^5536;"), here),
        (space("dp", "ideal I = y - a^65536;"), here),
        (space("lp", "poly f = x + w^16384; ideal I = f^4;"), here),
        (space("dp", "ideal J = x^16384; ideal I = J*J*J*J;"), here),
        (space("dp", "ideal I = subst(x^256, x, x^256);"), here),
    ];
    Folder::new().assert_refused(&cases, &[]);
}

#[test]
fn a_division_of_integers_may_not_lose_its_remainder() {
    let here: &[&str] = &["line 2", "drop the remainder"];
    let scripts = ["ideal I = y2-x3-1 / 2;", "ideal I = y2-x3-(1)/2*x;", "int n = 1; ideal I = y2-x3-n/2;"];
    Folder::new().assert_refused(&scripts.map(|script| (plane(script), here)), &[]);
}

#[test]
fn arithmetic_that_singular_gets_right_is_let_through() {
    let cases: [(_, &[&str]); _] = [
        (plane("ideal I = y2-(x-number(2)^32)^3;"), &["4294967296", "0"]),
        (plane("ideal I = y2-(x-4294967296*3)^3;"), &["12884901888", "0"]),
        (plane("ideal I = y2-(x-1/2)^(6 / 2);"), &["1/2", "0"]),
        (plane("int n = 7; int half = n/2; ideal I = y2-(x-(n-1)/2)^half;"), &["3", "0"]),
        (plane("int n = 31; int p = 2^n - 1; ideal I = y2-(x-p)^3;"), &["2147483647", "0"]),
        (plane("if (0) { poly c = 2^nvars(r)^16; } ideal I = y2-x3;"), &["0", "0"]),
        ("ring r = 2^31-1, (x,y), dp; ideal I = y2-(x-2)^3;".into(), &["2", "0"]),
        ("ring r = (3,a), (x,y), dp; minpoly = a2+1; ideal I = y2-(x-a^100000)^5;".into(), &["1", "0"]),
    ];
    Folder::new().assert_points(&cases, &[]);
}

#[test]
fn a_power_of_a_short_term_draws_a_warning() {
    let folder = Folder::new();
    let output = folder.write("curve.sing", plane("ideal I = y^2 - 4x^3 - 1;")).smooth(&["curve.sing"]);
    assert!(output.status.success());
    assert!(common::stderr(&output).contains("curve.sing, line 2: Singular reads `4x^3` as (4x)^3"), "{output:?}");
}
