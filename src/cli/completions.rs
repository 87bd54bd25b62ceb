//! `singflow completions`.

use std::process::ExitCode;

use clap::CommandFactory;

use super::{Cli, Error, console};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The shell to write completions for
    shell: clap_complete::Shell,
}

pub fn execute(args: Args) -> Result<ExitCode, Error> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "singflow", &mut script);
    console::print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(ExitCode::SUCCESS)
}
