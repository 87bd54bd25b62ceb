use std::sync::Arc;

use super::{Case, SCALE, cases};
use crate::graded::echelon::kernel;
use crate::graded::matrix::Matrix;
use crate::graded::{Cone, Doubt, Finding, Point, Poly, Round};

/// The loop of dense.xpnet: a bad point in D(open), or `None` if the tangent dimension is at most `d` there.
fn bad_point(case: &Case, open: &Poly, d: usize) -> Option<Point> {
    let (cx, cone) = (case.context(), case.cone());
    let mut found: Vec<Arc<[Poly]>> = Vec::new();
    for _ in 0..100 {
        let doubt = Doubt::new(&cx, &cone, open, &found).unwrap();
        if doubt.dimension() == 0 {
            return None;
        }
        match doubt.examine(&cx, &cone, open, d).unwrap_or_else(|stop| panic!("{stop:?} on {case:?}")) {
            Finding::Bad(point) => return Some(point),
            Finding::Good(targets) => {
                let rounds: Vec<_> = targets.iter().map(|p| Round::aimed(&cx, &cone, &found, d, p).unwrap()).collect();
                found.extend(rounds.into_iter().map(|round| round.annihilators.into()));
            }
        }
    }
    panic!("no verdict on {case:?}");
}

/// The point's ideal vanishes there, defines a line, and in low degrees has everything that vanishes.
fn check_ideal(case: &Case, point: &Point) {
    let cx = case.context();
    let ideal = point.ideal(&cx, &case.ring).unwrap();
    let mut values = point.values(&cx);
    assert!(values.all_vanish(&ideal).unwrap(), "{case:?}");
    let mut line = Cone::new(&cx, &case.ring, ideal.into()).unwrap();
    assert_eq!(line.dimension(), Some(1), "{case:?}");
    for degree in 0..12 {
        line.quotient.reach(&cx, degree).unwrap();
        let basis = line.quotient.polys(degree, &Matrix::identity(line.quotient.basis(degree).len()).rows());
        let rows: Vec<_> = basis.iter().map(|monomial| values.of(monomial).unwrap()).collect();
        assert_eq!(kernel(&cx, &Matrix::from_rows(&rows, point.degree())).unwrap().height(), 0, "{case:?}");
    }
}

#[test]
fn verdicts_and_bad_points_agree_with_the_jacobian_criterion() {
    let body = "def R = randomRing(2, 4); setring R; showRing();
        int n = nvars(R);
        ideal I = randomIdeal(random(1, n - 1), 3);
        int d = dim(std(I));
        if (seed mod 7 == 0) { d = random(0, n); }
        ideal choices = 1, 1, var(n), var(n) * randomForm(1, 70), randomForm(2, 50);
        poly q = choices[random(1, 5)];
        ideal bad = I;
        if (d == n) { bad = 1; }
        if (d < n && n - d <= ncols(I)) { bad = I + minor(jacob(I), n - d); }
        bad = saturation(bad, q);
        showIdeal(I); showIdeal(q); showIdeal(bad);
        print(string(d, \",\", dim(bad) > 0));";
    let mut counts = [0; 2];
    for case in cases(70 * SCALE, body) {
        let (cx, open, expected) = (case.context(), &case.ideal(1)[0], case.numbers(3));
        let point = bad_point(&case, open, expected[0] as usize);
        assert_eq!(point.is_some(), expected[1] == 1, "{case:?}");
        counts[expected[1] as usize] += 1;
        if let Some(point) = point {
            assert!(point.values(&cx).all_vanish(&case.ideal(2)[..]).unwrap(), "{case:?}");
            assert!(!point.values(&cx).all_vanish([open]).unwrap(), "{case:?}");
            check_ideal(&case, &point);
        }
    }
    assert!(counts.iter().all(|&count| count >= 15), "{counts:?}");
}

#[test]
fn planted_singular_points_are_found() {
    // A quartic surface in the square of the ideal of one or two points, which may be conjugate.
    let body = "intvec primes = 10007, 65521, 2147483647; int p = primes[1 + seed mod 3]; ring R = p, (x(1..4)), wp(1:4); showRing();
        ideal P = randomForm(1, 100), randomForm(1, 100), randomForm(1 + seed mod 2, 100);
        if (seed == 0) { P = x(2), x(3), x(4); }
        ideal square = P^2;
        poly f;
        for (int j = 1; j <= ncols(square); j++) { f = f + square[j] * randomForm(4 - deg(square[j]), 100); }
        showIdeal(f); showIdeal(P);";
    for case in cases(4 * SCALE.isqrt(), body) {
        let point = bad_point(&case, &case.ring.constant(1), 3).unwrap_or_else(|| panic!("{case:?}"));
        assert!(point.values(&case.context()).all_vanish(&case.ideal(1)[..]).unwrap(), "{case:?}");
        check_ideal(&case, &point);
    }
}

/// A smooth rational curve X that is not Cohen–Macaulay, in a ring with a spare variable; at times with weights, in
/// other coordinates, or with an embedded origin.
const CURVE: &str = "intvec primes = 2, 3, 7, 32003, 2147483647;
    int p = primes[random(1, 5)];
    int w = random(1, 2);
    int e = random(4, 5);
    ring plane = p, (s, t), dp;
    ideal zero;
    ideal image = s^e, s^(e - 1) * t, s * t^(e - 1), t^e, (s^2 * t^(e - 2))^w * (w - 1);
    ring R = p, (x(1..5)), wp(1, 1, 1, 1, w); showRing();
    ideal X = preimage(plane, image, zero);
    if (random(0, 1)) { X = subst(X, x(4), x(4) + x(1)); X = subst(X, x(2), x(2) + x(3)); }
    if (random(0, 2) == 0) { X = X * maxideal(1); }";

#[test]
fn connected_varieties_are_proved_unmixed_without_being_cohen_macaulay() {
    for case in cases(8 * SCALE, &format!("{CURVE} showIdeal(X);")) {
        assert!(case.cone().is_unmixed(&case.context(), 2).unwrap(), "{case:?}");
        assert!(!case.cone().is_unmixed(&case.context(), 3).unwrap(), "{case:?}");
    }
}

#[test]
fn a_far_point_or_double_point_is_never_unmixed() {
    let body = "ideal far = x(1), x(2), x(3), x(4)^(1 + seed mod 2);
        if (seed mod 3 == 0) { far = x(1), x(3), x(4), x(5) - x(2)^w; }
        showIdeal(intersect(X, far));
        print(dim(std(X + far)));";
    let cases = cases(12 * SCALE, &format!("{CURVE} {body}"));
    let far: Vec<_> = cases.iter().filter(|case| case.numbers(1) == [0]).collect();
    assert!(far.len() >= 8);
    for case in far {
        assert!(!case.cone().is_unmixed(&case.context(), 2).unwrap(), "{case:?}");
    }
}

#[test]
fn unmixed_is_never_said_of_a_union_with_something_smaller() {
    // Complete intersections, whose dimensions are small enough for them to miss each other.
    let body = "def R = randomRing(5, 5); setring R; showRing();
        int n = nvars(R);
        ideal X = randomIdeal(2, 2);
        ideal Y;
        for (int j = 1; j <= 3 + seed mod 2; j++) { Y[j] = randomForm(deg(var(j)) * (1 + (j == 1) * random(0, 1)), 100); }
        showIdeal(intersect(X, Y));
        print(string(intvec(dim(std(X)), dim(std(Y)), dim(std(X + Y)))));";
    let mut smaller = [0; 5];
    for case in cases(20 * SCALE, body) {
        let [x, y, common] = case.numbers(1)[..] else { panic!("{case:?}") };
        if common == 0 && 0 < y && y < x {
            smaller[y as usize] += 1;
            assert!(!case.cone().is_unmixed(&case.context(), x as usize).unwrap(), "{case:?}");
        }
    }
    assert!(smaller[1] > 0 && smaller[2] > 0, "points and curves: {smaller:?}");
}
