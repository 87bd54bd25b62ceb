//! Errors and warnings about a net, each with its place in a file.

use std::fmt;
use std::rc::Rc;

/// One finding, printed as `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub file: String,
    pub line: Option<u32>,
    pub message: String,
}

/// Why a net cannot be loaded: at least one error, printed one to a line.
#[derive(Clone, Debug)]
pub struct Diagnostics {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.message),
            None => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let lines: Vec<_> = self.errors.iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Diagnostics {}

/// A point in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Position {
    pub file: Rc<str>,
    pub line: u32,
    /// Tells apart the elements of one line.
    pub byte: usize,
}

impl Position {
    pub fn says(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic { file: self.file.to_string(), line: Some(self.line), message: message.into() }
    }

    pub fn error<T>(&self, message: impl Into<String>) -> Checked<T> {
        Err(self.says(message).into())
    }

    /// The position at the end of `text`, which starts here.
    pub fn after(&self, text: &[u8]) -> Self {
        let lines = text.iter().filter(|&&byte| byte == b'\n').count();
        Self { file: self.file.clone(), line: self.line + lines as u32, byte: self.byte + text.len() }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// Why a part of a net is given up.
#[derive(Debug)]
pub(super) enum Rejection {
    New(Diagnostic),
    /// The cause is in the [`Findings`] already.
    Reported,
    /// A limit is reached, so it is pointless to look for more errors.
    Fatal(Diagnostic),
}

impl From<Diagnostic> for Rejection {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::New(diagnostic)
    }
}

pub(super) type Checked<T> = Result<T, Rejection>;

const MAX_ERRORS: usize = 20;
const MAX_WARNINGS: usize = 100;

/// Collects diagnostics, so that one run shows several independent errors.
#[derive(Debug, Default)]
pub(super) struct Findings {
    errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    rejections: usize,
}

impl Findings {
    pub fn warn(&mut self, at: &Position, message: impl Into<String>) {
        let warning = at.says(message);
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Notes a part's error, and lets the caller go on to the next part unless there have been too many.
    pub fn recover<T>(&mut self, result: Checked<T>) -> Checked<Option<T>> {
        match result {
            Ok(part) => return Ok(Some(part)),
            Err(Rejection::New(error)) if !self.errors.contains(&error) => self.errors.push(error),
            Err(fatal @ Rejection::Fatal(_)) => return Err(fatal),
            Err(_) => {}
        }
        self.rejections += 1;
        if self.rejections < MAX_ERRORS { Ok(None) } else { Err(Rejection::Reported) }
    }

    /// How many parts have been given up so far.
    pub fn rejections(&self) -> usize {
        self.rejections
    }

    /// Fails if a part has been given up since there were `rejections`.
    pub fn clean_since(&self, rejections: usize) -> Checked<()> {
        if self.rejections == rejections { Ok(()) } else { Err(Rejection::Reported) }
    }

    pub fn into_diagnostics(mut self, last: Rejection) -> Diagnostics {
        if let Rejection::New(error) | Rejection::Fatal(error) = last {
            self.errors.push(error);
        }
        Diagnostics { errors: self.errors, warnings: self.warnings }
    }
}
