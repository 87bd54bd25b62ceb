//! Text that must be a polynomial and nothing else.

use std::ops::Range;

use super::guard::guard;
use super::lexer::{Kind, Lexed, lex};
use super::names::{Class, Names};
use crate::smooth::choose::Contents;
use crate::smooth::refusal::excerpt;

/// `text` for Singular, if it is a polynomial in the variables and `poly`s of `ring`; else what is wrong with it.
pub fn polynomial(text: &str, ring: &Contents) -> Result<String, String> {
    let lexed = lex(text).map_err(|refusal| refusal.cause)?;
    let mut names = Names::default();
    let polys = ring.objects.iter().filter(|object| object.kind == "poly" || object.kind == "number");
    for name in ring.variables.iter().chain(polys.map(|object| &object.name)) {
        names.declare(name.split('(').next().unwrap_or(name), Class::Variable);
    }
    let all = 0..lexed.tokens.len();
    if let Some(index) = stray_token(&lexed, all.clone(), &names) {
        return Err(format!("`{}` is neither a variable nor a poly of the input", excerpt(lexed.word(index))));
    }
    if !is_expression(&lexed) {
        return Err("it is not a polynomial, such as x*(y - 1)".into());
    }
    let guarded = guard(&lexed, &names, 0).map_err(|refusal| refusal.cause)?;
    match guarded.sites.first() {
        Some(site) => Err(format!("the exponent in `{}` must be a small number", site.expression)),
        None => Ok(lexed.text),
    }
}

/// The first token that could do anything but arithmetic on the names that are declared.
pub(super) fn stray_token(script: &Lexed, mut tokens: Range<usize>, names: &Names) -> Option<usize> {
    tokens.find(|&index| {
        let word = script.word(index);
        let harmless = match script.tokens[index].kind {
            Kind::Integer => true,
            Kind::Symbol => matches!(word, "+" | "-" | "*" | "/" | "^" | "**" | "(" | ")" | ","),
            Kind::Term | Kind::Name => match (names.class(word), script.word(index + 1)) {
                (Some(Class::Variable), _) => true,
                (Some(Class::Exact), next) => next != "(",
                (None, "(") => matches!(word, "ideal" | "poly" | "number" | "var" | "par"),
                (None, _) => names.is_term(word),
                _ => false,
            },
            Kind::String => false,
        };
        !harmless
    })
}

/// Whether operands and operators alternate, with commas only among indices.
fn is_expression(script: &Lexed) -> bool {
    let mut after_operand = false;
    let mut indexing = Vec::new();
    for index in 0..script.tokens.len() {
        let (fits, operand) = match script.word(index) {
            "(" => {
                indexing.push(after_operand);
                (!after_operand || script.kind(index - 1) == Some(Kind::Name) || script.word(index - 1) == ")", false)
            }
            ")" => (after_operand && indexing.pop().is_some(), true),
            "," => (after_operand && indexing.last() == Some(&true), false),
            "-" => (true, false),
            "+" | "*" | "/" | "^" | "**" => (after_operand, false),
            word => (!after_operand && word != "ideal", true),
        };
        if !fits {
            return false;
        }
        after_operand = operand;
    }
    after_operand
}
