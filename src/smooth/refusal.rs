//! Why an input is not accepted.

/// A fault of the input, in plain words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Refusal {
    /// The included file that is at fault, if it is not the input itself.
    pub included: Option<String>,
    pub line: Option<u32>,
    pub cause: String,
}

impl Refusal {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), ..Self::default() }
    }

    pub fn at(line: u32, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    /// Lays the fault to `included`, unless it lies deeper still.
    pub fn within(self, included: Option<&str>) -> Self {
        Self { included: self.included.or(included.map(str::to_owned)), ..self }
    }

    /// The message for the input called `file`.
    pub fn message(&self, file: &str) -> String {
        let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
        match &self.included {
            Some(included) => format!("{file}: in {included}{line}: {}", self.cause),
            None => format!("{file}{line}: {}", self.cause),
        }
    }
}

/// `text` on one line, and cut short if it is long.
pub fn excerpt(text: &str) -> String {
    const LENGTH: usize = 72;
    let words = text.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    let mut characters = words.skip(1).map(|c| if c.is_control() { '?' } else { c });
    let start: String = characters.by_ref().take(LENGTH).collect();
    if characters.next().is_some() { start + "..." } else { start }
}
