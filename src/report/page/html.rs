//! Markup as a type of its own, so that a user's text cannot enter a page unescaped by accident.

use std::fmt;

use crate::report::printable;

#[derive(Default)]
pub struct Html(String);

impl Html {
    pub fn text(text: impl fmt::Display) -> Self {
        let lines: Vec<_> = text.to_string().lines().map(printable).collect();
        Self(html_escape::encode_quoted_attribute(&lines.join("\n")).into_owned())
    }

    /// `markup` must hold nothing of a user's but what is [`Html`] already.
    pub fn trusted(markup: String) -> Self {
        Self(markup)
    }

    /// `tag` may have attributes.
    pub fn within(self, tag: &'static str) -> Self {
        Self(format!("<{tag}>{self}</{}>", tag.split(' ').next().unwrap_or(tag)))
    }

    pub fn paragraph(text: impl fmt::Display) -> Self {
        Self::text(text).within("p")
    }

    /// A heading that begins with `>` marks a column of numbers.
    pub fn table<const N: usize>(headings: [&str; N], rows: impl Iterator<Item = [Html; N]>) -> Self {
        let row = |cells: [Html; N], tags: [&'static str; 2]| {
            let cells = cells.into_iter().zip(headings);
            cells
                .map(|(cell, heading)| cell.within(tags[usize::from(heading.starts_with('>'))]))
                .collect::<Self>()
                .within("tr")
        };
        let head =
            row(headings.map(|heading| Self::text(heading.trim_start_matches('>'))), ["th", "th class=\"number\""]);
        let rows = [head].into_iter().chain(rows.map(|cells| row(cells, ["td", "td class=\"number\""])));
        rows.collect::<Self>().within("table").within("div class=\"scroll\"")
    }
}

impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Html>>(parts: I) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect())
    }
}

impl fmt::Display for Html {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// To three digits, with its unit.
pub fn time(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..=0.0 => return "0".into(),
        ..1e-3 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        ..600.0 => (seconds, "s"),
        ..7200.0 => (seconds / 60.0, "min"),
        _ => (seconds / 3600.0, "h"),
    };
    format!("{}\u{a0}{unit}", number(value))
}

pub fn number(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 99.95) + usize::from(value < 9.995))
}

pub fn percent(part: f64, whole: f64) -> String {
    format!("{:.0}%", if whole > 0.0 { 100.0 * part / whole } else { 0.0 })
}
