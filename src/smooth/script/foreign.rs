//! Recognises input that was written for another system.

use crate::smooth::refusal::Refusal;

const EXAMPLE: &str = "\n  ring R = 0, (x,y), dp;\n  ideal I = y^2 - x^3;";

pub fn no_ring() -> String {
    format!("no ring was defined; a script begins like this:{EXAMPLE}")
}

/// Replaces the refusal of a script by a plainer one, if the script is not Singular at all.
pub fn blame_language(source: &str, refusal: Refusal) -> Refusal {
    let declares_ring = |line: &str| line.split(';').any(|statement| statement.trim_start().starts_with("ring "));
    if refusal.included.is_some() || source.lines().any(declares_ring) {
        return refusal;
    }
    let found = (1..).zip(source.lines()).find_map(|(number, line)| Some((number, language(line)?)));
    match found {
        Some((line, language)) => Refusal::at(
            line,
            format!("this looks like {language}, but a Singular script is expected, such as{EXAMPLE}"),
        ),
        None => refusal,
    }
}

fn language(line: &str) -> Option<&'static str> {
    let line: String = line.split("//").next()?.split_whitespace().collect();
    let has = |signs: &[&str]| signs.iter().any(|sign| line.contains(sign));
    if has(&[":=", "ideal<"]) {
        Some("Magma")
    } else if has(&["polynomial_ring("]) {
        Some("Oscar")
    } else if has(&[".<", "PolynomialRing(", "AffineSpace(", "ProjectiveSpace(", ".ideal(", "['", "[\"", "=var("]) {
        Some("Sage")
    } else if has(&["=QQ[", "=ZZ[", "=ZZ/", "=(ZZ/", "=GF(", "=kk[", "needsPackage", "loadPackage"]) {
        Some("Macaulay2")
    } else {
        None
    }
}
