//! What a script's names can stand for, as far as its declarations tell.
//!
//! Scopes and the order of statements are ignored: a name that is declared in two ways is simply unknown.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Lexed};
use crate::smooth::limits::MAX_NAMES;
use crate::smooth::refusal::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// A variable or parameter of a ring.
    Variable,
    Int,
    /// Anything that is not made of machine integers, such as a `poly`.
    Exact,
    Unknown,
}

#[derive(Debug, Default)]
pub struct Names(FxHashMap<String, Class>);

impl Names {
    pub fn class(&self, name: &str) -> Option<Class> {
        self.0.get(name).copied()
    }

    pub fn declare(&mut self, name: &str, class: Class) {
        match self.0.entry(name.to_owned()) {
            Entry::Vacant(entry) => _ = entry.insert(class),
            Entry::Occupied(mut entry) => {
                let merged = match (*entry.get(), class) {
                    (old, new) if old == new => old,
                    (Class::Variable, Class::Exact) | (Class::Exact, Class::Variable) => Class::Exact,
                    _ => Class::Unknown,
                };
                entry.insert(merged);
            }
        }
    }

    /// Whether all letters of `word` are variables, so that Singular reads it as a term in short notation.
    pub fn is_term(&self, word: &str) -> bool {
        let is_variable = |letter: char| self.class(letter.encode_utf8(&mut [0; 4])) == Some(Class::Variable);
        word.chars().all(|c| c.is_ascii_digit() || c == '/' || is_variable(c))
    }

    /// Takes note of all declarations in `script`.
    pub fn learn(&mut self, script: &Lexed) -> Result<(), Refusal> {
        for index in 0..script.tokens.len() {
            if script.kind(index) != Some(Kind::Name) || script.kind(index + 1) != Some(Kind::Name) {
                continue;
            }
            let keyword = script.word(index);
            let Some(class) = class_of_type(keyword) else { continue };
            self.declare(script.word(index + 1), class);
            match keyword {
                "ring" if script.word(index + 2) != "=" => ["x", "y", "z"].iter().for_each(|name| {
                    self.declare(name, Class::Variable);
                }),
                "ring" => ring_variables(script, index + 3).for_each(|name| self.declare(name, Class::Variable)),
                "proc" => self.learn_parameters(script, index + 2),
                _ if script.begins_statement(index) => self.learn_further_names(script, index + 2, class),
                _ => {}
            }
            if self.0.len() > MAX_NAMES {
                let cause =
                    format!("more than the limit of {MAX_NAMES} names are declared; list the generators in one ideal");
                return Err(Refusal::at(script.tokens[index].line, cause));
            }
        }
        Ok(())
    }

    /// The `b` and `c` of `int a, b(1..2), c;`.
    fn learn_further_names(&mut self, script: &Lexed, first: usize, class: Class) {
        for (index, depth) in statement(script, first).take_while(|(index, _)| script.word(*index) != "=") {
            if depth == 0 && script.word(index - 1) == "," {
                self.declare(script.word(index), class);
            }
        }
    }

    /// The parameters that a procedure takes without a type.
    fn learn_parameters(&mut self, script: &Lexed, first: usize) {
        for (index, _) in statement(script, first).take_while(|(index, depth)| *index == first || *depth > 0) {
            if matches!(script.word(index - 1), "(" | ",") && matches!(script.word(index + 1), "," | ")") {
                self.declare(script.word(index), Class::Unknown);
            }
        }
    }
}

fn class_of_type(keyword: &str) -> Option<Class> {
    match keyword {
        "int" => Some(Class::Int),
        "poly" | "number" | "bigint" | "ideal" | "matrix" | "module" | "vector" | "string" | "ring" | "qring" => {
            Some(Class::Exact)
        }
        "def" | "list" | "intvec" | "intmat" | "bigintmat" | "proc" | "map" | "resolution" | "link" | "package"
        | "cring" | "smatrix" => Some(Class::Unknown),
        _ => None,
    }
}

/// The tokens from `first` to the end of their statement or bracket, each with the number of brackets around it.
pub fn statement(script: &Lexed, first: usize) -> impl Iterator<Item = (usize, usize)> {
    (first..script.tokens.len()).scan(0usize, |depth, index| {
        let outside = *depth;
        match script.word(index) {
            ";" | "{" | "}" => return None,
            "(" | "[" => *depth += 1,
            ")" | "]" => *depth = depth.checked_sub(1)?,
            _ => {}
        }
        Some((index, outside.min(*depth)))
    })
}

/// The parameters and variables in `(0, a), (x, y(1..n)), dp` or `QQ[x, y]`, without their indices.
fn ring_variables(script: &Lexed, first: usize) -> impl Iterator<Item = &str> {
    let mut part = 0;
    statement(script, first).filter_map(move |(index, depth)| {
        part += usize::from(depth == 0 && script.word(index) == ",");
        let listed = match script.word(index - 1) {
            "," => depth <= 1 && (part == 1 || part == 0 && script.word(first) == "("),
            "(" => depth == 1 && part == 1 && script.word(index - 2) == ",",
            "[" => depth == 1 && part == 0 && matches!(script.word(index - 2), "QQ" | ")"),
            _ => false,
        };
        (listed && script.kind(index) == Some(Kind::Name)).then(|| script.word(index))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smooth::script::lexer::lex;

    #[test]
    fn declarations_tell_variables_from_integers() {
        let source = "int n, m; ring r = (p, a), (x(1..n, k), y), wp(w, 2); poly f; proc g(u, int v) { def f; }";
        let mut names = Names::default();
        names.learn(&lex(source).unwrap()).unwrap();
        let with = |class| {
            ["a", "f", "k", "m", "n", "p", "u", "v", "w", "x", "y"]
                .map(|n| if names.class(n) == class { n } else { "" })
                .concat()
        };
        assert_eq!(with(Some(Class::Variable)), "axy");
        assert_eq!(with(Some(Class::Int)), "mnv");
        assert_eq!(with(Some(Class::Unknown)), "fu");
        assert_eq!(with(None), "kpw");
    }
}
