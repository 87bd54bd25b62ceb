//! The pool that stays warm between requests.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::Refusal;
use super::channel::Channel;
use super::libraries::{self, Library};
use crate::net::{self, Workflow};
use crate::run::{Ending, Job, Manifest, Outputs, Run, Settings};

#[derive(Default)]
pub struct Pool {
    /// With the settings that it was asked for.
    run: Option<(Run, String)>,
    /// By package, the libraries that workers may have loaded, with the checksums of those that are the user's.
    libraries: HashMap<String, Option<u32>>,
    nets: HashMap<&'static str, Arc<Workflow>>,
}

impl Pool {
    /// The warm run, or a new one if the settings have changed.
    pub async fn run(&mut self, settings: &Settings) -> Result<&mut Run, Refusal> {
        let wanted = format!("{settings:?}");
        if self.run.as_ref().is_some_and(|(_, present)| *present != wanted) {
            self.close().await;
        }
        let warm = match self.run.take() {
            Some(warm) => warm,
            None => {
                let run_dir = settings.run_dir.as_deref().map(unused);
                (Run::start(Settings { embedded: true, run_dir, ..settings.clone() })?, wanted)
            }
        };
        Ok(&mut self.run.insert(warm).0)
    }

    pub async fn close(&mut self) {
        if let Some((run, _)) = self.run.take() {
            run.finish().await;
        }
    }

    /// Keeps the run going until `event`, so that it kills cancelled calls and deletes spent files. A run that
    /// cannot go on, as when all its nodes are lost, is closed.
    pub async fn tend<T>(&mut self, event: impl Future<Output = T>) -> T {
        let mut event = std::pin::pin!(event);
        while let Some((run, _)) = &mut self.run {
            tokio::select! {
                biased;
                end = run.wait() => if end.is_err() { self.close().await },
                result = &mut event => return result,
            }
        }
        event.await
    }

    /// Closes the pool if a worker may have read another library under the name of one of these, or of those that
    /// they load.
    pub async fn watch(&mut self, files: Vec<String>, folders: &[PathBuf]) {
        let mut has_changed = false;
        for Library { package, source } in libraries::read(files, folders) {
            let checksum = source.map(|source| crc32fast::hash(source.as_bytes()));
            has_changed |= self.libraries.insert(package, checksum).is_some_and(|old| old != checksum);
        }
        if has_changed {
            self.close().await;
        }
    }

    /// One of the nets in `workflows/skeletons/`.
    pub fn skeleton(&mut self, name: &'static str) -> Result<Arc<Workflow>, Refusal> {
        if let Some(net) = self.nets.get(name) {
            return Ok(net.clone());
        }
        let net = Arc::new(net::load_bundled(&format!("skeletons/{name}.xpnet"))?);
        Ok(self.nets.entry(name).or_insert(net).clone())
    }
}

/// Each pool is a run of its own: the first of `folder`, `folder-2`, `folder-3` and so on that holds none.
fn unused(folder: &Path) -> PathBuf {
    let (mut candidate, mut number) = (folder.to_owned(), 1);
    while Manifest::read(&candidate).is_ok() {
        number += 1;
        candidate = folder.components().collect();
        candidate.as_mut_os_string().push(format!("-{number}"));
    }
    candidate
}

/// The outputs of `job`, and whether it finished. If it is still running after `patience`, they are those so far.
pub async fn finish(
    run: &mut Run,
    channel: &mut Channel,
    job: Job,
    patience: Option<Duration>,
) -> Result<(Outputs, bool), Refusal> {
    let id = run.submit(job)?;
    let ending = async {
        // Jobs that were cancelled earlier are announced first.
        loop {
            match run.wait().await {
                Ok(end) if end.id != id => {}
                end => break end,
            }
        }
    };
    match channel.unless_stopped(tokio::time::timeout(patience.unwrap_or(Duration::MAX), ending)).await {
        Ok(Ok(end)) => match end?.result {
            Ending::Finished(outputs) => Ok((outputs, true)),
            Ending::Refused(message) | Ending::Failed(message) => Err(message.into()),
            Ending::TimedOut | Ending::Cancelled => Err("the work did not finish within the configured timeout".into()),
        },
        stopped => {
            let outputs = run.outputs_so_far(id);
            run.cancel(id);
            stopped.map(|_| (outputs, false))
        }
    }
}

/// The tokens on one port.
pub fn tokens<'a>(outputs: &'a Outputs, port: &str) -> &'a [net::Value] {
    outputs.iter().find(|(name, _)| name == port).map_or(&[], |(_, tokens)| tokens)
}

/// Where the next objects of `run` go: the folder and a prefix.
pub fn shelf(run: &mut Run) -> (PathBuf, String) {
    (Path::to_owned(run.objects()), run.fresh_name())
}
