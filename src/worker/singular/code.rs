//! A look at Singular's source text.

use std::collections::BTreeSet;

#[derive(Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Word(&'a str),
    /// What stands between the quotes.
    Text(&'a str),
    Symbol(char),
    UnclosedText,
}

/// The tokens of Singular source, without its comments.
pub fn tokens(mut source: &str) -> impl Iterator<Item = Token<'_>> {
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
        source = &source[length..];
        Some(token)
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

/// The words of a library, those in strings too, but for the names of its own procedures.
pub fn foreign_names(source: &str) -> BTreeSet<&str> {
    let (mut defined, mut used) = (BTreeSet::new(), BTreeSet::new());
    let mut follows_proc = false;
    for token in tokens(source) {
        match token {
            Token::Word(name) if follows_proc => _ = defined.insert(name),
            Token::Word(text) | Token::Text(text) => used.extend(text.split(|c| !is_letter(c))),
            _ => {}
        }
        follows_proc = token == Token::Word("proc");
    }
    &used - &defined
}

fn is_letter(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_@'".contains(c)
}
