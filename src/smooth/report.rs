//! What became of one input, as text and as JSON.

use std::fmt::Write;

use serde::Serialize;

use super::answer::{Answer, Witness};

const HINT: &str = "the ideal is homogeneous, so this is a cone; for the projective variety, add --projective";

#[derive(Clone, Debug)]
pub enum Conclusion {
    Decided(Box<Answer>),
    /// The time ran out.
    Undecided,
    /// The input is unfit. The message names the file.
    Refused(String),
    /// The message names the file.
    Failed(String),
}

#[derive(Clone, Debug)]
pub struct Report {
    pub file: String,
    pub projective: bool,
    pub conclusion: Conclusion,
    /// A spelling in the input that may not mean what it seems to.
    pub warning: Option<String>,
    pub seconds: f64,
    pub calls: u64,
}

#[derive(Serialize)]
struct Json<'a> {
    file: &'a str,
    smooth: Option<bool>,
    space: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    dimension: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    method: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<&'a [i64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<&'a Witness>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    seconds: f64,
    calls: u64,
}

impl Report {
    pub fn answer(&self) -> Option<&Answer> {
        if let Conclusion::Decided(answer) = &self.conclusion { Some(answer) } else { None }
    }

    pub fn error(&self) -> Option<&str> {
        if let Conclusion::Refused(message) | Conclusion::Failed(message) = &self.conclusion {
            Some(message)
        } else {
            None
        }
    }

    fn space(&self) -> &'static str {
        if self.projective { "projective" } else { "affine" }
    }

    fn hint(&self) -> Option<&'static str> {
        self.answer().filter(|answer| !self.projective && !answer.smooth && answer.homogeneous).map(|_| HINT)
    }

    pub fn json(&self) -> impl Serialize {
        let answer = self.answer();
        Json {
            file: &self.file,
            smooth: answer.map(|answer| answer.smooth),
            space: self.space(),
            dimension: answer.map(|answer| answer.dimension),
            method: answer.map(|answer| answer.method.as_str()),
            weights: answer.filter(|_| self.projective).map(|answer| answer.weights.as_slice()),
            witness: answer.and_then(|answer| answer.witness.as_ref()),
            hint: self.hint(),
            warning: self.warning.as_deref(),
            error: self.error(),
            seconds: (self.seconds * 1000.0).round() / 1000.0,
            calls: self.calls,
        }
    }

    /// The verdict in one line, without the file's name; `None` after an error.
    pub fn verdict(&self) -> Option<String> {
        let answer = match &self.conclusion {
            Conclusion::Decided(answer) => answer,
            Conclusion::Undecided => return Some(format!("undecided after {:.1} s", self.seconds)),
            Conclusion::Refused(_) | Conclusion::Failed(_) => return None,
        };
        let weighted = self.projective && answer.is_weighted();
        let word = match (answer.smooth, weighted) {
            (true, false) => "smooth",
            (true, true) => "quasi-smooth",
            (false, false) => "singular",
            (false, true) => "singular, not quasi-smooth",
        };
        let weights = answer.weights.iter().map(i64::to_string).collect::<Vec<_>>().join(",");
        let weights = if self.projective { format!(", weights {weights}") } else { String::new() };
        let size = if answer.dimension < 0 { "empty".into() } else { format!("dimension {}", answer.dimension) };
        Some(format!("{word} ({}{weights}, {size}; {}, {:.2} s)", self.space(), answer.method, self.seconds))
    }

    /// The verdict and its witness; `None` after an error.
    pub fn text(&self) -> Option<String> {
        let mut text = format!("{}: {}", self.file, self.verdict()?);
        if let Some((answer, witness)) = self.answer().and_then(|answer| Some((answer, answer.witness.as_ref()?))) {
            let separator = if self.projective { " : " } else { ", " };
            let place = match &witness.point {
                Some(point) => {
                    format!("at the point ({}) = ({})", answer.variables.join(separator), point.join(separator))
                }
                None => format!("on the zeros of the ideal ({})", witness.ideal.join(", ")),
            };
            let (tangent, local) = (witness.tangent_dimension, witness.local_dimension);
            let _ = write!(
                text,
                "\n  {place}\n  the tangent space has dimension {tangent}, and the variety at most {local}"
            );
        }
        text.extend(self.hint().map(|hint| format!("\n  hint: {hint}")));
        Some(text)
    }
}
