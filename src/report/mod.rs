//! Seeing a run: progress, drawings of nets, the HTML page and the prediction of scaling.

pub mod draw;
mod progress;

pub use progress::Progress;

/// `text` without what a terminal would obey or XML forbids.
fn printable(text: &str) -> String {
    let is_unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(['\n', '\r', '\t'], " ").replace(is_unfit, "\u{fffd}")
}
