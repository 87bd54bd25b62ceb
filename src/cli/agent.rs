//! `singflow agent`.

use std::io::IsTerminal;
use std::process::ExitCode;

use super::Error;
use crate::worker;

#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn execute(_args: Args) -> Result<ExitCode, Error> {
    if std::io::stdin().is_terminal() {
        return Err(Error::input("singflow starts its agents itself: in a Slurm job, or on the hosts of --nodefile"));
    }
    // SAFETY: nothing that runs before a command starts a thread.
    unsafe { worker::serve_remotely() }.map_err(|error| Error::failed(format!("the agent cannot serve: {error}")))?;
    Ok(ExitCode::SUCCESS)
}
