use std::cell::Cell;

use super::{AMPLE, SCALE, cases};
use crate::graded::monomial::Numerator;
use crate::graded::quotient::Quotient;
use crate::graded::round::Annihilators;
use crate::graded::step::Rigour;
use crate::graded::{Cone, Context, Limits, Poly, Stop};

#[test]
fn leading_ideals_hilbert_functions_and_dimensions_are_those_of_singular() {
    let body = "def R = randomRing(1, 5); setring R; showRing();
        ideal I = randomIdeal(random(1, 6), 4);
        if (seed == 0) { I = I, 1; }
        showIdeal(I);
        ideal G = std(I);
        showIdeal(simplify(lead(G), 2 + 32));
        print(string(hilbertFunction(G, 7)));
        print(dim(G));";
    for case in cases(60 * SCALE, body) {
        let (cx, cone) = (case.context(), case.cone());
        assert_eq!(cone.dimension().map_or(-1, |d| d as i64), case.numbers(3)[0], "{case:?}");

        let mut quotient = cone.quotient;
        let mut expected: Vec<_> = case.ideal(1).iter().flat_map(Poly::terms).map(|(_, m)| m.to_vec()).collect();
        let mut leads = quotient.leads.clone();
        expected.sort();
        leads.sort();
        assert_eq!(leads, expected, "{case:?}");

        quotient.reach(&cx, 7).unwrap();
        let function: Vec<_> = (0..=7).map(|degree| quotient.basis(degree).len() as i64).collect();
        assert_eq!(function, case.numbers(2), "{case:?}");

        let mut series = Numerator::of(&cx, &case.ring, &leads).unwrap().0;
        series.resize(8, 0);
        for &weight in &case.ring.weights {
            (weight..8).for_each(|degree| series[degree] += series[degree - weight]);
        }
        assert_eq!(series, function, "{case:?}");
    }
}

#[test]
fn mixing_syzygies_finds_the_hilbert_function_of_many_quadrics() {
    let body =
        "intvec primes = 2, 3, 103, 32003; int p = primes[1 + seed mod 4]; ring R = p, (x(1..8)), wp(1:8); showRing();
        ideal I;
        for (int j = 1; j <= 9; j++) { I[j] = randomForm(2, 100); }
        showIdeal(I);
        print(string(hilbertFunction(std(I), 6)));";
    for case in cases(2 * SCALE, body) {
        let mut quotient = Quotient::new(&case.ring, case.ideal(0), Rigour::Mixed);
        quotient.reach(&case.context(), 6).unwrap();
        let function: Vec<_> = (0..=6).map(|degree| quotient.basis(degree).len() as i64).collect();
        assert_eq!(function, case.numbers(1), "{case:?}");
    }
}

#[test]
fn annihilators_are_those_of_singular() {
    let body = "def R = randomRing(2, 4); setring R; showRing();
        int n = nvars(R);
        ideal I = randomIdeal(random(1, n - 1), 3);
        ideal earlier = randomForm(4, 50) * random(0, 1);
        matrix forms[n - ncols(I)][n];
        for (int k = 0; k < nrows(forms) * n; k++)
        {
          int shift = deg(var(1 + k div n)) - deg(var(1 + k mod n));
          if (shift >= 0) { forms[1 + k div n, 1 + k mod n] = randomForm(shift, 100); }
          kill shift;
        }
        module relations = module(transpose(jacob(I))) + module(transpose(forms)) + (I + earlier) * freemodule(n);
        ideal annihilator = std(quotient(relations, freemodule(n)));
        showIdeal(I); showIdeal(earlier); showIdeal(ideal(forms)); showIdeal(annihilator);
        print(string(hilbertFunction(annihilator, 5)));";
    let mut total = 0;
    for case in cases(30 * SCALE, body) {
        let (cx, cone) = (case.context(), case.cone());
        let forms: Vec<_> = case.ideal(2).chunks(case.ring.variables()).map(<[_]>::to_vec).collect();
        let mut search = Annihilators::new(&cone, &[case.ideal(1)], &forms);
        let found: Vec<_> = (0..=5).flat_map(|_| search.next_degree(&cx, usize::MAX).unwrap()).collect();
        total += found.len();

        let mut expected = Quotient::new(&case.ring, case.ideal(3), Rigour::Exact);
        expected.reach(&cx, 5).unwrap();
        for f in &found {
            assert!(expected.normal_form(&cx, f).unwrap().entries().iter().all(|&entry| entry == 0), "{case:?}");
        }
        let mut actual = cone.modulo(&[case.ideal(1), found.into()]);
        actual.reach(&cx, 5).unwrap();
        let function: Vec<_> = (0..=5).map(|degree| actual.basis(degree).len() as i64).collect();
        assert_eq!(function, case.numbers(4), "{case:?}");
    }
    assert!(total > 15, "only {total} annihilators were compared");
}

#[test]
fn any_number_of_variables_and_high_degrees_are_handled() {
    let body = "intvec sizes = 70, 2; ring R = 7, (x(1..sizes[seed + 1])), wp(1:sizes[seed + 1]); showRing();
        ideal I = x(1)^2 - x(2)^2, x(1)^900 + x(1) * x(2)^899 - 3 * x(2)^900;
        if (seed == 0) { I = x(1) * x(70) - x(2) * x(69); for (int j = 3; j <= 67; j++) { I = I, x(j) - x(j + 1); } }
        showIdeal(I);
        print(dim(std(I)));";
    for case in cases(2, body) {
        assert_eq!(case.cone().dimension(), Some(case.numbers(1)[0] as usize));
    }
}

#[test]
fn a_computation_stops_at_its_limits_and_when_cancelled() {
    let body = "ring R = 101, (x(1..6)), wp(1:6); showRing();
        showIdeal(ideal(randomForm(3, 100), randomForm(3, 100), randomForm(3, 100)));";
    let case = cases(1, body).remove(0);
    let stop = |limits: Limits, proceed: &dyn Fn() -> bool| {
        Cone::new(&Context::new(case.ring.field, limits, 0, proceed), &case.ring, case.ideal(0)).err()
    };
    assert_eq!(stop(Limits { bytes: 50_000, ..AMPLE }, &|| true), Some(Stop::Declined));
    assert_eq!(stop(Limits { work: 500_000, ..AMPLE }, &|| true), Some(Stop::Declined));
    let polls = Cell::new(0);
    assert_eq!(stop(AMPLE, &|| polls.replace(polls.get() + 1) < 30), Some(Stop::Cancelled));
    assert_eq!(polls.get(), 31);
}
