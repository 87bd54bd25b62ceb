//! `singflow check`.

use std::process::ExitCode;

use super::Error;

#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn execute(_args: Args) -> Result<ExitCode, Error> {
    Err(Error::failed("this command is not built yet"))
}
