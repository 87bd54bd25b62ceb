//! The smoothness test for Rust programs.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::run::{self, Run, Settings};
use crate::smooth::{Batch, Conclusion, Question, Report, Witness};

/// How to ask [`decide`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Test the projective variety of a homogeneous ideal. With weights, the answer is about quasi-smoothness.
    pub projective: bool,
    /// Give up after this time.
    pub timeout: Option<Duration>,
    /// The number of Singular processes that work at once; by default, one for each core.
    pub workers: Option<NonZeroUsize>,
    /// The Singular to run; by default, the one that the `singflow` command would.
    pub singular: Option<PathBuf>,
}

/// A proven answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The variety is smooth.
    Smooth {
        /// Its dimension; -1 if it is empty.
        dimension: i64,
    },
    /// The variety is singular.
    Singular {
        /// Its dimension.
        dimension: i64,
        /// Where.
        witness: Witness,
    },
}

/// Why there is no verdict.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is unfit, or there is no Singular.
    #[error("{0}")]
    Input(String),
    /// The run failed.
    #[error("{0}")]
    Failed(String),
    /// [`Options::timeout`] ran out.
    #[error("undecided within the timeout")]
    Undecided,
}

/// Decides whether the variety that `input` defines is smooth, on the cores of this machine.
///
/// `input` is a Singular script or the content of an ssi file, as for `singflow smooth`. A script is a program, and
/// runs with this process's rights. The call blocks, so asynchronous code must give it a thread of its own.
pub fn decide(input: impl Into<Vec<u8>>, options: &Options) -> Result<Verdict, Error> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|error| Error::Failed(error.to_string()))?;
    let report = runtime.block_on(report(input.into(), options)).map_err(|error| match error {
        run::Error::Usage(message) => Error::Input(message),
        error => Error::Failed(error.to_string()),
    })?;
    match report.map_or(Conclusion::Undecided, |report| report.conclusion) {
        Conclusion::Decided(answer) => Ok(match answer.witness {
            Some(witness) => Verdict::Singular { dimension: answer.dimension, witness },
            None => Verdict::Smooth { dimension: answer.dimension },
        }),
        Conclusion::Undecided => Err(Error::Undecided),
        Conclusion::Refused(message) => Err(Error::Input(message)),
        Conclusion::Failed(message) => Err(Error::Failed(message)),
    }
}

async fn report(input: Vec<u8>, options: &Options) -> Result<Option<Report>, run::Error> {
    let (workers, singular) = (options.workers, options.singular.clone());
    let mut run = Run::start(Settings { workers, singular, local: true, embedded: true, ..Settings::default() })?;
    let report = async {
        let question = Question { projective: options.projective, ..Question::default() };
        let mut batch = Batch::new(&run, question, options.timeout)?;
        batch.add(&mut run, Path::new("input"), input)?;
        batch.next(&mut run).await
    };
    let report = report.await;
    run.finish().await;
    report
}
