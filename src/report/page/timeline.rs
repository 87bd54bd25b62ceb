//! The data that `timeline.js` draws.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Key;
use super::html::Html;
use crate::net::Outcome;
use crate::report::trace::worked;
use crate::report::{Report, shorten};
use crate::run::history::Fate;
use crate::run::scheduler::Slot;

/// Times are in microseconds. Tuples keep a page of many calls small.
#[derive(Serialize)]
struct Data<'a> {
    end: u128,
    jobs: Vec<&'a str>,
    /// The most costly first.
    transitions: Vec<&'a Key<'a>>,
    attempts: Vec<Attempt<'a>>,
    /// A worker's name, and its spans in the order of time.
    rows: Vec<(String, Vec<Span>)>,
}

/// Start, length and attempt.
type Span = (u128, u128, usize);

/// Transition, job, call, which attempt of how many, fate, time worked, whether critical, inputs and failure.
#[derive(Serialize)]
struct Attempt<'a>(usize, usize, usize, usize, usize, Option<Fate>, u128, u8, &'a str, String);

pub fn timeline(report: &Report) -> Html {
    let (trace, keys) = (&report.trace, report.keys());
    let mut ranks = vec![0; report.transitions.len()];
    report.transitions.iter().enumerate().for_each(|(rank, total)| ranks[total.id] = rank);
    let nodes = &trace.history.nodes;
    let slots =
        nodes.iter().enumerate().flat_map(|(node, (_, workers))| (0..*workers).map(move |index| Slot { node, index }));
    let mut rows: BTreeMap<Slot, Vec<Span>> = slots.map(|slot| (slot, Vec::new())).collect();
    let (critical_job, path) = trace.critical_path();
    let mut attempts = Vec::new();
    for (job, calls) in trace.calls.iter().enumerate() {
        for (id, call) in calls.iter().enumerate() {
            // A cause has a lower number than its effect, so the path is sorted.
            let critical = job == critical_job && path.binary_search(&id).is_ok();
            for (number, attempt) in (1..).zip(&call.attempts) {
                for span in &attempt.spans {
                    let length = span.end.saturating_sub(span.start).as_micros();
                    rows.entry(span.slot).or_default().push((span.start.as_micros(), length, attempts.len()));
                }
                let failure = match call.outcome {
                    Some(Outcome::Failed(failure)) if attempt.fate == Some(Fate::Failed) => {
                        shorten(&failure.message, 300)
                    }
                    _ => String::new(),
                };
                let (rank, of, worked) = (ranks[call.transition], call.attempts.len(), worked(attempt).as_micros());
                attempts.push(Attempt(
                    rank,
                    job,
                    id,
                    number,
                    of,
                    attempt.fate,
                    worked,
                    critical.into(),
                    &call.inputs,
                    failure,
                ));
            }
        }
    }
    if attempts.is_empty() {
        return Html::paragraph("No call ran.");
    }
    rows.values_mut().for_each(|spans| spans.sort_unstable());
    let name = |slot: Slot| match nodes.len() {
        1 => format!("worker {}", slot.index),
        _ => format!("{} {}", nodes[slot.node].0, slot.index),
    };
    let data = Data {
        end: trace.end().as_micros(),
        jobs: trace.history.jobs.iter().map(|job| &*job.label).collect(),
        transitions: report.transitions.iter().map(|total| &keys[total.id]).collect(),
        attempts,
        rows: rows.into_iter().map(|(slot, spans)| (name(slot), spans)).collect(),
    };
    // Without a `<`, nothing can close the element or open a comment in it.
    let json = serde_json::to_string(&data).expect("this is plain data").replace('<', "\\u003c");
    Html::trusted(format!(
        "{}<script type=\"application/json\" id=\"data\">{json}</script>",
        include_str!("timeline.html")
    ))
}
