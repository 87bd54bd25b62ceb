//! Seeing a run: progress, drawings of nets, the HTML page and the prediction of scaling.

pub mod draw;
mod page;
mod progress;
mod scaling;
mod simulation;
mod timings;
mod totals;
mod trace;

pub use progress::Progress;
use serde::Serialize;
use trace::{Astray, Trace};

use crate::run::history::History;

/// The analysis of a run.
#[derive(Serialize)]
pub struct Report<'a> {
    #[serde(skip)]
    trace: Trace<'a>,
    seconds: f64,
    workers: usize,
    transitions: Vec<totals::TransitionTotal>,
    critical_path: Vec<totals::Leg>,
    scaling: Option<Vec<scaling::Prediction>>,
}

impl<'a> Report<'a> {
    pub fn new(history: &'a History, with_scaling: bool) -> Result<Self, Astray> {
        let trace = Trace::new(history)?;
        Ok(Self {
            seconds: trace.end().as_secs_f64(),
            workers: trace.workers(),
            transitions: totals::by_transition(&trace),
            critical_path: totals::critical_legs(&trace),
            scaling: with_scaling.then(|| scaling::predict(&trace)),
            trace,
        })
    }
}

/// `text` without what a terminal would obey or XML forbids.
fn printable(text: &str) -> String {
    let is_unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(['\n', '\r', '\t'], " ").replace(is_unfit, "\u{fffd}")
}

fn shorten(text: &str, characters: usize) -> String {
    text.char_indices().nth(characters).map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}
