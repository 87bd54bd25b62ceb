//! The procedure that a `<code>` body stands for, and a look at Singular's source text.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::PathBuf;

use super::signature::Signature;
use super::{error, is_identifier};
use crate::net::{Failure, Module};

#[derive(Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Word(&'a str),
    /// What stands between the quotes.
    Text(&'a str),
    Symbol(char),
    UnclosedText,
}

/// The tokens of Singular source, without its comments.
pub fn tokens(source: &str) -> impl Iterator<Item = Token<'_>> {
    located_tokens(source).map(|(_, token)| token)
}

/// Each token with the offset at which it begins.
fn located_tokens(mut source: &str) -> impl Iterator<Item = (usize, Token<'_>)> {
    let whole = source.len();
    let is_letter = |c: char| c.is_ascii_alphanumeric() || "_@'".contains(c);
    std::iter::from_fn(move || {
        loop {
            source = source.trim_start();
            let Some((_, end)) = [("//", "\n"), ("/*", "*/")].into_iter().find(|(start, _)| source.starts_with(start))
            else {
                break;
            };
            source = source.split_once(end).map_or("", |(_, rest)| rest);
        }
        let first = source.chars().next()?;
        let (token, length) = if first == '"' {
            let mut escaped = false;
            let closing = source[1..].find(|c| {
                let closes = c == '"' && !escaped;
                escaped = c == '\\' && !escaped;
                closes
            });
            closing.map_or((Token::UnclosedText, source.len()), |end| (Token::Text(&source[1..=end]), end + 2))
        } else if first == '$' {
            (Token::Word(&source[..1]), 1)
        } else if is_letter(first) {
            let length = source.find(|c| !is_letter(c)).unwrap_or(source.len());
            (Token::Word(&source[..length]), length)
        } else {
            (Token::Symbol(first), first.len_utf8())
        };
        let start = whole - source.len();
        source = &source[length..];
        Some((start, token))
    })
}

pub fn mentions(source: &str, words: &[&str]) -> bool {
    tokens(source).any(|token| matches!(token, Token::Word(word) | Token::Text(word) if words.contains(&word)))
}

/// The libraries that `source` names in `LIB` statements.
pub fn libraries(source: &str) -> Vec<&str> {
    let mut tokens = tokens(source);
    let mut names = Vec::new();
    while tokens.any(|token| token == Token::Word("LIB")) {
        if let Some(Token::Text(name)) = tokens.find(|token| *token != Token::Symbol('(')) {
            names.push(name);
        }
    }
    names
}

/// Where Singular looks for a library before its own folders.
pub fn user_folders() -> Vec<PathBuf> {
    let path = std::env::var_os("SINGULARPATH").unwrap_or_default();
    [".".into()].into_iter().chain(std::env::split_paths(&path)).collect()
}

/// The words that a library uses as procedures, and does not define.
pub fn foreign_names(source: &str) -> Vec<&str> {
    let tokens: Vec<_> = tokens(source).collect();
    let (mut defined, mut called) = (BTreeSet::new(), BTreeSet::new());
    for pair in tokens.windows(2) {
        match *pair {
            [Token::Word("proc"), Token::Word(name)] => drop(defined.insert(name)),
            [Token::Word(name), Token::Symbol('(')] => drop(called.insert(name)),
            _ => {}
        }
    }
    called.difference(&defined).copied().collect()
}

/// Singular would look for the end of an open brace or quote in the code of whoever called.
fn check_closed(source: &str) -> Result<(), &'static str> {
    let mut depth = 0_usize;
    for token in tokens(source) {
        match token {
            Token::Symbol('{') => depth += 1,
            Token::Symbol('}') => depth = depth.checked_sub(1).ok_or("a } without its {")?,
            Token::UnclosedText => return Err("an unclosed quote"),
            _ => {}
        }
    }
    if depth == 0 { Ok(()) } else { Err("an unclosed brace") }
}

/// The body of the procedure for `code`. Its parameters are the arguments; if it ends without a `return`,
/// its results are the variables named as the output ports.
pub(super) fn body(module: &Module, code: &str) -> Result<String, Failure> {
    check_closed(code).map_err(|fault| error(format!("the <code> has {fault}")))?;
    let signature = Signature::of(module);
    let mut body = String::new();
    for name in signature.arguments.iter().map(|&input| &module.inputs[input].name) {
        if !is_identifier(name) {
            return Err(error(format!("the port `{name}` cannot be a variable of the <code>: rename it")));
        }
        let _ = write!(body, "parameter def {name}; ");
    }
    let results: Vec<&str> = signature.results.iter().map(|&output| module.outputs[output].name.as_str()).collect();
    let is_argument = |name: &str| signature.arguments.iter().any(|&input| module.inputs[input].name == name);
    let is_variable = |name: &str| is_argument(name) || (is_identifier(name) && assigns(code, name));
    let assigned: Vec<&str> = results.iter().copied().take_while(|name| is_variable(name)).collect();
    for name in results.iter().filter(|name| is_variable(name) && !is_argument(name) && !declares(code, name)) {
        let _ = write!(body, "def {name}; ");
    }
    let (first, others) = results.split_at(usize::from(module.result.is_some()).min(results.len()));
    let completes = others.iter().all(|name| is_variable(name)) && others.iter().any(|name| changes(code, name));
    let code = if completes { with_returns_completed(code, first.len(), &others.join(", ")) } else { code.into() };
    let _ = write!(body, "{code}\n;return({});", assigned.join(", "));
    Ok(body)
}

/// `code`, with `others` added to each of its own `return`s that gives `count` values, which is 0 or 1.
fn with_returns_completed(code: &str, count: usize, others: &str) -> String {
    let (mut completed, mut copied) = (String::new(), 0);
    let mut tokens = located_tokens(code);
    let skip_group = |tokens: &mut dyn Iterator<Item = (usize, Token)>, open: &str, close: &str| {
        let (mut depth, mut values) = (0, 0);
        for (at, token) in tokens {
            values = values.max(usize::from(depth > 0 && token != Token::Symbol(')')));
            match token {
                Token::Symbol(symbol) if open.contains(symbol) => depth += 1,
                Token::Symbol(symbol) if close.contains(symbol) && depth == 1 => return Some((at, values)),
                Token::Symbol(symbol) if close.contains(symbol) => depth -= 1,
                Token::Symbol(',') if depth == 1 => values += 1,
                Token::Symbol(';') if depth == 0 => break,
                _ => {}
            }
        }
        None
    };
    while let Some((_, token)) = tokens.next() {
        match token {
            Token::Word("proc") => drop(skip_group(&mut tokens, "{", "}")),
            Token::Word("return") => {
                if let Some((end, _)) = skip_group(&mut tokens, "([", ")]").filter(|group| group.1 == count) {
                    completed.extend([&code[copied..end], if count == 0 { "" } else { ", " }, others]);
                    copied = end;
                }
            }
            _ => {}
        }
    }
    completed + &code[copied..]
}

/// Whether `name` appears in `code` after a token that passes `before` and before one that passes `after`.
fn appears(code: &str, name: &str, before: impl Fn(&Token) -> bool, after: impl Fn(&Token) -> bool) -> bool {
    let tokens: Vec<_> = [Token::Symbol(';')].into_iter().chain(tokens(code)).chain([Token::Symbol(';')]).collect();
    tokens.windows(3).any(|three| three[1] == Token::Word(name) && before(&three[0]) && after(&three[2]))
}

fn declares(code: &str, name: &str) -> bool {
    appears(code, name, |token| matches!(token, Token::Word(_)), |_| true)
}

/// Whether a statement begins with `name`, or declares it.
fn changes(code: &str, name: &str) -> bool {
    let begins = |token: &Token| matches!(token, Token::Symbol(';' | '{' | '}') | Token::Word(_));
    appears(code, name, begins, |_| true)
}

fn assigns(code: &str, name: &str) -> bool {
    declares(code, name) || appears(code, name, |_| true, |token| matches!(token, Token::Symbol('=' | ',')))
}
