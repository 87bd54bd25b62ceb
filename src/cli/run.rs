//! `singflow run`.

pub mod outputs;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::error::{BAD_INPUT, FAILED, UNDECIDED};
use super::options::{self, RunOptions};
use super::{Error, check, console};
use crate::net::{self, Port, Terminal, Value, Workflow};
use crate::report::Progress;
use crate::run::{Ending, Job, JobEnd, Run, Settings};
use crate::smooth;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    net: check::Args,
    /// Put a token on an input port: an xpnet literal, or @FILE for a Singular script or ssi file; may be repeated
    #[arg(long, value_name = "PORT=VALUE")]
    put: Vec<String>,
    /// Write the Singular objects among the results to this folder, as ssi files
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    options: RunOptions,
}

/// What the manifest keeps of the command line.
#[derive(Serialize, Deserialize)]
#[serde(tag = "name", rename = "run")]
pub struct Delivery {
    pub out: Option<PathBuf>,
    pub json: bool,
}

enum Token<'a> {
    Literal(Value),
    File(&'a Path),
}

pub fn execute(args: Args) -> Result<ExitCode, Error> {
    let workflow = Arc::new(args.net.load()?);
    let tokens = args.put.iter().map(|text| parse_put(text, &workflow)).collect::<Result<Vec<_>, _>>()?;
    for port in &workflow.net.inputs {
        if tokens.iter().all(|token| token.0.name != port.name) {
            console::warning(format!("no token is put on the input port `{0}`; use --put {0}=VALUE", port.name));
        }
    }
    let delivery = Delivery { out: args.out, json: args.options.json };
    let command = serde_json::to_value(&delivery).map_err(|_| Error::input("the path of --out must be UTF-8"))?;
    delivery.out.as_deref().map(outputs::prepare).transpose()?;
    let cold = !Run::has_calls(&workflow) && tokens.iter().all(|token| matches!(token.1, Token::Literal(_)));
    options::block_on(async {
        let mut run = Run::start(Settings { cold, ..args.options.settings(command) })?;
        let result = async {
            let timeout = args.options.timeout;
            let gathering = tokio::time::timeout(timeout.unwrap_or(Duration::MAX), gather(&mut run, tokens));
            let Ok(inputs) = gathering.await else {
                console::error("--timeout ran out while reading the files of --put");
                return Ok(ExitCode::from(UNDECIDED));
            };
            let inputs = inputs.inspect_err(|_| run.discard())?;
            run.submit(Job { label: args.net.net.display().to_string(), workflow, inputs, timeout })?;
            deliver(&mut run, &delivery).await
        };
        let result = result.await;
        options::conclude(run).await;
        result
    })
}

fn parse_put<'a>(text: &'a str, workflow: &Workflow) -> Result<(Terminal, Token<'a>), Error> {
    let shown: String = text.chars().take(60).collect();
    let bad = |cause: String| Error::input(format!("--put {shown}: {cause}"));
    let (name, value) = text.split_once('=').ok_or_else(|| bad("expected PORT=VALUE".into()))?;
    let ports = &workflow.net.inputs;
    let port = ports.iter().find(|port| *port.name == *name.trim()).ok_or_else(|| {
        let known: Vec<_> = ports.iter().map(|port| format!("`{}`", port.name)).collect();
        let known = if known.is_empty() { "none".into() } else { known.join(", ") };
        bad(format!("the net has no input port `{name}`; it has {known}"))
    })?;
    if let Some(file) = value.strip_prefix('@') {
        return Ok((port.clone(), Token::File(Path::new(file))));
    }
    let takes = format!("the port `{name}` takes `{}`{}", port.ty, example(&port.ty));
    let value = net::parse_value(value).map_err(|error| bad(format!("{error}; {takes}")))?;
    if !port.ty.admits(&value) {
        return Err(bad(format!("this is of type `{}`, but {takes}", value.type_name())));
    }
    Ok((port.clone(), Token::Literal(value)))
}

fn example(ty: &net::Type) -> &'static str {
    match ty {
        net::Type::Long => ", such as 17L",
        net::Type::UInt => ", such as 17U",
        net::Type::ULong => ", such as 17UL",
        net::Type::BigInt => ", such as 17A",
        net::Type::Double => ", such as 17.0",
        net::Type::String => ", such as '\"text\"' with both kinds of quotes in a shell",
        net::Type::Object(_) => ", from a Singular script or an ssi file: write @FILE",
        _ => "",
    }
}

/// Reads the files among the tokens. A script is a program, so it may have to be stopped.
async fn gather(run: &mut Run, tokens: Vec<(Terminal, Token<'_>)>) -> Result<Vec<(String, Value)>, Error> {
    let mut inputs = Vec::new();
    for (terminal, token) in tokens {
        let port = Port { name: terminal.name.to_string(), ty: terminal.ty, element: None };
        let value = match token {
            Token::Literal(value) => value,
            Token::File(file) => {
                let import = smooth::import(run, file, &port);
                tokio::select! {
                    value = import => value.map_err(|failure| Error::input(format!("--put {}: {failure}", port.name)))?,
                    Err(error) = run.wait() => return Err(error.into()),
                }
            }
        };
        inputs.push((port.name, value));
    }
    Ok(inputs)
}

/// Waits for the run's one job, and prints what came of it.
pub async fn deliver(run: &mut Run, delivery: &Delivery) -> Result<ExitCode, Error> {
    let end = watch(run).await?;
    let (status, message) = match &end.result {
        Ending::Finished(tokens) => {
            let shown = outputs::export(run, tokens, delivery.out.as_deref());
            let shown = shown.inspect_err(|error| run.preserve(error.to_string()))?;
            return outputs::print(&end, &shown, delivery.json).map(|()| ExitCode::SUCCESS);
        }
        Ending::Refused(message) => (BAD_INPUT, message.as_str()),
        Ending::Failed(message) => (FAILED, message.as_str()),
        Ending::TimedOut | Ending::Cancelled => (UNDECIDED, "the net did not finish within --timeout"),
    };
    if delivery.json {
        outputs::print_error(&end, message)?;
    }
    console::error(message);
    Ok(ExitCode::from(status))
}

async fn watch(run: &mut Run) -> Result<JobEnd, Error> {
    let mut progress = Progress::new(console::is_quiet());
    loop {
        tokio::select! {
            end = run.wait() => return Ok(end?),
            () = progress.due() => progress.show(&run.snapshot()),
        }
    }
}
