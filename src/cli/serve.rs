//! `singflow serve`, which the module of `singflow.lib` starts.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use super::Error;
use super::options::{self, RunOptions};
use crate::prompt::{self, Options};
use crate::smooth::{Method, Question};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The file in which requests and replies are exchanged
    file: PathBuf,
}

/// The options that `flowConfigure` and `flowIsSmooth` take.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct PromptOptions {
    #[command(flatten)]
    run: RunOptions,
    #[arg(long)]
    quiet: bool,
    #[arg(long)]
    verbose: bool,
    #[arg(long, value_delimiter = ':')]
    include: Vec<PathBuf>,
    #[arg(long)]
    projective: bool,
    #[arg(long, value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..=i64::from(i16::MAX)))]
    weights: Vec<u16>,
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    #[arg(long, default_value_t = Question::CODIM_LIMIT)]
    codim_limit: u16,
    #[arg(long)]
    open: Option<String>,
    #[arg(long)]
    certificate: Option<PathBuf>,
}

pub fn execute(args: Args) -> Result<ExitCode, Error> {
    options::block_on(async {
        let served = prompt::serve(args.file, parse).await;
        served.map_err(|error| Error::input(format!("only singflow.lib can start this command: {error}")))?;
        Ok(ExitCode::SUCCESS)
    })
}

fn parse(arguments: &[String]) -> Result<Options, String> {
    let given = PromptOptions::try_parse_from(arguments).map_err(|error| {
        let text = error.to_string();
        let lines = text.trim_start_matches("error: ").lines().map(str::trim).filter(|line| !line.is_empty());
        let cause: Vec<_> =
            lines.take_while(|line| !line.starts_with("Usage") && !line.starts_with("For more")).collect();
        cause.join("; ").replace("'--", "'").replace("unexpected argument", "unknown option").replace("' found", "'")
    })?;
    let question = Question {
        projective: given.projective || !given.weights.is_empty(),
        weights: given.weights,
        method: given.method,
        codim_limit: given.codim_limit,
        seed: given.run.seed.unwrap_or_default(),
        certify: given.certificate.is_some(),
        open: given.open,
        ..Question::default()
    };
    let settings = given.run.settings(serde_json::json!({ "name": "serve" }));
    Ok(Options {
        settings,
        timeout: given.run.timeout,
        question,
        certificate: given.certificate,
        include: given.include,
    })
}
