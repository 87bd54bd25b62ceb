//! Recognises a script that only declares a ring and polynomials in it.
//!
//! Such a script can leave no trace and can wait for nothing, so a warm worker may run it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::lexer::{Kind, Lexed};
use super::names::{Class, Names, statement};
use super::polynomial::stray_token;
use crate::smooth::choose::{Contents, Object};

/// What the script declares, and the number of its tokens before a final `quit`; `None` if it does anything else.
pub fn declarations(script: &Lexed, names: &Names) -> Option<(Contents, usize)> {
    let mut end = script.tokens.len();
    end -= usize::from(matches!(script.word(end.checked_sub(1)?), "quit" | "exit" | "$"));
    let mut first = 0;
    let mut statements = std::iter::from_fn(|| {
        first = (first..end).find(|index| script.word(*index) != ";")?;
        let tokens = first..(first..end).find(|index| script.word(*index) == ";").unwrap_or(end);
        first = tokens.end;
        Some(tokens)
    });
    let mut contents = ring(script, statements.next()?, names)?;
    for tokens in statements {
        let (keyword, name) = (script.word(tokens.start), script.word(tokens.start + 1));
        let value = match keyword {
            "minpoly" if name == "=" && contents.objects.is_empty() => tokens.start + 2,
            "ideal" | "poly" | "number"
                if script.word(tokens.start + 2) == "=" && names.class(name) == Some(Class::Exact) =>
            {
                contents.objects.push(Object::named(name, keyword));
                tokens.start + 3
            }
            _ => return None,
        };
        if stray_token(script, value..tokens.end, names).is_some() {
            return None;
        }
    }
    let mut declared = FxHashSet::from_iter([&contents.name]);
    let distinct = contents.objects.iter().all(|object| declared.insert(&object.name));
    distinct.then_some((contents, end))
}

/// A declaration that Singular will not amend with a mere warning, as it does a characteristic that is not prime
/// and a name that occurs twice.
fn ring(script: &Lexed, tokens: Range<usize>, names: &Names) -> Option<Contents> {
    let first = tokens.start + 3;
    if script.word(tokens.start) != "ring" || script.word(first - 1) != "=" {
        return None;
    }
    let characteristic = script.word(first + usize::from(script.word(first) == "(")).parse().ok()?;
    let mut contents = Contents { name: script.word(tokens.start + 1).into(), current: true, ..Contents::default() };
    let mut seen = FxHashSet::default();
    for index in first..tokens.end {
        let word = script.word(index);
        match script.tokens[index].kind {
            Kind::Integer => {}
            Kind::Symbol if matches!(word, "(" | ")" | "," | "..") => {}
            Kind::Name if names.class(word) == Some(Class::Variable) => {
                let indices = statement(script, index + 1)
                    .take_while(|(next, depth)| *depth > 0 || matches!(script.word(*next), "(" | ")"));
                let variable = script.span(index, index + 1 + indices.count());
                let ranged = variable.contains("..");
                let repeated = contents.variables.iter().any(|stem| stem == word);
                if !seen.insert(variable.replace([' ', '\n'], ""))
                    || repeated && (ranged || seen.contains(&format!("{word}..")))
                {
                    return None;
                }
                seen.extend(ranged.then(|| format!("{word}..")));
                contents.variables.extend((!repeated).then(|| word.to_owned()));
            }
            Kind::Name if matches!(word, "dp" | "Dp" | "lp" | "wp" | "Wp" | "c" | "C") => {}
            _ => return None,
        }
    }
    (characteristic == 0 || is_prime(characteristic)).then_some(contents)
}

fn is_prime(n: i32) -> bool {
    n > 1 && (2..=n.isqrt()).all(|divisor| n % divisor != 0)
}
