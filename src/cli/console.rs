//! Standard output for results, standard error for everything else.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::sync::OnceLock;

use clap::builder::styling::{AnsiColor, Style};
use tracing::level_filters::LevelFilter;

use super::Error;

static QUIET: OnceLock<bool> = OnceLock::new();

/// Applies `-q` and `-v`.
pub fn configure(quiet: bool, verbose: u8) {
    QUIET.get_or_init(|| quiet);
    let level = match (quiet, verbose) {
        (true, _) => LevelFilter::ERROR,
        (_, 0) => LevelFilter::WARN,
        (_, 1) => LevelFilter::INFO,
        (_, 2) => LevelFilter::DEBUG,
        _ => LevelFilter::TRACE,
    };
    tracing_subscriber::fmt()
        .with_max_level(level)
        .with_writer(anstream::stderr)
        .with_timer(tracing_subscriber::fmt::time::uptime())
        .with_target(false)
        .log_internal_errors(false)
        .init();
}

/// Whether `-q` was given.
pub fn is_quiet() -> bool {
    QUIET.get().is_some_and(|quiet| *quiet)
}

/// Prints a result and a line break. If the reader has gone, the error ends the command without a message.
pub fn print(result: impl Display) -> Result<(), Error> {
    let mut stdout = anstream::stdout().lock();
    writeln!(stdout, "{result}").and_then(|()| stdout.flush()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Error::closed_pipe(),
        _ => Error::failed(format!("cannot write to standard output: {error}")),
    })
}

/// Prints an error.
pub fn error(message: impl Display) {
    labelled("error", AnsiColor::Red, message);
}

/// Prints a warning, unless `-q` was given.
pub fn warning(message: impl Display) {
    if !is_quiet() {
        labelled("warning", AnsiColor::Yellow, message);
    }
}

/// Prints a remark, unless `-q` was given.
pub fn note(message: impl Display) {
    if !is_quiet() {
        labelled("note", AnsiColor::Cyan, message);
    }
}

fn labelled(label: &str, colour: AnsiColor, message: impl Display) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    // There is nowhere left to report a failure to write to standard error.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {message}");
}
