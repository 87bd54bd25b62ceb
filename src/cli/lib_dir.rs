//! `singflow lib-dir`.

use std::process::ExitCode;

use super::{Error, console};
use crate::prompt;

#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn execute(_args: Args) -> Result<ExitCode, Error> {
    console::print(prompt::install().map_err(Error::failed)?.display())?;
    Ok(ExitCode::SUCCESS)
}
