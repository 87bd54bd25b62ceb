//! The options of whatever runs a net.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use super::Error;
use crate::run::{self, Run, Settings};

/// More workers than this on a node are a slip of the finger.
const MAX_WORKERS: usize = 4096;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Run options")]
pub struct RunOptions {
    /// Workers on each node [default: the cores that this process or job may use]
    #[arg(short = 'j', long, value_name = "N", value_parser = parse_workers)]
    pub workers: Option<NonZeroUsize>,
    /// The Singular to run [default: the one on PATH]
    #[arg(long, value_name = "PATH", env = "SINGFLOW_SINGULAR", hide_env_values = true)]
    pub singular: Option<PathBuf>,
    /// Keep the run in this new or empty folder, for `resume` and `report`
    #[arg(long, value_name = "DIR")]
    pub run_dir: Option<PathBuf>,
    /// Start agents over ssh on these hosts; each line is one worker
    #[arg(long, value_name = "FILE", conflicts_with = "local")]
    pub nodefile: Option<PathBuf>,
    /// Stay on this machine, even inside a Slurm or PBS job
    #[arg(long)]
    pub local: bool,
    /// Give up after this time, with exit status 3; for each file if there are several
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<Duration>,
    /// Memory for each worker, such as 500M or 4G
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub memory_limit: Option<u64>,
    /// Seed of all random choices [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
}

impl RunOptions {
    /// `command` is what `resume` gets back: an object whose `name` is the subcommand's.
    pub fn settings(&self, command: serde_json::Value) -> Settings {
        Settings {
            workers: self.workers,
            singular: self.singular.clone(),
            run_dir: self.run_dir.clone(),
            nodefile: self.nodefile.clone(),
            local: self.local,
            memory_limit: self.memory_limit,
            seed: self.seed.unwrap_or_default(),
            command,
            ..Settings::default()
        }
    }
}

/// Runs `work` on the runtime that a [`Run`] needs.
pub fn block_on<T>(work: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|error| Error::failed(format!("cannot start: {error}")))?;
    let result = runtime.block_on(work);
    // A cancelled built-in call may still be on its way out.
    runtime.shutdown_background();
    result
}

/// Ends `run`, and tells the user how to go on if it was stopped with work worth resuming.
pub async fn conclude(run: Run) {
    if let Some(path) = run.finish().await {
        let path = path.to_string_lossy();
        let quoted = shlex::try_quote(&path).unwrap_or_else(|_| path.clone());
        // Even with -q: nothing else tells where a default run directory is.
        let _ = writeln!(std::io::stderr(), "The run is not finished. To continue it:\n  singflow resume {quoted}");
    }
}

impl From<run::Error> for Error {
    fn from(error: run::Error) -> Self {
        match error {
            run::Error::Usage(_) => Self::input(error),
            run::Error::Interrupted(signal) => Self::interrupted(signal),
            run::Error::Storage { .. } | run::Error::Damaged(_) | run::Error::Nodes(_) => Self::failed(error),
        }
    }
}

pub fn parse_workers(text: &str) -> Result<NonZeroUsize, String> {
    let workers = text.parse::<NonZeroUsize>().ok().filter(|workers| workers.get() <= MAX_WORKERS);
    workers.ok_or_else(|| format!("expected a whole number from 1 to {MAX_WORKERS}"))
}

pub fn parse_seconds(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(f64::from(u32::MAX)))),
        _ => Err("expected a positive number of seconds, such as 60 or 0.5".into()),
    }
}

/// Bytes, or with K, M, G or T their powers of 1024, as Slurm reads them.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    let bytes = number.trim().parse::<f64>().ok().zip(shift).map(|(number, shift)| number * (1u64 << shift) as f64);
    match bytes {
        Some(bytes) if bytes >= f64::from(1 << 20) => Ok(bytes as u64),
        _ => Err("expected a size of at least 1M, such as 500M or 4G".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_binary_units() {
        assert_eq!(parse_size("500M"), Ok(500 << 20));
        assert_eq!(parse_size("1.5 GiB"), Ok(3 << 29));
        assert_eq!(parse_size("2097152"), Ok(2 << 20));
        for bad in ["", "500", "-1G", "G", "4X", "nan"] {
            assert!(parse_size(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn a_timeout_is_positive() {
        assert_eq!(parse_seconds("0.5"), Ok(Duration::from_millis(500)));
        assert!(parse_seconds("1e300").is_ok());
        for bad in ["0", "-1", "nan", "soon"] {
            assert!(parse_seconds(bad).is_err(), "{bad}");
        }
    }
}
