//! A verdict's proof as one script for plain Singular: the claim, the data, and a checker that trusts neither.

mod proof;

use super::answer::{Answer, rename};
use crate::bundled::Libraries;

/// The certificate, or `None` if the answer lacks its claim or a part of its evidence.
pub fn script(answer: &Answer, projective: bool) -> Option<String> {
    let claim = answer.claim.as_ref()?;
    let checker = Libraries::get("certificate_checker.sing")?;
    let checker = String::from_utf8_lossy(&checker.data);
    let free = |name: &str| free_name(name, answer);
    let [ring, ideal, open, verdict, dimension, is_projective, description, working, data, neutral, result] =
        ["R", "I", "q", "claim", "dimension", "projective", "description", "S", "proof", "neutral", "result"].map(free);

    let mut variables = answer.variables.clone();
    let mut weights: Vec<String> = answer.weights.iter().map(i64::to_string).collect();
    let mut extension = String::new();
    if !projective {
        let infinity = free("h");
        extension = format!("{description}[2] = {description}[2] + list(\"{infinity}\");\n");
        variables.push(infinity);
        weights = vec!["1".to_owned(); variables.len()];
    }
    let steps = proof::steps(&answer.proof)?;
    let proof = if answer.smooth { proof::layers(&steps)? } else { proof::witness(&steps)? };
    let proof = rename(&proof, &variables, &answer.parameters);

    let said = if answer.smooth { "smooth" } else { "singular" };
    let space = match (projective, answer.is_weighted()) {
        (false, _) => "the affine scheme V(I) in D(q)",
        (true, false) => "the projective scheme V(I) in D(q)",
        (true, true) => "the cone V(I) in D(q), without its origin,",
    };
    Some(format!(
        "// A proof that {space} is {said}. Run it with: Singular -q FILE
// The last line printed is \"verified: {said}\", or \"rejected:\" and the reason.

// 1. The claim.
ring {ring} = {declaration}
ideal {ideal} = {equations};
poly {open} = {q};
int {is_projective} = {flag};
string {verdict} = \"{said}\";
int {dimension} = {d};
// The same ring, ordered by the weights of the variables.
list {description} = ringlist({ring});
{extension}{description}[3] = list(list(\"wp\", intvec({weights})), list(\"C\", 0));
def {working} = ring({description});
setring {working};

// 2. The data: one list of numbers and polynomials.
list {data} = {proof};

// 3. The checker. Its procedures are defined in another ring, so that no variable's name is in their way.
ring {neutral} = 2, @z, dp;

{checker}
// An error ends the check before it returns, and so leaves this result.
setring {working};
string {result} = \"rejected: a step ended with an error\";
{result} = check(fetch({ring}, {ideal}), fetch({ring}, {open}), {is_projective}, {verdict}, {dimension}, {data});
print({result});
quit;
",
        declaration = claim.ring,
        equations = claim.equations,
        q = claim.open,
        flag = u8::from(projective),
        d = answer.dimension,
        weights = weights.join(", "),
    ))
}

/// `name`, lengthened until it is no variable or parameter, nor the stem of an indexed one.
fn free_name(name: &str, answer: &Answer) -> String {
    let taken =
        |name: &str| answer.variables.iter().chain(&answer.parameters).any(|used| used.split('(').next() == Some(name));
    let mut name = name.to_owned();
    while taken(&name) {
        name.push('_');
    }
    name
}
