//! Runs a script that is a program, in a Singular of its own, and takes a variety or a token from it.
//!
//! It does not run on a worker, because a script expects the top level of a fresh session and the user's files, and
//! because the first error, or a warning that Singular has misread it, must end it.

mod child;
mod diagnosis;
mod rewrite;

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use self::child::Child;
use self::diagnosis::Chosen;
use self::rewrite::Rewriter;
use super::choose::{Contents, Object, choose};
use super::refusal::Refusal;
use super::script::{self, Fault};
use super::{Question, import};
use crate::net::Port;
use crate::run::{Run, Settings};
use crate::ssi;

pub use diagnosis::unfit;

/// How often a script that says nothing is looked at.
const TICK: Duration = Duration::from_millis(25);
/// Singular's exit status when it runs out of memory.
const OUT_OF_MEMORY: i32 = 14;

/// Where scripts run.
#[derive(Clone, Debug)]
pub struct Host {
    pub singular: PathBuf,
    /// A folder in which to make scratch folders.
    pub scratch: PathBuf,
    pub memory_limit: Option<u64>,
    pub seed: u64,
}

impl Host {
    pub fn of(run: &Run) -> Self {
        let Settings { memory_limit, seed, .. } = *run.settings();
        Self { singular: run.singular().into(), scratch: run.directory().into(), memory_limit, seed }
    }
}

/// What to take from a script.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// The argument of `smoothLoadResult`.
    Variety(&'a Question),
    /// A list whose last entry is the value for this port.
    Token(&'a Port),
}

/// What a script has defined.
#[derive(Default)]
pub struct Inventory {
    pub rings: Vec<Contents>,
    /// The variables that lie in no ring, and the rings themselves.
    pub globals: Vec<Object>,
}

pub struct Evaluated {
    pub loaded: ssi::Value,
    pub version: Option<ssi::Version>,
    pub doubt: Option<Refusal>,
}

pub enum Trouble {
    Refused(Refusal),
    Failed(String),
}

impl From<Refusal> for Trouble {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<io::Error> for Trouble {
    fn from(error: io::Error) -> Self {
        Self::Failed(format!("cannot run the script: {error}"))
    }
}

/// Evaluates `source`, the text of the file `path`. Dropping the future ends the script.
pub async fn evaluate(host: &Host, source: &str, path: &Path, goal: Goal<'_>) -> Result<Evaluated, Trouble> {
    let scratch = tempfile::Builder::new().prefix("script-").tempdir_in(std::path::absolute(&host.scratch)?)?;
    let folder = rewrite::parent(path);
    let mut rewriter = Rewriter::new(scratch.path());
    let script = rewriter.script(source, folder)?;
    let child = Child::start(host, scratch.path(), &script, folder, goal)?;
    let mut session = Session { child, rewriter, goal, log: Vec::new(), searched: 0, site: None, chosen: None };
    session.run().await.map_err(|trouble| match trouble {
        Trouble::Refused(refusal) => script::blame_language(source, refusal).into(),
        failed => failed,
    })?;
    let document = ssi::read_trusted(&std::fs::read(scratch.path().join("loaded.ssi"))?).map_err(io::Error::other)?;
    let loaded = document.values.into_iter().next().ok_or(io::Error::from(io::ErrorKind::UnexpectedEof))?;
    Ok(Evaluated { loaded, version: document.version, doubt: session.rewriter.doubt.take() })
}

struct Session<'a> {
    child: Child,
    rewriter: Rewriter,
    goal: Goal<'a>,
    /// Standard error, of which the whole lines before `searched` hold no error.
    log: Vec<u8>,
    searched: usize,
    /// The statement that standard output has come to.
    site: Option<usize>,
    chosen: Chosen,
}

impl Session<'_> {
    async fn run(&mut self) -> Result<(), Trouble> {
        let mut ticks = tokio::time::interval(TICK);
        loop {
            let line = tokio::select! {
                line = self.child.line() => line?,
                _ = ticks.tick() => {
                    self.inspect(false).await?;
                    continue;
                }
            };
            let Some(line) = line else { return Err(self.early_end().await) };
            if let Some(site) = line.strip_prefix(diagnosis::MARK) {
                self.site = site.parse().ok();
            } else if let Some(cause) = diagnosis::misreading(&line) {
                return Err(diagnosis::at_site(&self.rewriter, self.site, cause).into());
            } else if let Some(topic) = line.strip_prefix("singflow-question ") {
                self.inspect(true).await?;
                let Some(answer) = self.answer(topic)? else { return Ok(()) };
                self.child.answer(&answer)?;
            }
        }
    }

    /// Singular goes on after an error, so this precedes all that is taken from it.
    async fn inspect(&mut self, at_rest: bool) -> Result<(), Trouble> {
        if self.child.has_read_input()? {
            return Err(diagnosis::waiting(&self.rewriter).into());
        }
        self.child.errors(&mut self.log)?;
        if !diagnosis::has_error(&self.log[self.searched..]) {
            self.searched += self.log[self.searched..].iter().rposition(|byte| *byte == b'\n').unwrap_or(0);
            return Ok(());
        }
        if !at_rest {
            // An error has several lines.
            tokio::time::sleep(TICK).await;
            self.child.errors(&mut self.log)?;
        }
        Err(diagnosis::first_error(&String::from_utf8_lossy(&self.log), &self.rewriter, &self.chosen).into())
    }

    async fn early_end(&mut self) -> Trouble {
        if let Err(trouble) = self.inspect(true).await {
            return trouble;
        }
        match self.child.status().await {
            Ok(status) if status.code() == Some(OUT_OF_MEMORY) => {
                Trouble::Failed("the script ran out of memory, or exceeded --memory-limit".into())
            }
            Ok(status) => {
                let said = String::from_utf8_lossy(&self.log);
                let last = said.lines().rfind(|line| !line.is_empty() && !line.starts_with(diagnosis::MARK));
                Trouble::Failed(format!("Singular ended before the script did ({status}) {}", last.unwrap_or_default()))
            }
            Err(error) => error.into(),
        }
    }

    /// `None` once the goal is delivered.
    fn answer(&mut self, topic: &str) -> Result<Option<String>, Trouble> {
        let (topic, site) =
            topic.split_once(' ').map_or((topic, 0), |(topic, site)| (topic, site.parse().unwrap_or(0)));
        if let Some(fault) = Fault::named(topic) {
            let cause = fault.explain(self.rewriter.site(site).map(|(_, site)| site.expression.as_str()));
            return Err(diagnosis::at_site(&self.rewriter, Some(site), cause).into());
        }
        let text = self.child.question()?;
        Ok(Some(match topic {
            "execute" => self.rewriter.executed(&text, site)?,
            "include" => self.rewriter.included(&text, site)?,
            "finish" => self.delivery(&inventory(&text))?,
            _ => return Ok(None),
        }))
    }

    /// The statements that hand over the goal.
    fn delivery(&mut self, inventory: &Inventory) -> Result<String, Refusal> {
        Ok(match self.goal {
            Goal::Variety(question) => {
                let choice = choose(&inventory.rings, question)?;
                self.chosen = Some((choice.ring.name.clone(), choice.ideal.to_owned()));
                self.rewriter.doubt = choice.doubt.clone().or(self.rewriter.doubt.take());
                let (ring, chosen) = (&choice.ring.name, choice.list(str::to_owned));
                format!("setring {ring};singflowDeliver({chosen},{});", question.request_text())
            }
            Goal::Token(port) => {
                let (name, home) = import::choose(inventory, port)?;
                self.chosen = Some((name.to_owned(), name.to_owned()));
                let basering = home.or(inventory.rings.iter().find(|ring| ring.current));
                let enter = basering.map(|ring| format!("setring {};", ring.name)).unwrap_or_default();
                format!("{enter}singflowDeliverValue(list(0,{}{name}));", if home.is_some() { "" } else { "Top::" })
            }
        })
    }
}

/// Reads the list that `singflowFinish` makes.
fn inventory(text: &str) -> Inventory {
    let Inventory { mut rings, mut globals } = Inventory::default();
    let mut current = "";
    for (kind, name) in text.lines().filter_map(|line| line.split_once(' ')) {
        match (kind, rings.last_mut()) {
            ("current", _) => current = name,
            ("global", _) => globals.extend(name.split_once(' ').map(|(name, kind)| Object::named(name, kind))),
            ("ring", _) => rings.push(Contents { name: name.into(), current: name == current, ..Contents::default() }),
            ("variable", Some(ring)) => ring.variables.push(name.into()),
            (_, Some(ring)) => ring.objects.push(Object::named(name, kind)),
            (_, None) => {}
        }
    }
    Inventory { rings, globals }
}
