//! `singflow smooth`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::error::{BAD_INPUT, FAILED, UNDECIDED};
use super::options::{self, RunOptions};
use super::{Error, console};
use crate::report::Progress;
use crate::run::Run;
use crate::smooth::files::Streams;
use crate::smooth::{self, Answer, Batch, Conclusion, Method, Question, Report};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Singular scripts or ssi files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Test the projective variety of a homogeneous ideal [default: the affine one]
    #[arg(long)]
    projective: bool,
    /// Weights of the variables; implies --projective [default: those of a wp ordering, or ones that fit]
    #[arg(long, value_name = "W1,W2,...", value_delimiter = ',', allow_hyphen_values = true, value_parser = parse_weight)]
    weights: Vec<u16>,
    /// How to decide
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// The codimension at which the hybrid method stops descending
    #[arg(long, value_name = "C", default_value_t = Question::CODIM_LIMIT)]
    codim_limit: u16,
    /// The ideal to test [default: I, or the only one]
    #[arg(long, value_name = "NAME")]
    ideal: Option<String>,
    /// The ideal of a smooth complete intersection that contains the variety
    #[arg(long, value_name = "NAME")]
    ambient: Option<String>,
    /// Test only where this polynomial, or the poly of this name, is not zero
    #[arg(long, value_name = "POLY", allow_hyphen_values = true)]
    open: Option<String>,
    /// Write a Singular script that checks the answer
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    options: RunOptions,
}

/// What the run directory keeps of the command line.
#[derive(Serialize, Deserialize)]
#[serde(tag = "name", rename = "smooth")]
struct Command {
    files: Vec<Name>,
    question: Question,
    certificate: Option<Name>,
    #[serde(skip)]
    timeout: Option<Duration>,
    json: bool,
}

/// A path, which need not be Unicode.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Name {
    Text(String),
    Bytes(OsString),
}

impl From<PathBuf> for Name {
    fn from(path: PathBuf) -> Self {
        path.into_os_string().into_string().map_or_else(Self::Bytes, Self::Text)
    }
}

impl AsRef<Path> for Name {
    fn as_ref(&self) -> &Path {
        match self {
            Self::Text(text) => text.as_ref(),
            Self::Bytes(bytes) => bytes.as_ref(),
        }
    }
}

fn parse_weight(text: &str) -> Result<u16, String> {
    let weight = text.trim().parse::<i16>().ok().filter(|weight| *weight > 0);
    weight.map(i16::cast_unsigned).ok_or_else(|| format!("a weight is a positive integer, at most {}", i16::MAX))
}

pub fn execute(args: Args) -> Result<ExitCode, Error> {
    if let Some(path) = &args.certificate {
        check_certificate(path, &args.files)?;
    }
    let question = Question {
        projective: args.projective || !args.weights.is_empty(),
        weights: args.weights,
        method: args.method,
        codim_limit: args.codim_limit,
        seed: args.options.seed.unwrap_or_default(),
        certify: args.certificate.is_some(),
        ideal: args.ideal,
        ambient: args.ambient,
        open: args.open,
    };
    let streams = Streams::read(&args.files);
    let files = args.files.into_iter().map(Name::from).collect();
    let (certificate, timeout, json) = (args.certificate.map(Name::from), args.options.timeout, args.options.json);
    let command = Command { files, question, certificate, timeout, json };
    let settings = args.options.settings(serde_json::to_value(&command).map_err(Error::failed)?);
    options::block_on(async {
        let mut run = Run::start(settings)?;
        let result = decide(&mut run, command, streams).await;
        options::conclude(run).await;
        result
    })
}

/// Continues the run of a `smooth` command.
pub async fn resume(run: &mut Run, command: &serde_json::Value, options: &RunOptions) -> Result<ExitCode, Error> {
    let command = Command::deserialize(command)
        .map_err(|error| Error::input(format!("the run's manifest is damaged: {error}")))?;
    decide(run, Command { json: options.json, timeout: options.timeout, ..command }, Streams::default()).await
}

/// What would keep the certificate from being written is found before the work, not after it.
fn check_certificate(path: &Path, files: &[PathBuf]) -> Result<(), Error> {
    let [file] = files else { return Err(Error::input("--certificate takes one input file at a time")) };
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let fault = if path.is_dir() {
        "it is a folder"
    } else if !folder.is_dir() {
        "its folder does not exist"
    } else if rustix::fs::access(if path.exists() { path } else { folder }, rustix::fs::Access::WRITE_OK).is_err() {
        "permission denied"
    } else if path.canonicalize().is_ok_and(|path| file.canonicalize().is_ok_and(|file| file == path)) {
        "it is the input"
    } else {
        return Ok(());
    };
    Err(Error::input(format!("cannot write the certificate {}: {fault}", path.display())))
}

async fn decide(run: &mut Run, command: Command, streams: Streams) -> Result<ExitCode, Error> {
    let mut batch = Batch::new(run, command.question.clone(), command.timeout)?;
    let result = report_all(&mut batch, run, &command, streams).await;
    batch.abandon().await;
    result
}

async fn report_all(batch: &mut Batch, run: &mut Run, command: &Command, streams: Streams) -> Result<ExitCode, Error> {
    smooth::files::add(batch, run, &command.files, streams)?;
    let mut progress = Progress::new(console::is_quiet());
    let mut statuses = Vec::new();
    loop {
        tokio::select! {
            report = batch.next(run) => {
                progress.clear();
                let Some(report) = report? else { break };
                // Whoever reads the verdict may use the certificate at once, or close the pipe.
                let wanted = command.certificate.as_ref().zip(report.answer());
                let certified = wanted.map(|(path, answer)| certify(run, answer, report.projective, path.as_ref()));
                statuses.push(print(&report, command.json)?);
                certified.transpose()?;
            }
            () = progress.due() => progress.show(&run.snapshot()),
        }
    }
    Ok([BAD_INPUT, FAILED, UNDECIDED].into_iter().find(|status| statuses.contains(status)).unwrap_or(0).into())
}

fn certify(run: &mut Run, answer: &Answer, projective: bool, path: &Path) -> Result<(), Error> {
    let script = smooth::certificate::script(answer, projective);
    let script = script.ok_or_else(|| Error::failed("the evidence for a certificate is incomplete"))?;
    std::fs::write(path, script).map_err(|error| {
        let message = format!("cannot write the certificate {}: {error}", path.display());
        run.preserve(message.clone());
        Error::failed(message)
    })
}

/// Gives the exit status that this input alone would have.
fn print(report: &Report, json: bool) -> Result<u8, Error> {
    report.warning.iter().for_each(console::warning);
    report.error().iter().for_each(console::error);
    let output = if json { Some(serde_json::to_string(&report.json()).map_err(Error::failed)?) } else { report.text() };
    output.iter().try_for_each(console::print)?;
    Ok(match report.conclusion {
        Conclusion::Decided(_) => 0,
        Conclusion::Undecided => UNDECIDED,
        Conclusion::Refused(_) => BAD_INPUT,
        Conclusion::Failed(_) => FAILED,
    })
}
