//! Tells a waiting user how a run is getting on.

use std::io::Write;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tokio::time::Instant;

use crate::run::Snapshot;

const FIRST_FRAME: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(200);
const FIRST_LINE: Duration = Duration::from_secs(5);
const LONGEST_SILENCE: Duration = Duration::from_secs(600);

/// One line on standard error: redrawn on a terminal, and repeated ever more rarely in a log.
pub struct Progress {
    live: bool,
    bar: Option<ProgressBar>,
    start: Instant,
    /// `None` when quiet.
    due: Option<Instant>,
}

impl Progress {
    pub fn new(quiet: bool) -> Self {
        // The lines of `-v` would tear a redrawn one apart.
        let live = !ProgressDrawTarget::stderr().is_hidden() && !tracing::enabled!(tracing::Level::INFO);
        let start = Instant::now();
        Self { live, bar: None, start, due: (!quiet).then(|| start + if live { FIRST_FRAME } else { FIRST_LINE }) }
    }

    /// Waits until it is time for [`Self::show`]. Cancel-safe.
    pub async fn due(&self) {
        match self.due {
            Some(due) => tokio::time::sleep_until(due).await,
            None => std::future::pending().await,
        }
    }

    pub fn show(&mut self, snapshot: &Snapshot) {
        let line = describe(snapshot);
        let pause = if self.live {
            let style = || ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
            self.bar.get_or_insert_with(|| ProgressBar::no_length().with_style(style())).set_message(line);
            FRAME
        } else {
            // A run goes on even if its log cannot be written.
            let _ = writeln!(std::io::stderr(), "{line}");
            self.start.elapsed().min(LONGEST_SILENCE)
        };
        self.due = Some(Instant::now() + pause);
    }

    /// Makes room for other output.
    pub fn clear(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}

/// Terse, so that the doubts still fit into 80 columns.
fn describe(snapshot: &Snapshot) -> String {
    let Snapshot { done, running, waiting, busy, workers, jobs_done, jobs, .. } = snapshot;
    let clock = match snapshot.elapsed.as_secs() {
        seconds @ ..3600 => format!("{}:{:02}", seconds / 60, seconds % 60),
        seconds => format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60),
    };
    let mut line = format!("[{clock}] {done} done, {running} running, {waiting} waiting; {busy}/{workers} busy");
    if *jobs > 1 {
        line += &format!("; {jobs_done}/{jobs} jobs");
    }
    let doubts = snapshot.doubts.iter().filter(|(_, tokens)| *tokens > 0);
    let doubts: Vec<_> = doubts.map(|(label, tokens)| format!("{tokens} {}", super::printable(label))).collect();
    if !doubts.is_empty() {
        line += &format!("; in doubt: {}", doubts.join(", "));
    }
    line
}

#[test]
fn a_line_names_jobs_and_doubts_only_where_there_are_some() {
    let elapsed = Duration::from_secs(65);
    let mut snapshot =
        Snapshot { elapsed, done: 7, running: 2, waiting: 5, busy: 2, workers: 4, ..Snapshot::default() };
    assert_eq!(describe(&snapshot), "[1:05] 7 done, 2 running, 5 waiting; 2/4 busy");
    (snapshot.elapsed, snapshot.jobs_done, snapshot.jobs) = (Duration::from_secs(3725), 1, 3);
    snapshot.doubts = vec![("charts\x1b[2J".into(), 3), ("minors".into(), 0)];
    let expected = "[1:02:05] 7 done, 2 running, 5 waiting; 2/4 busy; 1/3 jobs; in doubt: 3 charts\u{fffd}[2J";
    assert_eq!(describe(&snapshot), expected);
}
