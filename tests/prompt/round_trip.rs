//! Random values go from a session through singflow's reader and writer to a worker, and back the same way.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::*;

/// Each field, with the statement that completes it and some of its elements.
const FIELDS: [(&str, &str, &[&str]); 11] = [
    ("2", "", &["1"]),
    ("32003", "", &["1", "-1", "16001"]),
    ("2147483647", "", &["2147483646", "1073741824"]),
    ("0", "", &["1/3", "268435455", "268435456", "-268435456", "-268435457", "number(2)^60", "(number(-7)^41)/243"]),
    ("(0, s, t)", "", &["s", "1/(s + t)", "(s2 - 1)/number(3)^30", "0"]),
    ("(5, s)", "", &["s3", "2/s", "0"]),
    ("(0, s)", "minpoly = s3 - 2;", &["s", "1/(s + 1)"]),
    ("(7, s)", "minpoly = s2 + 1;", &["s", "3s + 1", "0"]),
    ("(9, s)", "", &["s", "s^5", "-1", "0"]),
    ("(64, s)", "", &["s^62", "1"]),
    ("integer", "", &["-3", "bigint(2)^70"]),
];

const ORDERINGS: [&str; 11] = [
    "dp",
    "lp",
    "(c, Dp)",
    "wp(2, 3, 5)",
    "(Wp(1, 4), lp, c)",
    "(a(1, -2, 0), dp)",
    "M(1, 1, 1, 0, 0, -1, 0, -1, 0)",
    "(lp(1), M(0, 1, 1, 0))",
    "ds",
    "(ls(1), Ws(2, 1))",
    "(Ds(1), ws(1, 3), C)",
];

fn joined(item: BoxedStrategy<String>, least: usize, separator: &'static str) -> BoxedStrategy<String> {
    prop::collection::vec(item, least..5).prop_map(move |items| items.join(separator)).boxed()
}

fn value(numbers: &'static [&'static str]) -> BoxedStrategy<String> {
    let term =
        (select(numbers), [0..4_u32, 0..300, 0..2]).prop_map(|(c, [i, j, k])| format!("({c})*x^{i}*y(1)^{j}*z^{k}"));
    let poly = joined(term.boxed(), 0, " + ")
        .prop_map(|sum| format!("poly(0 {} {sum})", if sum.is_empty() { "" } else { "+" }))
        .boxed();
    let polys = joined(poly.clone(), 1, ", ");
    let vector = polys.clone().prop_map(|entries| format!("[{entries}]")).boxed();
    let int = (-i32::MAX..=i32::MAX).prop_map(|n| n.to_string()).boxed();
    let ints = joined(int.clone(), 1, ", ");
    let leaf = prop_oneof![
        int,
        "[ -!#-\\[\\]-~\né]{0,12}".prop_map(|text| format!("\"{text}\"")),
        (-3..4, 0..130).prop_map(|(base, exponent)| format!("bigint({base})^{exponent}")),
        ints.clone().prop_map(|entries| format!("intvec({entries})")),
        ints.prop_map(|entries| format!("intmat(intvec({entries}), 2, 3)")),
        select(numbers).prop_map(|number| format!("number({number})")),
        poly,
        vector.clone(),
        polys.clone().prop_map(|generators| format!("ideal({generators})")),
        polys.prop_map(|entries| format!("matrix(ideal({entries}), 2, 2)")),
        joined(vector, 1, ", ").prop_map(|generators| format!("module({generators})")),
        Just("elsewhere".to_owned()),
    ];
    leaf.prop_recursive(3, 12, 4, |inner| joined(inner, 0, ", ").prop_map(|items| format!("list({items})"))).boxed()
}

#[test]
fn values_come_back_as_they_were() {
    let mut runner = TestRunner::deterministic();
    // The worker's own text shows a fault on the way there that the way back would undo.
    let mut script = "option(noredefine); ring elsewhere = 3, (u, v), lp; int i;
        proc same(def a) { return(a); } proc leading(poly f) { return(string(leadexp(f), size(f), lead(f) == f[1])); }"
        .to_owned();
    let mut cases = 0;
    for (field, completion, numbers) in FIELDS {
        for ordering in ORDERINGS {
            let values = (0..4).map(|_| format!("list({})", value(numbers).new_tree(&mut runner).unwrap().current()));
            let quotient = if cases % 5 == 0 && ordering.contains('p') && !ordering.contains('a') {
                "qring Q = std(z3 - x);"
            } else {
                ""
            };
            script += &format!(
                "ring R = {field}, (x, y(1), z), {ordering}; {completion} {quotient}
                list sent = {}, list((x + y(1) + z + 1)^2);
                list back = flowWaitAll(list(\"same\", \"same\", \"same\", \"same\", \"leading\"), sent);
                for (i = 1; i <= 4; i++) {{ if (print(back[i], \"%;\") != print(sent[i][1], \"%;\")
                    || typeof(back[i]) != typeof(sent[i][1])) {{ basering; sent[i][1]; back[i]; }} }}
                back[5] == leading(sent[5][1]); kill sent, back;\n",
                values.collect::<Vec<_>>().join(", ")
            );
            cases += 1;
        }
    }
    let printed = session(&script);
    let faults: Vec<&str> = printed.lines().filter(|line| *line != "1").take(60).collect();
    assert!(faults.is_empty() && printed.lines().count() == cases, "{}", faults.join("\n"));
}
