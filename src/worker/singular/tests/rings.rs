use super::*;

#[tokio::test]
async fn what_ssi_carries_survives_two_trips() {
    let mut bench = Bench::new();
    for (setup, expression) in [
        ("ring S = 2147483647, (x(1)(2), a), wp(2, 3)", "ideal(x(1)(2) - a^2, 0)"),
        ("ring S = 0, (x, y), (c, a(1, 2), lp)", "module([x / 3, number(2)^100], [0, 0, -number(2)^28])"),
        ("ring S = 0, (x, y, z), (ds(1), Ws(2, 3), C)", "matrix(ideal(1 + x + y + z2, 2), 2, 2)"),
        ("ring S = (0, s, t), x, dp", "list(s / (t + 1) * x, number(0), number(0) == 0, list(number(t)))"),
        ("ring S = (7, t), x, dp; minpoly = t2 + 1", "list(t * x + 1, number(0))"),
        ("ring R = (7, t), (x, y), dp; qring S = std(maxideal(22))", "reduce(x22 + t * y, std(0))"),
        ("ring S = integer, x, dp", "-3x + bigint(2)^80"),
        ("ring S = 7, x(1..10), dp", "x(1)^32767"),
        ("ring S = 7, x(1..9), dp", "x(1)^500000"),
        ("ring S = 7, (x, y), lp", "x^1000000000"),
        ("ring R = 7, (x, y), dp; def S = nc_algebra(1, 1); setring S", "y * x"),
        ("ring R = 5, t, lp; ring S = 7, x, dp", "list(R, x, S, 3x, R, list(), intmat(intvec(1, 2), 2, 1))"),
        ("ring S = 7, x, dp; list gaps; gaps[3] = bigint(-2)^63", "gaps"),
    ] {
        let setup_and_text = format!("{setup}; return(string(basering) + string({expression}));");
        let Value::String(expected) = bench.eval(&setup_and_text, &[], "string").await else { panic!() };
        let once = bench.object(setup, &format!("list(var(1), {expression})")).await;
        let twice = bench.eval("return(a);", &[once], "singular").await;
        assert_eq!(bench.text("string(basering) + string(a[2])", &[twice]).await, *expected, "{setup}");
    }
}

#[tokio::test]
async fn the_zero_of_a_function_field_is_still_zero() {
    let mut bench = Bench::new();
    let zero = bench.object("ring S = (0, t), x, dp", "number(0)").await;
    assert_eq!(bench.text("typeof(a), a == 0, size(a * x)", &[zero]).await, "number,1,0");
}

#[tokio::test]
async fn a_ring_argument_keeps_its_relations() {
    let mut bench = Bench::new();
    let weyl = bench.eval("ring R = 7, (x, d), dp; return(nc_algebra(1, 1));", &[], "ring").await;
    assert_eq!(bench.text("d * x", std::slice::from_ref(&weyl)).await, "xd+1");
    let commuting = bench.object("ring S = 7, (x, d), dp", "x").await;
    assert_says(&bench.failure("return(d * a);", &[commuting, weyl], "poly").await, &["port `b`", "relations"]);
}

#[tokio::test]
async fn a_galois_field_becomes_an_algebraic_extension() {
    let mut bench = Bench::new();
    let field = "ring S = (9, t), (x, y), dp";
    let values = bench
        .object(field, "list(std(ideal(x2 + t^5 * y)), list(t^2, 1), matrix(ideal(x, t), 2, 1), module([x, 0, 0]))")
        .await;
    let check =
        "a[1][1] == x2 + t^5 * y, attrib(a[1], \"isSB\"), a[2][1] == t + 1, a[2][2], a[3][2, 1] == t, t^4, minpoly";
    assert_eq!(bench.text(check, &[values]).await, "1,1,1,1,1,-1,(t2-t-1)");
    let quotient = bench.object("ring R = (4, t), x, dp; qring S = std(x2 + t)", "x").await;
    assert_eq!(bench.text("reduce(a^2, std(0)) == t", &[quotient]).await, "1");
    let ring = bench.eval(&format!("{field}; return(S);"), &[], "ring").await;
    assert_eq!(bench.text("t^8, char(a)", &[ring]).await, "1,3");
}

#[tokio::test]
async fn a_matrix_ordering_becomes_its_rows() {
    let mut bench = Bench::new();
    let setup = "ring S = 7, (x, y, z), (lp(1), M(1, 2, 0, -1))";
    let sum = "(1 + x + y + z)^3";
    let Value::String(expected) = bench.eval(&format!("{setup}; return(string({sum}));"), &[], "string").await else {
        panic!()
    };
    let poly = [bench.object(setup, sum).await];
    assert_eq!(bench.text("a", &poly).await, *expected);
    assert_eq!(bench.text(sum, &poly).await, *expected);
}

#[tokio::test]
async fn the_weights_of_a_module_travel_with_it() {
    let mut bench = Bench::new();
    let syzygies = [bench.object("ring S = 7, (x, y), dp", "syz(ideal(x2, y3))").await];
    assert_eq!(bench.text("typeof(a), attrib(a, \"isHomog\")", &syzygies).await, "module,2,3");
    let nested = bench.eval("return(list(1, list(a)));", &syzygies, "singular").await;
    assert_eq!(bench.text("attrib(a[2][1], \"isHomog\")", &[nested]).await, "2,3");
}

#[tokio::test]
async fn what_ssi_cannot_carry_is_refused_by_name() {
    let mut bench = Bench::new();
    for (setup, expression, name) in [
        ("ring S = (integer, 6), x, dp", "3x", "Z/n"),
        ("ring S = (integer, 2, 5), x, dp", "3x", "Z/n"),
        ("ring S = 7, x(1..10), (dp, L(1000000))", "x(1)^100000", "exponents above 65535"),
        ("ring S = real, x, dp", "3x", "real"),
        ("ring S = complex, x, dp", "3x", "complex"),
        ("ring S = 7, x, dp; map f = S, x2", "f", "map"),
        ("ring S = 7, x, dp", "list(1, res(ideal(x), 0))", "resolution"),
        ("ring S = 7, x, dp; ideal I = x; attrib(I, \"mine\", 1)", "I", "user attributes"),
        ("ring S = 7, (x, y), (am(1, 2, 3), dp)", "x", "am"),
    ] {
        let code = format!("{setup}; exportto(Top, S); keepring S; return({expression});");
        assert_says(&bench.failure(&code, &[], "singular").await, &["cannot carry", name]);
    }
}
