//! The nets of examples/nets give what plain Singular computes.

use crate::common::{checkout, stderr};
use crate::{Project, Tokens, assert_mentions, tokens};

fn example(name: &str) -> String {
    checkout("examples/nets").join(name).display().to_string()
}

/// Runs an example on ideals, each given by a script.
fn run(net: &str, scripts: &[&str]) -> (Project, Tokens) {
    let (mut project, mut arguments) = (Project::new(""), vec!["--out".into(), "out".into()]);
    for (index, script) in scripts.iter().enumerate() {
        project = project.with(&format!("{index}.sing"), script);
        arguments.push(format!("ideal=@{index}.sing"));
    }
    let output = project.start(&example(net), &arguments.iter().map(String::as_str).collect::<Vec<_>>());
    assert!(!stderr(&output).contains("warning"), "{}", stderr(&output));
    let tokens = tokens(&output);
    (project, tokens)
}

fn script(name: &str) -> String {
    std::fs::read_to_string(example(&format!("ideals/{name}.sing"))).unwrap()
}

const SAME: &str = "proc same(ideal a, ideal b) { return(size(reduce(a, std(b))) + size(reduce(b, std(a))) == 0); }";

#[test]
fn each_decomposition_intersects_to_its_own_input() {
    let (project, tokens) =
        run("decompose.xpnet", &[&script("axes"), &script("double_line"), &script("twisted_cubic")]);
    assert_eq!(tokens["decomposition"].len(), 3);
    let check = |k: usize| {
        project.singular(&format!(
            r#"{SAME} def input = read("ssi:r out/decomposition-{}.ssi"); list parts = read("ssi:r out/decomposition-{}.ssi");
            ideal all = 1; for (int i = 1; i <= size(parts); i++) {{ all = intersect(all, parts[i][1]); }}
            print(string(size(parts), " ", same(all, input)));"#,
            2 * k + 1,
            2 * k + 2
        ))
    };
    let mut found: Vec<_> = (0..3).map(check).collect();
    found.sort();
    assert_eq!(found, ["1 1", "2 1", "3 1"]);
}

#[test]
fn the_race_has_one_winner_with_a_groebner_basis() {
    // fglm fails on the curve.
    for input in [script("quadrics"), script("twisted_cubic").replace("dp", "lp")] {
        let (project, tokens) = run("race.xpnet", &[&input]);
        assert_eq!((tokens["winner"].len(), tokens["basis"].len()), (1, 1));
        let check = r#"ideal G = read("ssi:r out/basis-1.ssi"); same(G, I) && same(lead(G), lead(std(I)));"#;
        assert_eq!(project.singular(&format!("{SAME} {input} {check}")), "1");
    }
}

#[test]
fn the_tree_intersects_any_number_of_ideals() {
    for count in [1, 2, 7] {
        let points: Vec<_> =
            (1..=count).map(|k| format!("ring r = 0, (x, y), dp; ideal I = x - {k}, y - {k}^2;")).collect();
        let (project, tokens) = run("intersect.xpnet", &points.iter().map(String::as_str).collect::<Vec<_>>());
        assert_eq!(tokens["intersection"].len(), 1);
        let check = format!(
            r#"{SAME} ring r = 0, (x, y), dp; poly f = 1; for (int k = 1; k <= {count}; k++) {{ f = f * (x - k); }}
            same(read("ssi:r out/intersection-1.ssi"), ideal(f, y - x2));"#
        );
        assert_eq!(project.singular(&check), "1");
    }
}

#[test]
fn the_modular_basis_is_the_reduced_basis_over_the_rationals() {
    // The first two primes of the net are unlucky for this ideal: modulo them it is the unit ideal.
    let unlucky =
        "ring r = 0, (x, y), dp; number n = number(prime(536870909)) * prime(536870609); ideal I = n * x - 1, y2 - x;";
    let (zero, unit) = ("ring r = 0, x, dp; ideal I;", "ring r = 0, (x, y), wp(2, 3); ideal I = x, xy - 1/2;");
    for input in [&script("quadrics"), unlucky, zero, unit] {
        let (project, _) = run("modular.xpnet", &[input]);
        let check = r#"ideal G = read("ssi:r out/basis-1.ssi"); option(redSB); option(redTail); ideal H = simplify(std(I), 1);
            ideal both = G, H; size(G) == size(H) && size(simplify(both, 2 + 4)) == size(H);"#;
        assert_eq!(project.singular(&format!("{input} {check}")), "1", "{input}");
    }
}

#[test]
fn the_modular_net_refuses_other_fields() {
    let project = Project::new("").with("p.sing", "ring r = 7, x, dp; ideal I = x;");
    assert_mentions(&stderr(&project.start(&example("modular.xpnet"), &["ideal=@p.sing"])), &["homogenize", "over Q"]);
}
