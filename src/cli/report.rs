//! `singflow report`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::{Error, console};
use crate::report::Report;
use crate::run::history::History;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The directory of a finished, running or killed run
    run_dir: PathBuf,
    /// Write the page to FILE, or to standard output for `-` [default: RUN_DIR/report.html]
    #[arg(short, long, visible_alias = "out", value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the page's figures as JSON; the page is then written only if FILE is named
    #[arg(long)]
    json: bool,
    /// Leave out the predicted scaling, which replays the run a dozen times
    #[arg(long)]
    no_scaling: bool,
}

pub fn execute(args: Args) -> Result<ExitCode, Error> {
    let history = History::read(&args.run_dir).map_err(Error::input)?;
    let report = Report::new(&history, !args.no_scaling).map_err(Error::input)?;
    if args.json {
        console::print(serde_json::to_string(&report).map_err(Error::failed)?)?;
    }
    let Some(file) = args.output.or_else(|| (!args.json).then(|| args.run_dir.join("report.html"))) else {
        return Ok(ExitCode::SUCCESS);
    };
    let folder = args.run_dir.canonicalize().unwrap_or(args.run_dir);
    let page = report.page(&folder.file_name().unwrap_or_default().to_string_lossy());
    if file == Path::new("-") {
        console::print(page)?;
    } else {
        let unwritable =
            |error| Error::failed(format!("cannot write {}: {error}; name another file with -o", file.display()));
        std::fs::write(&file, page).map_err(unwritable)?;
        if !args.json {
            console::print(file.display())?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
