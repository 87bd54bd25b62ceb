//! The kernel against plain arithmetic and against Singular, on seeded random input.

mod arithmetic;
mod ideals;
mod verdicts;

use std::process::{Command, Stdio};
use std::sync::Arc;

use super::{Cone, Context, Exponent, Field, Limits, Poly, Ring};

/// An optimised build has time for many more cases.
const SCALE: usize = if cfg!(debug_assertions) { 1 } else { 25 };

const AMPLE: Limits = Limits { bytes: 1 << 30, work: u64::MAX };

fn context(p: u32, seed: usize) -> Context<'static> {
    Context::new(Field::new(p).unwrap(), AMPLE, seed as u64, &|| true)
}

/// What Singular printed for one case; see prelude.sing.
#[derive(Debug)]
struct Case {
    seed: usize,
    ring: Ring,
    lines: Vec<String>,
}

fn numbers(text: &str) -> Vec<i64> {
    text.split(',').map(|number| number.parse().unwrap_or_else(|_| panic!("Singular printed {text}"))).collect()
}

/// Runs the body of a procedure, which makes a ring current and prints a case, for `count` seeds.
fn cases(count: usize, body: &str) -> Vec<Case> {
    let script = format!(
        "{}\nproc oneCase(int seed) {{ {body} }}
         for (int run = 0; run < {count}; run++) {{ system(\"random\", 7919 * run + 1); oneCase(run); print(\"\"); }} quit;",
        include_str!("prelude.sing")
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script).unwrap();
    let mut singular = Command::new(std::env::var_os("SINGFLOW_SINGULAR").unwrap_or("Singular".into()));
    let output = singular.args(["-q", "-t", "--no-rc", "--no-warn"]).arg(file.path()).stdin(Stdio::null()).output();
    let text = String::from_utf8(output.expect("Singular starts").stdout).unwrap();
    assert!(!text.contains('?'), "{}", &text[text.find('?').unwrap()..]);
    let case = |(seed, text): (usize, &str)| {
        let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
        let ring = numbers(&lines.remove(0));
        let weights = ring[1..].iter().map(|&weight| weight as usize).collect();
        Case { seed, ring: Ring { field: Field::new(ring[0] as u32).unwrap(), weights }, lines }
    };
    let cases: Vec<_> = text.split_terminator("\n\n").enumerate().map(case).collect();
    assert_eq!(cases.len(), count);
    cases
}

impl Case {
    fn context(&self) -> Context<'static> {
        context(self.ring.field.prime(), self.seed)
    }

    fn numbers(&self, line: usize) -> Vec<i64> {
        numbers(&self.lines[line])
    }

    fn ideal(&self, line: usize) -> Arc<[Poly]> {
        let term = |text: &str| {
            let numbers = numbers(text);
            let monomial: Vec<_> = numbers[1..].iter().map(|&exponent| exponent as Exponent).collect();
            (numbers[0].rem_euclid(self.ring.field.prime().into()) as u32, monomial)
        };
        let poly = |text: &str| {
            let terms: Vec<_> = text.split_whitespace().map(term).collect();
            self.ring.poly(terms.iter().map(|(coefficient, monomial)| (*coefficient, &monomial[..]))).unwrap()
        };
        self.lines[line].split_terminator(';').map(poly).collect()
    }

    /// The cone of the first line.
    fn cone(&self) -> Cone {
        Cone::new(&self.context(), &self.ring, self.ideal(0)).unwrap()
    }
}
