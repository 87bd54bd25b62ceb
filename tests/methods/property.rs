//! Random varieties against an oracle. `SINGFLOW_CASES` and `SINGFLOW_CASE_SEED` make a longer or another run.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use crate::common::{plain_singular, write};
use crate::{METHODS, certified, decide_files, last_line};

const FIELDS: [(&str, &str); 13] = [
    ("2", ""),
    ("3", ""),
    ("0", ""),
    ("32003", ""),
    ("2", ""),
    ("3", ""),
    ("5", ""),
    ("2147483647", ""),
    ("(2,a)", "minpoly = a^2+a+1;"),
    ("(0,a)", "minpoly = a^2-2;"),
    ("(3,t)", ""),
    ("103", ""),
    ("(0,t)", ""),
];
const KINDS: usize = 7;
const PLANTED: usize = 6;

struct Case {
    stem: PathBuf,
    kind: usize,
    smooth: bool,
}

impl Case {
    fn files(&self) -> [PathBuf; 2] {
        ["-a.sing", "-b.sing"].map(|end| format!("{}{end}", self.stem.display()).into())
    }
}

fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

/// `shapes` are variables with an ordering.
fn generate(folder: &Path, shapes: &[&str], projective: bool, open: &str) -> Vec<Case> {
    let seed = setting("SINGFLOW_CASE_SEED", 1);
    let numbers = seed..seed + setting("SINGFLOW_CASES", 125).div_ceil(5);
    let mut script = [include_str!("oracle.sing"), include_str!("generate.sing")].concat();
    let stem = |number: usize| folder.join(number.to_string());
    for number in numbers.clone() {
        let (field, minpoly) = FIELDS[number % FIELDS.len()];
        // Coefficients with parameters grow quickly, above all in the oracle.
        let shape = if field.starts_with('(') { shapes[0] } else { shapes[number % shapes.len()] };
        let declaration = format!("ring R = {field}, {shape}; {minpoly}");
        let (path, kind, flag) = (stem(number), number % KINDS, u8::from(projective));
        let call = format!("writeCase(\"{}\", \"{declaration}\", {kind}, {flag}, {open});", path.display());
        writeln!(script, "{declaration} system(\"random\", {}); {call} kill R;", number * 7919).unwrap();
    }
    let printed = plain_singular(&script);
    let answers: Vec<bool> = printed.lines().filter_map(|line| line.strip_prefix("case ")).map(|a| a == "1").collect();
    assert!(answers.len() == numbers.len() && !printed.contains("   ?"), "the generator failed:\n{printed}");
    numbers.zip(answers).map(|(number, smooth)| Case { stem: stem(number), kind: number % KINDS, smooth }).collect()
}

fn agree_with_the_oracle(shapes: &[&str], projective: bool, open: &str) {
    let folder = tempfile::tempdir().unwrap();
    let cases = generate(folder.path(), shapes, projective, open);
    assert!(
        open != "1" || cases.iter().all(|case| case.kind != PLANTED || !case.smooth),
        "the oracle missed a planted point"
    );
    assert!(cases.iter().any(|case| case.smooth), "no case is smooth");
    let files: Vec<PathBuf> = cases.iter().flat_map(Case::files).collect();

    for (index, method) in METHODS.iter().enumerate() {
        let index = index + setting("SINGFLOW_CASE_SEED", 1);
        let (seed, workers, limit) = (index.to_string(), (1 + index % 2).to_string(), (index % 3).to_string());
        let mut options =
            vec!["--method", method, "--seed", &seed, "-j", &workers, "--codim-limit", &limit, "--open", open];
        options.extend(projective.then_some("--projective"));
        let answers = decide_files(&files, &options);
        let mut witnesses = include_str!("oracle.sing").to_owned();
        for (number, (file, answer)) in files.iter().zip(&answers).enumerate() {
            let script = std::fs::read_to_string(file).unwrap();
            assert_eq!(answer["smooth"], cases[number / 2].smooth, "{options:?} on {script} gave {answer}");
            // The oracle is quick on the sparse form only.
            if let (Some(ideal), 0) = (answer["witness"]["ideal"].as_array(), number % 2) {
                let ideal: Vec<&str> = ideal.iter().filter_map(|generator| generator.as_str()).collect();
                let (ideal, least) = (ideal.join(","), u8::from(projective));
                let holds = format!("dim(std(P + singularLocusIn(I, {open}))) == {least} && size(reduce(I, P)) == 0");
                writeln!(witnesses, "{script} ideal P = std(ideal({ideal})); if (!({holds})) {{ I; P; }} kill R;")
                    .unwrap();
            }
        }
        assert_eq!(plain_singular(&witnesses), "", "a witness of {method} is no singular point");

        for number in (index % 12..files.len()).step_by(12) {
            let (_, certificate) = certified(&std::fs::read_to_string(&files[number]).unwrap(), &options);
            let said = if cases[number / 2].smooth { "verified: smooth" } else { "verified: singular" };
            assert_eq!(last_line(&certificate), said, "{certificate}");
        }
    }
}

#[test]
fn affine_verdicts_and_witnesses_agree_with_the_oracle() {
    agree_with_the_oracle(&["(x,y), dp", "(x,y,z), dp", "(x,y,z), Dp"], false, "1");
}

#[test]
fn projective_verdicts_and_witnesses_agree_with_the_oracle() {
    agree_with_the_oracle(&["(x,y,z), dp", "(x,y,z,w), dp", "(x,y,z,w), dp", "(x,y,z,w,v), dp"], true, "1");
}

#[test]
fn weighted_verdicts_and_witnesses_agree_with_the_oracle() {
    agree_with_the_oracle(&["(x,y,z), wp(1,1,2)", "(x,y,z), wp(1,2,3)", "(x,y,z,w), wp(1,1,2,2)"], true, "1");
}

#[test]
fn an_affine_open_set_agrees_with_the_oracle() {
    agree_with_the_oracle(&["(x,y), dp", "(x,y,z), dp"], false, "x");
}

#[test]
fn a_projective_open_set_agrees_with_the_oracle() {
    agree_with_the_oracle(&["(x,y,z), dp", "(x,y,z,w), dp", "(x,y,z), wp(2,2,3)"], true, "x");
}

/// Dense del Pezzo surfaces in P⁵: too large for the oracle, and large enough for every step to run in the kernel.
#[test]
fn dense_varieties_are_smooth_until_a_node_is_planted() {
    let folder = tempfile::tempdir().unwrap();
    let mut files = Vec::new();
    for (number, p) in [101, 32003, 65521, 2147483647].into_iter().enumerate() {
        for planted in [0, 1] {
            // Four general points blown up in the plane; three on a line make a node. Then dense coordinates.
            let third = if planted == 1 { "s-t, u" } else { "s-u, t-u" };
            let script = format!(
                "system(\"random\", {number} + 1); ring P = {p}, (s,t,u), dp;
                 ideal points = intersect(ideal(s,t), ideal(s,u), ideal(t,u), ideal({third}));
                 ideal cubics = simplify(jet(intersect(points, maxideal(3)), 3), 2);
                 intmat lower = random(40, 6, 6); intmat upper = random(40, 6, 6); int i, j;
                 for (i = 1; i <= 6; i++) {{ for (j = i; j <= 6; j++) {{ lower[i, j] = i == j; upper[j, i] = i == j; }} }}
                 cubics = ideal(matrix(minbase(cubics)) * matrix(lower) * matrix(upper)); ideal zero;
                 ring R = {p}, (x(0..5)), dp; ideal I = preimage(P, cubics, zero);"
            );
            files.push(write(folder.path(), &format!("{p}-{planted}.sing"), script));
        }
    }
    for method in METHODS {
        for (number, answer) in decide_files(&files, &["--projective", "--method", method]).iter().enumerate() {
            assert_eq!((&answer["smooth"], &answer["dimension"]), (&(number % 2 == 0).into(), &2.into()), "{answer}");
            assert!(number % 2 == 0 || answer["witness"]["point"].is_array(), "the node is rational: {answer}");
        }
    }
}
