//! Cuts a script into the tokens that Singular's scanner will see.

use crate::smooth::limits::MAX_NESTING;
use crate::smooth::refusal::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Integer,
    /// What else begins with a digit: `1/2`, `3x2y` and `0.5` are one token each.
    Term,
    Name,
    String,
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    pub line: u32,
}

/// A script whose brackets and quotes are all closed.
#[derive(Debug, Default)]
pub struct Lexed {
    /// The script with the same lines, but without comments and with ASCII for typographic signs.
    pub text: String,
    pub tokens: Vec<Token>,
}

impl Lexed {
    /// The text of a token, or nothing past the end.
    pub fn word(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| &self.text[token.start as usize..token.end as usize])
    }

    pub fn kind(&self, index: usize) -> Option<Kind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    /// The text of the tokens `first..end`.
    pub fn span(&self, first: usize, end: usize) -> &str {
        &self.text[self.tokens[first].start as usize..self.tokens[end - 1].end as usize]
    }

    /// Whether a statement begins at this token.
    pub fn begins_statement(&self, index: usize) -> bool {
        index == 0 || matches!(self.word(index - 1), ";" | "{" | "}")
    }
}

/// The tokens up to the end, or up to a `quit`, `exit` or `$` that is certain to be reached.
pub fn lex(source: &str) -> Result<Lexed, Refusal> {
    let mut lexer = Lexer { rest: source, line: 1, open: Vec::new(), lexed: Lexed::default() };
    while let Some(c) = lexer.rest.chars().next() {
        lexer.step(c)?;
        let last = lexer.lexed.tokens.len().wrapping_sub(1);
        if lexer.open.is_empty() && matches!(lexer.lexed.word(last), "quit" | "exit" | "$") {
            lexer.rest = "";
        }
    }
    match lexer.open.first() {
        Some((bracket, line)) => Err(Refusal::at(*line, format!("unclosed {}", describe(*bracket)))),
        None => Ok(lexer.lexed),
    }
}

struct Lexer<'a> {
    rest: &'a str,
    line: u32,
    open: Vec<(char, u32)>,
    lexed: Lexed,
}

impl Lexer<'_> {
    fn step(&mut self, c: char) -> Result<(), Refusal> {
        let rest = self.rest;
        match c {
            '/' | '#' if rest.starts_with("//") || rest.starts_with("#!") => {
                self.skip(rest.find('\n').unwrap_or(rest.len()));
            }
            '/' if rest.starts_with("/*") => {
                let length = rest[2..].find("*/").ok_or_else(|| Refusal::at(self.line, "unclosed comment `/*`"))?;
                self.skip(length + 4);
            }
            '"' => {
                let length = string_length(rest).ok_or_else(|| Refusal::at(self.line, "unclosed quote `\"`"))?;
                self.take(Kind::String, length);
            }
            '0'..='9' => {
                let length = term_length(rest.as_bytes());
                let integer = rest[..length].bytes().all(|byte| byte.is_ascii_digit());
                self.take(if integer { Kind::Integer } else { Kind::Term }, length);
            }
            'a'..='z' | 'A'..='Z' | '@' | '\'' | '_' | '#' => {
                let tail = run(&rest.as_bytes()[1..], |byte| is_alphanumeric(byte) || byte == b'_');
                self.take(Kind::Name, 1 + tail);
            }
            _ if is_blank(c) => self.skip(c.len_utf8()),
            _ if c.is_ascii_punctuation() => {
                self.match_brackets(c)?;
                let double = ["**", "++", "--", "..", "::", "->", "==", "<=", ">=", "!=", "<>", "&&", "||"];
                self.take(Kind::Symbol, if double.iter().any(|symbol| rest.starts_with(symbol)) { 2 } else { 1 });
            }
            _ => {
                let symbol = typographic(c).ok_or_else(|| Refusal::at(self.line, foreign_character(c)))?;
                // The blanks keep two pasted minus signs from becoming `--`.
                self.lexed.text.push(' ');
                self.push(Kind::Symbol, symbol);
                self.skip(c.len_utf8());
            }
        }
        Ok(())
    }

    fn match_brackets(&mut self, c: char) -> Result<(), Refusal> {
        let opener = match c {
            '(' | '[' | '{' if self.open.len() == MAX_NESTING => return Err(too_deep(self.line)),
            '(' | '[' | '{' => {
                self.open.push((c, self.line));
                return Ok(());
            }
            ')' => '(',
            ']' => '[',
            '}' => '{',
            _ => return Ok(()),
        };
        match self.open.pop() {
            Some((bracket, _)) if bracket == opener => Ok(()),
            Some((bracket, line)) => Err(Refusal::at(line, format!("unclosed {}", describe(bracket)))),
            None => Err(Refusal::at(self.line, format!("`{c}` closes no {}", describe(opener)))),
        }
    }

    fn take(&mut self, kind: Kind, length: usize) {
        let (word, rest) = self.rest.split_at(length);
        self.push(kind, word);
        self.line += line_breaks(word);
        self.rest = rest;
    }

    fn push(&mut self, kind: Kind, word: &str) {
        let start = self.lexed.text.len() as u32;
        self.lexed.text.push_str(word);
        self.lexed.tokens.push(Token { kind, start, end: self.lexed.text.len() as u32, line: self.line });
    }

    fn skip(&mut self, length: usize) {
        let (skipped, rest) = self.rest.split_at(length);
        match line_breaks(skipped) {
            0 => self.lexed.text.push(' '),
            breaks => {
                self.lexed.text.extend(std::iter::repeat_n('\n', breaks as usize));
                self.line += breaks;
            }
        }
        self.rest = rest;
    }
}

pub fn too_deep(line: u32) -> Refusal {
    Refusal::at(line, format!("nested more deeply than the limit of {MAX_NESTING} levels"))
}

fn line_breaks(text: &str) -> u32 {
    text.bytes().filter(|byte| *byte == b'\n').count() as u32
}

fn describe(bracket: char) -> &'static str {
    match bracket {
        '(' => "parenthesis `(`",
        '[' => "bracket `[`",
        _ => "brace `{`",
    }
}

fn is_alphanumeric(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'@' || byte == b'\''
}

fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{1a}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}')
}

fn run(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    bytes.iter().take_while(|byte| belongs(**byte)).count()
}

fn term_length(bytes: &[u8]) -> usize {
    let mut length = run(bytes, |byte| byte.is_ascii_digit());
    if let [b'/' | b'.', b'0'..=b'9', ..] = bytes[length..] {
        length += 1;
    }
    length + run(&bytes[length..], is_alphanumeric)
}

fn string_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(index + 1),
            b'\\' => _ = bytes.next(),
            _ => {}
        }
    }
    None
}

/// The sign that a character pasted from a paper stands for.
fn typographic(c: char) -> Option<&'static str> {
    match c {
        '\u{2212}' | '\u{2010}'..='\u{2015}' | '\u{fe63}' | '\u{ff0d}' => Some("-"),
        '\u{b7}' | '\u{d7}' | '\u{2217}' | '\u{22c5}' => Some("*"),
        '\u{2c6}' => Some("^"),
        _ => None,
    }
}

fn foreign_character(c: char) -> String {
    match c {
        _ if c.is_control() => "this is neither a Singular script nor an ssi file: it holds binary data".into(),
        '²' | '³' | '¹' | '⁰'..='⁹' => {
            format!("Singular does not know the character `{c}`; write powers as x^2")
        }
        '“' | '”' | '„' => format!("Singular does not know the quote `{c}`; write \""),
        _ => format!("Singular does not know the character `{c}` (U+{:04X})", u32::from(c)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(source: &str) -> Vec<String> {
        let lexed = lex(source).unwrap();
        (0..lexed.tokens.len()).map(|index| lexed.word(index).to_owned()).collect()
    }

    #[test]
    fn fractions_and_short_terms_are_single_tokens() {
        assert_eq!(words("1/2x3y^2-1 / 2*x(1..3)").join(" "), "1/2x3y ^ 2 - 1 / 2 * x ( 1 .. 3 )");
    }

    #[test]
    fn brackets_in_strings_and_comments_do_not_count() {
        assert_eq!(words("\"{ \\\" (\" // [\n /* } \" */ x"), ["\"{ \\\" (\"", "x"]);
    }

    #[test]
    fn comments_leave_the_lines_where_they_were() {
        let lexed = lex("a /* é\n\n */ b // c\nd").unwrap();
        assert_eq!(lexed.tokens.iter().map(|token| token.line).collect::<Vec<_>>(), [1, 3, 4]);
        assert_eq!(lexed.text.lines().count(), 4);
    }

    #[test]
    fn what_follows_a_final_quit_is_not_read() {
        assert_eq!(words("x; quit; } \" notes"), ["x", ";", "quit"]);
        assert_eq!(words("{ quit; } x").len(), 5);
    }
}
