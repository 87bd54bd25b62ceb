//! `singflow check`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::{Error, console};
use crate::net::{self, Workflow};

/// A net on the command line.
#[derive(Debug, clap::Args)]
#[group(skip)]
pub struct Args {
    /// The .xpnet file
    #[arg(value_name = "NET")]
    pub net: PathBuf,

    /// Look for includes and Singular libraries in this folder too
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    pub include: Vec<PathBuf>,
}

impl Args {
    /// Loads the net, and shows its warnings.
    pub fn load(&self) -> Result<Workflow, Error> {
        let loaded = net::load(&self.net, &self.include);
        loaded
            .as_ref()
            .map_or_else(|rejected| &rejected.warnings, |net| &net.warnings)
            .iter()
            .for_each(console::warning);
        loaded.map_err(|mut rejected| {
            let last = rejected.errors.pop();
            rejected.errors.iter().for_each(console::error);
            Error::input(last.map(|error| error.to_string()).unwrap_or_default())
        })
    }
}

pub fn execute(args: Args) -> Result<ExitCode, Error> {
    let workflow = args.load()?;
    if !console::is_quiet() {
        console::print(format_args!("{}: ok", args.net.display()))?;
        for (direction, ports) in [("in ", &workflow.net.inputs), ("out", &workflow.net.outputs)] {
            ports
                .iter()
                .try_for_each(|port| console::print(format_args!("  {direction} {}: {}", port.name, port.ty)))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
