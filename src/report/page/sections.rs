//! The page's text and tables.

use super::Key;
use super::html::{Html, number, percent, time};
use super::plot::plot;
use crate::report::scaling::{Prediction, STRETCH};
use crate::report::{Report, shorten};
use crate::run::Ending;
use crate::run::history::JobHistory;

/// A longer critical path is shown by its longest legs.
const LEGS: usize = 100;
/// The tokens shown of one output port.
const TOKENS: usize = 20;

pub fn result(report: &Report) -> Html {
    let history = report.trace.history;
    let work: f64 = report.transitions.iter().map(|total| total.seconds).sum();
    let calls: u64 = report.transitions.iter().map(|total| total.calls).sum();
    let facts = [
        (time(report.seconds), "elapsed"),
        (report.workers.to_string(), "workers"),
        (calls.to_string(), "calls"),
        (time(work), "in calls"),
        (percent(work, report.seconds * report.workers as f64), "busy"),
    ];
    let facts = facts.map(|(value, name)| {
        [Html::text(value).within("b"), Html::text(name)].into_iter().collect::<Html>().within("div")
    });
    let mut notes = vec![format!("singflow {}, seed {}.", history.manifest.singflow, history.manifest.seed)];
    if history.sessions > 1 {
        notes.push(format!("The run had {} sessions; the pauses between them are left out.", history.sessions));
    }
    if history.jobs.iter().any(|job| job.end.is_none()) {
        notes.push(match &history.stopped {
            Some(reason) => format!("The run was stopped ({reason}); `singflow resume` continues it."),
            None => "The run is still going, or was killed. This page shows it up to the journal's last record.".into(),
        });
    }
    let rows = history.jobs.iter().map(|job| {
        let end = job.end.as_ref().map(|(_, end)| end);
        let seconds = end.map(|end| time(end.seconds)).unwrap_or_default();
        let firings = end.map(|end| end.firings.to_string()).unwrap_or_default();
        [Html::text(&job.label), Html::text(outcome(job)).within("pre"), Html::text(seconds), Html::text(firings)]
    });
    let jobs = Html::table(["Job", "Result", ">Time", ">Firings"], rows).within("div class=\"tall\"");
    let facts = facts.into_iter().collect::<Html>().within("div class=\"facts\"");
    [facts, jobs, Html::paragraph(notes.join(" "))].into_iter().collect()
}

fn outcome(job: &JobHistory) -> String {
    let Some((_, end)) = &job.end else {
        return if job.admitted.is_some() { "unfinished" } else { "not begun" }.into();
    };
    let text = match (&job.note, &end.result) {
        (Some(note), _) => note.clone(),
        (None, Ending::Finished(outputs)) => {
            let ports = outputs.iter().map(|(port, tokens)| {
                let shown: Vec<_> = tokens.iter().take(TOKENS).map(|token| token.brief()).collect();
                match tokens.len() {
                    0 => format!("\n{port}: no tokens"),
                    1..=TOKENS => format!("\n{port}: {}", shown.join(", ")),
                    all => format!("\n{port}: {}, … ({all} tokens)", shown.join(", ")),
                }
            });
            format!("finished{}", ports.collect::<String>())
        }
        (None, Ending::Refused(message) | Ending::Failed(message)) => format!("failed: {message}"),
        (None, Ending::TimedOut) => "out of time".into(),
        (None, Ending::Cancelled) => "cancelled".into(),
    };
    shorten(&text, 4000)
}

fn named(key: &Key) -> Html {
    let (path, name, colour) = (Html::text(key.path), Html::text(key.name), &key.colour);
    Html::trusted(format!("<span title=\"{path}\"><i class=\"key\" style=\"background:{colour}\"></i>{name}</span>"))
}

fn count(count: u64) -> Html {
    if count == 0 { Html::default() } else { Html::text(count) }
}

pub fn transitions(report: &Report) -> Html {
    let Some(most) = report.transitions.first() else { return Html::paragraph("The net made no calls.") };
    let (keys, work) = (report.keys(), report.transitions.iter().map(|total| total.seconds).sum());
    let rows = report.transitions.iter().map(|total| {
        let (colour, width) = (&keys[total.id].colour, percent(total.seconds, most.seconds));
        [
            named(&keys[total.id]),
            Html::text(time(total.seconds)),
            Html::text(percent(total.seconds, work)),
            Html::trusted(format!("<div class=\"bar\"><i style=\"width:{width};background:{colour}\"></i></div>")),
            Html::text(total.calls),
            Html::text(time(total.seconds / total.calls.max(1) as f64)),
            Html::text(time(total.longest)),
            count(total.cancelled),
            count(total.failed),
            count(total.repeated),
            count(total.never_started),
            Html::text(if total.seconds_discarded > 0.0 { time(total.seconds_discarded) } else { String::new() }),
        ]
    });
    let headings = [
        "Transition",
        ">Time",
        ">Share",
        "",
        ">Calls",
        ">Mean",
        ">Longest",
        ">Cancelled",
        ">Failed",
        ">Repeated",
        ">Never started",
        ">Time discarded",
    ];
    Html::table(headings, rows)
}

pub fn critical_path(report: &Report) -> Html {
    let path = &report.critical_path;
    if path.is_empty() {
        return Html::paragraph("No call ran.");
    }
    let (ran, waited) = path.iter().fold((0.0, 0.0), |(ran, waited), leg| (ran + leg.ran, waited + leg.waited));
    let mut summary = format!(
        "The chain of calls that ended the run, each enabled by the one before. They ran for {}, which more workers \
         would not shorten, and waited for {}.",
        time(ran),
        time(waited)
    );
    let mut legs: Vec<_> = path.iter().collect();
    if legs.len() > LEGS {
        summary += &format!(" These are the longest {LEGS} of its {} steps.", legs.len());
        legs.sort_by(|a, b| (b.ran + b.waited).total_cmp(&(a.ran + a.waited)));
        legs.truncate(LEGS);
        legs.sort_by(|a, b| a.enabled.total_cmp(&b.enabled));
    }
    let keys = report.keys();
    let rows = legs.into_iter().map(|leg| {
        let [enabled, waited, ran] = [leg.enabled, leg.waited, leg.ran].map(|seconds| Html::text(time(seconds)));
        [named(&keys[leg.id]), Html::text(leg.calls), enabled, waited, ran]
    });
    let table =
        Html::table(["Transition", ">Calls", ">Enabled at", ">Waited", ">Ran"], rows).within("div class=\"tall\"");
    [Html::paragraph(summary), table].into_iter().collect()
}

pub fn scaling(report: &Report) -> Html {
    let predictions = match report.scaling.as_deref() {
        None => return Html::paragraph("Left out on request."),
        Some([]) => return Html::paragraph("The run has too few measured calls for a prediction."),
        Some(predictions) => predictions,
    };
    let mut notes = vec![String::from(
        "The measured calls, replayed through the same engine and scheduler. Each call is assumed to take as long \
         however many others run beside it.",
    )];
    if report
        .trace
        .history
        .jobs
        .iter()
        .any(|job| !matches!(&job.end, Some((_, end)) if matches!(end.result, Ending::Finished(_))))
    {
        notes.push("Not every job finished, so this covers only the calls that had been enabled.".into());
    }
    if predictions.iter().any(Prediction::is_guessed) {
        notes.push(format!(
            "Hollow points rest on guesses. A call that was cut short gives only a lower bound, and one that never \
             started gives no time; each is taken to last as long as the mean of its transition, or its bound if that \
             is more, and to yield nothing. The whisker shows them taking {STRETCH} times as long. If one of them would \
             have won a race, the run is quicker than predicted. A borrowed time is that of another call of the \
             transition, where tokens meet in another order."
        ));
    }
    if !(0..=10).all(|power| predictions.iter().any(|prediction| prediction.workers == 1 << power)) {
        notes.push(
            "Where a number of workers is missing, the net would need the outcome of a call that was not measured."
                .into(),
        );
    }
    let rows = predictions.iter().map(|prediction| {
        let Prediction { workers, seconds, speedup, guesses, .. } = *prediction;
        let grounds = [
            (guesses.cut_short, "cut short"),
            (guesses.never_started, "never started"),
            (guesses.borrowed, "borrowed"),
        ];
        let grounds: Vec<_> =
            grounds.iter().filter(|ground| ground.0 > 0).map(|(calls, name)| format!("{calls} {name}")).collect();
        let slower = prediction.seconds_if_slower.filter(|_| prediction.is_guessed()).map(time).unwrap_or_default();
        let own = if workers == report.workers { " (this run)" } else { "" };
        [
            format!("{workers}{own}"),
            time(seconds),
            number(speedup),
            percent(speedup, workers as f64),
            grounds.join(", "),
            slower,
        ]
        .map(Html::text)
    });
    let table =
        Html::table(["Workers", ">Time", ">Speed-up", ">Efficiency", "Guessed calls", ">If they are slow"], rows);
    let both = [plot(predictions, (report.workers, report.seconds)), table].into_iter().collect::<Html>();
    [both.within("div class=\"beside\"")].into_iter().chain(notes.iter().map(Html::paragraph)).collect()
}
