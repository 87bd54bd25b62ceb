//! Guards as a reader would write them.

/// The characters in a line of a guard, and the lines shown of it.
const LINE: usize = 30;
const LINES: usize = 5;

/// An expression in the usual notation: `(${x} :le: 3L)` becomes `x ≤ 3L`. Strings are left alone.
pub fn plain(expression: &str) -> String {
    const SIGNS: [(&str, &str); 9] = [
        (":lt:", "<"),
        (":le:", "≤"),
        (":gt:", ">"),
        (":ge:", "≥"),
        (":eq:", "="),
        (":ne:", "≠"),
        (":and:", "&&"),
        (":or:", "||"),
        ("==", "="),
    ];
    let (mut rest, mut plain) = (expression.trim(), String::new());
    let (mut in_string, mut escaped) = (false, false);
    while let Some(c) = rest.chars().next() {
        let variable = rest.strip_prefix("${").and_then(|rest| rest.split_once('}'));
        let sign = SIGNS.iter().find_map(|(word, sign)| Some((*sign, rest.strip_prefix(word)?)));
        let (text, after) = variable.or(sign).filter(|_| !in_string).unwrap_or_else(|| rest.split_at(c.len_utf8()));
        if in_string || !c.is_whitespace() {
            plain.push_str(text);
        } else if !plain.ends_with([' ', '(']) {
            plain.push(' ');
        }
        in_string ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        rest = after;
    }
    match plain.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')) {
        Some(inner) if is_balanced(inner) => inner.trim().into(),
        _ => plain,
    }
}

fn is_balanced(text: &str) -> bool {
    let step = |depth: usize, c| if c == ')' { depth.checked_sub(1) } else { Some(depth + usize::from(c == '(')) };
    text.chars().try_fold(0, step) == Some(0)
}

pub fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < LINE => *line += &format!(" {word}"),
            _ if word.chars().count() > 2 * LINE => lines.push(word.chars().take(2 * LINE).chain(['…']).collect()),
            _ => lines.push(word.into()),
        }
    }
    if lines.len() > LINES {
        lines.truncate(LINES);
        lines[LINES - 1].push_str(" …");
    }
    lines
}

#[test]
fn guards_are_shown_in_the_usual_notation_but_their_strings_are_not_touched() {
    assert_eq!(plain("(\n  ${x.a} :le: 3L )"), "x.a ≤ 3L");
    assert_eq!(plain(r#"(${s} :eq: "\" ${x} :lt:") && (${b})"#), r#"(s = "\" ${x} :lt:") && (b)"#);
}
