//! Takes any number of inputs through one run, and reports each as it ends.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tokio::sync::Semaphore;
use tokio::task::JoinSet;

use super::answer::{self, Answer};
use super::evaluate::{self, Evaluated, Goal, Host, Trouble};
use super::input::{self, Reading};
use super::refusal::Refusal;
use super::{Conclusion, Question, Report};
use crate::net::{self, Value, Workflow};
use crate::run::{self, Ending, Job, JobEnd, JobId, Outputs, Run};
use crate::{ssi, text};

/// A script that has run this long lets another start beside it, so that slow ones do not hold up the rest.
const PATIENCE: Duration = Duration::from_millis(500);
/// At most this many scripts run at once for each worker.
const CROWD: usize = 8;

pub struct Batch {
    question: Arc<Question>,
    workflow: Arc<Workflow>,
    timeout: Option<Duration>,
    host: Arc<Host>,
    /// Turns for scripts that have just started, and for all that run.
    turns: Arc<(Semaphore, Semaphore)>,
    scripts: JoinSet<(Input, Option<Result<Evaluated, Trouble>>)>,
    jobs: FxHashMap<JobId, Input>,
    reports: VecDeque<Report>,
}

/// An input on its way.
#[derive(Default)]
struct Input {
    path: PathBuf,
    content: Vec<u8>,
    doubt: Option<Refusal>,
    spent: Duration,
    calls: u64,
    /// A worker has failed on it with this message. It is evaluated only to find the line.
    failure: Option<String>,
}

impl Input {
    fn name(&self) -> String {
        self.path.to_string_lossy().into_owned()
    }

    fn refused(&self, refusal: &Refusal) -> Conclusion {
        Conclusion::Refused(refusal.message(&self.name()))
    }

    fn failed(&self, message: &str) -> Conclusion {
        Conclusion::Failed(format!("{}: {message}", self.name()))
    }
}

impl Batch {
    /// `timeout` is for each input.
    pub fn new(run: &Run, question: Question, timeout: Option<Duration>) -> Result<Self, run::Error> {
        let workflow = net::load_bundled("smooth.xpnet").map_err(|faults| run::Error::Damaged(faults.to_string()))?;
        let workers = run.local_workers();
        Ok(Self {
            question: Arc::new(question),
            workflow: Arc::new(workflow),
            timeout,
            host: Arc::new(Host::of(run)),
            turns: Arc::new((Semaphore::new(workers), Semaphore::new(workers * CROWD))),
            scripts: JoinSet::new(),
            jobs: FxHashMap::default(),
            reports: VecDeque::new(),
        })
    }

    /// Starts on `content`, a script or an ssi file. `path` names it, and tells where files beside it are.
    pub fn add(&mut self, run: &mut Run, path: &Path, content: Vec<u8>) -> Result<(), run::Error> {
        let mut input = Input { path: path.into(), content, ..Input::default() };
        match input::read(&input.content, &self.question) {
            Ok(Reading::Declarations(declarations)) => {
                input.doubt = declarations.doubt;
                let objects =
                    declarations.objects.iter().map(|object| store(run, object)).collect::<Result<Vec<_>, _>>()?;
                let fields = [
                    ("objects", Value::list(objects)),
                    ("text", declarations.text.into()),
                    ("request", self.question.request()),
                ];
                self.submit(run, input, "declarations", Value::record(fields))?;
            }
            Ok(Reading::Program) => self.evaluate(input),
            Err(refusal) => self.conclude(&input, input.refused(&refusal)),
        }
        Ok(())
    }

    /// Takes over the job that an earlier session submitted for this input.
    pub(super) fn adopt(&mut self, path: &Path, content: Vec<u8>, job: JobId) {
        self.jobs.insert(job, Input { path: path.into(), content, ..Input::default() });
    }

    pub(super) fn add_concluded(&mut self, path: &Path, conclusion: Conclusion) {
        self.conclude(&Input { path: path.into(), ..Input::default() }, conclusion);
    }

    /// The next input to end; `None` when all have. The run must have no jobs but this batch's. Cancel-safe.
    pub async fn next(&mut self, run: &mut Run) -> Result<Option<Report>, run::Error> {
        while self.reports.is_empty() && !(self.jobs.is_empty() && self.scripts.is_empty()) {
            tokio::select! {
                end = run.wait() => self.on_job_end(run, end?),
                Some(ended) = self.scripts.join_next() => {
                    let (input, result) = ended.unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()));
                    self.on_script_end(run, input, result)?;
                }
            }
        }
        Ok(self.reports.pop_front())
    }

    /// Ends the scripts and jobs that still run.
    pub async fn cancel(mut self, run: &mut Run) {
        self.scripts.shutdown().await;
        self.jobs.keys().for_each(|job| run.cancel(*job));
    }

    /// Ends the scripts that still run, and leaves the jobs to be resumed.
    pub async fn abandon(mut self) {
        self.scripts.shutdown().await;
    }

    fn submit(&mut self, run: &mut Run, input: Input, port: &str, token: Value) -> Result<(), run::Error> {
        let inputs = vec![(port.into(), token), ("options".into(), self.question.options())];
        let timeout = self.timeout.map(|timeout| timeout.saturating_sub(input.spent));
        let job = run.submit(Job { label: input.name(), workflow: self.workflow.clone(), inputs, timeout })?;
        self.jobs.insert(job, input);
        Ok(())
    }

    fn evaluate(&mut self, mut input: Input) {
        let (host, question, turns, timeout) =
            (self.host.clone(), self.question.clone(), self.turns.clone(), self.timeout);
        self.scripts.spawn(async move {
            let (_running, starting) = (turns.1.acquire().await, turns.0.acquire().await);
            let (start, source) = (Instant::now(), text::decode(&input.content));
            let impatience = async {
                tokio::time::sleep(PATIENCE).await;
                drop(starting);
                std::future::pending().await
            };
            let result = tokio::select! {
                result = evaluate::evaluate(&host, &source, &input.path, Goal::Variety(&question)) => Some(result),
                () = impatience => None,
                () = tokio::time::sleep(timeout.unwrap_or(Duration::MAX)) => None,
            };
            input.spent += start.elapsed();
            (input, result)
        });
    }

    fn on_script_end(
        &mut self,
        run: &mut Run,
        mut input: Input,
        result: Option<Result<Evaluated, Trouble>>,
    ) -> Result<(), run::Error> {
        let conclusion = match (result, &input.failure) {
            (Some(Err(Trouble::Refused(refusal))), _) => input.refused(&refusal),
            (_, Some(message)) => input.refused(&rejection(message)),
            (Some(Err(Trouble::Failed(message))), _) => input.failed(&message),
            (None, _) => Conclusion::Undecided,
            (Some(Ok(evaluated)), _) => {
                input.doubt = evaluated.doubt;
                let token = store(run, &evaluated.loaded)?;
                return self.submit(run, input, "evaluated", token);
            }
        };
        self.conclude(&input, conclusion);
        Ok(())
    }

    fn on_job_end(&mut self, run: &mut Run, end: JobEnd) {
        let Some(mut input) = self.jobs.remove(&end.id) else { return };
        input.spent += Duration::from_secs_f64(end.seconds);
        input.calls = end.calls;
        let conclusion = match end.result {
            Ending::Finished(outputs) => match load_failure(&outputs) {
                Some((kind, message)) if kind != "error" => input.failed(&message),
                Some((_, message)) if ssi::is_ssi(&input.content) => input.refused(&rejection(&message)),
                Some((_, message)) => return self.evaluate(Input { failure: Some(message), ..input }),
                None => match (
                    answer::tokens(&outputs, "refusal").first().and_then(answer::text),
                    Answer::from_outputs(&outputs),
                ) {
                    (Some(cause), _) => input.refused(&Refusal::new(cause)),
                    (None, Some(answer)) => Conclusion::Decided(Box::new(answer)),
                    (None, None) => input.failed("the net ended without a verdict"),
                },
            },
            Ending::Refused(message) | Ending::Failed(message) => input.failed(&message),
            Ending::TimedOut | Ending::Cancelled => Conclusion::Undecided,
        };
        self.conclude(&input, conclusion);
        if let Some(verdict) = self.reports.back().and_then(Report::verdict) {
            run.note(end.id, verdict);
        }
    }

    fn conclude(&mut self, input: &Input, conclusion: Conclusion) {
        let (file, projective) = (input.name(), self.question.projective);
        let warning = input.doubt.as_ref().map(|doubt| doubt.message(&file));
        self.reports.push_back(Report {
            file,
            projective,
            conclusion,
            warning,
            seconds: input.spent.as_secs_f64(),
            calls: input.calls,
        });
    }
}

fn store(run: &mut Run, value: &ssi::Value) -> Result<Value, run::Error> {
    let name = run.fresh_name();
    let object = ssi::store::write(run.objects(), &name, value);
    let path = ssi::store::path(run.objects(), &name);
    object.map(Value::Object).map_err(|error| run::Error::Storage { path, source: std::io::Error::other(error) })
}

/// The kind and the message, if the worker could not load the input.
fn load_failure(outputs: &Outputs) -> Option<(String, String)> {
    let failure = answer::tokens(outputs, "unreadable").first()?;
    Some((answer::text(failure.field("kind")?)?, answer::text(failure.field("message")?)?))
}

fn rejection(message: &str) -> Refusal {
    Refusal::new(
        evaluate::unfit(message)
            .map_or_else(|| format!("Singular cannot read this: {message}"), |(cause, _)| cause.into()),
    )
}
