//! From what Singular says about a script to a place and a cause.

use super::child::SCRIPT;
use super::rewrite::{Rewriter, Source};
use crate::smooth::refusal::{Refusal, excerpt};
use crate::smooth::script::{Fault, Kind, Lexed, no_ring};

/// What `singflowAt` writes before the number of a site.
pub const MARK: &str = "singflow-at ";
const ERROR: &str = "   ? ";
const PLACE: &str = "error occurred in or before ";

/// The names of the ring and the ideal that were chosen.
pub type Chosen = Option<(String, String)>;

pub fn has_error(log: &[u8]) -> bool {
    log.split(|byte| *byte == b'\n')
        .any(|line| line.starts_with(ERROR.as_bytes()) || line.starts_with(b"Singular : signal"))
}

/// Lays `cause` to the statement or expression numbered `site`.
pub fn at_site(rewriter: &Rewriter, site: Option<usize>, cause: String) -> Refusal {
    match site.and_then(|site| rewriter.site(site)) {
        Some((source, site)) => Refusal::at(site.line, cause).within(source.name.as_deref()),
        None => Refusal::new(cause),
    }
}

/// The cause, if this line is a warning after which Singular goes on with something else than the script says.
pub fn misreading(line: &str) -> Option<String> {
    let warning = line.strip_prefix("// ** ")?;
    if warning.starts_with("int overflow") {
        Some(Fault::Overflow.explain(None))
    } else if warning.starts_with("possible OVERFLOW") {
        Some(Fault::Exponent.explain(None))
    } else if let Some((number, _)) = warning.split_once(" is invalid as characteristic") {
        Some(format!(
            "an exact field is needed, but the characteristic {number} is neither 0 nor a prime; GF(9) is written (9,a)"
        ))
    } else if warning.starts_with("name conflict") {
        Some(format!("the ring has the name `{}` twice", warning.split('`').nth(1)?))
    } else if warning.starts_with("Not defined: Cannot map a rational fraction") {
        Some("Singular drops a denominator when it maps this between fields with different parameters".into())
    } else {
        None
    }
}

/// The cause, if `message` is a refusal by `smooth_load.lib`, and whether it concerns the ring rather than the ideal.
pub fn unfit(message: &str) -> Option<(&str, bool)> {
    let (subject, cause) = message.split_once("unfit ")?.1.lines().next()?.split_once(": ")?;
    matches!(subject, "ring" | "ideal").then_some((cause, subject == "ring"))
}

/// The first error in `log`.
pub fn first_error(log: &str, rewriter: &Rewriter, chosen: &Chosen) -> Refusal {
    let mut lines = log.lines().peekable();
    let mut site = None;
    while let Some(line) = lines.next_if(|line| !has_error(line.as_bytes())) {
        site = line.strip_prefix(MARK).and_then(|number| number.parse().ok()).or(site);
    }
    let said: Vec<_> = lines.map_while(|line| line.strip_prefix(ERROR)).collect();
    let Some(first) = said.first() else { return at_site(rewriter, site, "Singular crashed on this statement".into()) };
    if let (Some((cause, is_ring)), Some((ring, ideal))) = (unfit(first), chosen) {
        return at_declaration(rewriter, if is_ring { ring } else { ideal }, cause);
    }
    let mut refusal = at_site(rewriter, site.filter(|_| chosen.is_none()), String::new());
    let source = site.and_then(|site| rewriter.site(site)).map(|(source, _)| source).filter(|_| chosen.is_none());
    let is_ring = |lexed: &Lexed, index| matches!(lexed.word(index), "ring" | "setring");
    if (first.contains("parse error") || first.contains("no ring active")) && find(rewriter, is_ring).is_none() {
        refusal.cause = no_ring();
    } else if let Some(name) = undefined(first) {
        let stem = name.split('(').next().unwrap_or(name);
        refusal.line = source.and_then(|source| line_of(source, stem, refusal.line)).or(refusal.line);
        refusal.cause = match name {
            "#" => "a comment begins with //, not with #".into(),
            _ if name.contains('.') => {
                format!("`{name}` is no number of an exact field; write a fraction, such as 1/2")
            }
            _ => format!("the name `{name}` is not defined"),
        };
    } else if *first == "memory exhausted" {
        refusal.cause = "this is nested more deeply than the limit of Singular's parser".into();
    } else if first.starts_with("OVERFLOW") || first.contains("^ `bigint` failed") || first.contains("max. integer") {
        refusal.cause = Fault::Exponent.explain(None);
    } else {
        let stated = said.iter().find_map(|line| {
            line.strip_prefix(PLACE)?.split_once(&format!("{SCRIPT} line "))?.1.split(':').next()?.parse().ok()
        });
        if let Some(last) = source.filter(|source| source.name.is_none()).and_then(|source| source.lexed.tokens.last())
        {
            refusal.line = refusal.line.max(stated.min(Some(last.line)));
        }
        let text = source.zip(refusal.line).and_then(|(source, line)| source.lexed.text.lines().nth(line as usize - 1));
        let near = text.map(|text| format!(" in `{}`", excerpt(text))).unwrap_or_default();
        refusal.cause = match first.starts_with(PLACE) {
            true => format!(
                "syntax error{near}{}",
                source.and_then(|source| syntax_hint(source, refusal.line?)).unwrap_or_default()
            ),
            false if first.contains("` ( `") => format!("a `*` is missing before a parenthesis{near}"),
            false if first.contains("^ `number` failed") => {
                format!("an exponent is not an integer{near}; Singular reads x^3/2 as x^(3/2), so write 1/2*x^3")
            }
            false => format!("Singular stops with the error \"{}\"{near}", first.trim()),
        };
    }
    refusal
}

fn undefined(message: &str) -> Option<&str> {
    if let Some((_, rest)) = message.split_once("$INVALID$(") {
        return rest.rsplit_once(')').map(|(name, _)| name);
    }
    let (name, rest) = message.strip_prefix('`')?.split_once('`')?;
    [" is undefined", " is not defined", " undefined or"].iter().any(|phrase| rest.starts_with(phrase)).then_some(name)
}

/// The first line from `first` on in which `word` occurs.
fn line_of(source: &Source, word: &str, first: Option<u32>) -> Option<u32> {
    let lexed = &source.lexed;
    let mut lines =
        (0..lexed.tokens.len()).filter(|index| lexed.word(*index) == word).map(|index| lexed.tokens[index].line);
    lines.find(|line| Some(*line) >= first)
}

fn syntax_hint(source: &Source, line: u32) -> Option<&'static str> {
    let lexed = &source.lexed;
    (0..lexed.tokens.len()).filter(|index| lexed.tokens[*index].line == line).find_map(|index| {
        let begins_line = index > 0 && lexed.tokens[index - 1].line < line;
        match lexed.word(index) {
            word if lexed.kind(index) == Some(Kind::Term) && word.contains('.') => {
                Some("; write a fraction such as 1/2, not a decimal")
            }
            word if word.starts_with('#') && lexed.word(index + 1) != "[" => Some("; a comment begins with //"),
            "ring" | "ideal" | "poly" if begins_line && !lexed.begins_statement(index) => {
                Some("; is a `;` missing before it?")
            }
            _ => None,
        }
    })
}

/// Lays `cause` to the last declaration of `name`.
fn at_declaration(rewriter: &Rewriter, name: &str, cause: &str) -> Refusal {
    let declares = |lexed: &Lexed, index| {
        matches!(lexed.word(index), "ring" | "qring" | "def" | "ideal" | "poly") && lexed.word(index + 1) == name
    };
    Refusal { cause: cause.into(), ..find(rewriter, declares).unwrap_or_default() }
}

/// The refusal of a script that has read its standard input.
pub fn waiting(rewriter: &Rewriter) -> Refusal {
    let waits = |lexed: &Lexed, index| match lexed.word(index) {
        "read" => lexed.word(index + 2) == "\"\"",
        word => word == "~" || word == "pause",
    };
    let cause = "the script waits for input, and singflow has none to give it".into();
    Refusal { cause, ..find(rewriter, waits).unwrap_or_default() }
}

/// The place of the last token that `fits`, in the first file that has one.
fn find(rewriter: &Rewriter, fits: impl Fn(&Lexed, usize) -> bool) -> Option<Refusal> {
    rewriter.sources.iter().find_map(|Source { lexed, name, .. }| {
        let index = (0..lexed.tokens.len()).rfind(|index| fits(lexed, *index))?;
        Some(Refusal::at(lexed.tokens[index].line, "").within(name.as_deref()))
    })
}
