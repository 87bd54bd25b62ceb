//! The pool that stays warm between requests.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::Refusal;
use super::channel::Channel;
use crate::net::{self, Workflow};
use crate::run::{Ending, Job, Outputs, Run, Settings};
use crate::worker::singular::code;

#[derive(Default)]
pub struct Pool {
    /// With the settings that it was asked for.
    run: Option<(Run, String)>,
    /// The checksums of the users' libraries that workers may have loaded.
    libraries: HashMap<PathBuf, u32>,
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
            None => (Run::start(Settings { embedded: true, ..settings.clone() })?, wanted),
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

    /// Closes the pool if one of these libraries, or of those that they load, has been edited since a worker may
    /// have read it. Those that are in none of `folders` are Singular's own.
    pub async fn watch(&mut self, mut files: Vec<String>, folders: &[PathBuf]) {
        let search = std::env::var_os("SINGULARPATH").unwrap_or_default();
        let folders: Vec<PathBuf> =
            folders.iter().cloned().chain([".".into()]).chain(std::env::split_paths(&search)).collect();
        let (mut seen, mut has_changed) = (Vec::new(), false);
        while let Some(file) = files.pop() {
            let read = |path: PathBuf| Some((std::fs::read(&path).ok()?, path));
            let Some((source, path)) = folders.iter().find_map(|folder| read(folder.join(&file))) else { continue };
            if !seen.contains(&path) {
                let checksum = crc32fast::hash(&source);
                has_changed |= self.libraries.insert(path.clone(), checksum).is_some_and(|old| old != checksum);
                files.extend(code::libraries(&String::from_utf8_lossy(&source)).into_iter().map(str::to_owned));
                seen.push(path);
            }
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
pub fn tokens(outputs: Outputs, port: &str) -> Vec<net::Value> {
    outputs.into_iter().find(|(name, _)| name == port).map(|(_, tokens)| tokens).unwrap_or_default()
}

/// Where the next objects of `run` go: the folder and a prefix.
pub fn shelf(run: &mut Run) -> (PathBuf, String) {
    (Path::to_owned(run.objects()), run.fresh_name())
}
