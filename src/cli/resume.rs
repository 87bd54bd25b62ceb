//! `singflow resume`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::options::{self, RunOptions};
use super::run::{Delivery, deliver, outputs};
use super::{Error, console, smooth};
use crate::run::{Run, Settings, Stopped};

#[derive(Debug, clap::Args)]
#[command(mut_arg("run_dir", |arg| arg.hide(true)), mut_arg("seed", |arg| arg.hide(true)))]
pub struct Args {
    /// The run directory
    #[arg(value_name = "RUN_DIR", conflicts_with = "run_dir")]
    folder: PathBuf,
    /// For a run of a net: write the Singular objects to this folder instead of the one named at first
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    options: RunOptions,
}

pub fn execute(Args { folder, mut out, mut options }: Args) -> Result<ExitCode, Error> {
    let stopped = Stopped::open(&folder)?;
    let manifest = stopped.manifest().clone();
    if options.seed.is_some_and(|seed| seed != manifest.seed) {
        return Err(Error::input(format!("the run has the seed {}, which cannot be changed", manifest.seed)));
    }
    options.seed = Some(manifest.seed);
    options.json |= manifest.command["json"] == true;
    if let Some(working_dir) = &manifest.working_dir {
        // A bare name of Singular is looked up on PATH.
        let singular = options.singular.iter_mut().filter(|path| path.components().count() > 1);
        enter(working_dir, singular.chain(&mut options.nodefile).chain(&mut out));
    }
    let delivery = match manifest.command["name"].as_str() {
        Some("smooth") => None,
        _ => Some(delivery(&manifest.command, out, options.json, &folder)?),
    };
    let jobs = manifest.command["files"].as_array().map_or(1, Vec::len);
    let cold = stopped.is_finished(jobs) || delivery.is_some() && !stopped.has_calls();
    options::block_on(async {
        let settings = Settings { cold, ..options.settings(serde_json::Value::Null) };
        let mut run = Run::resume(stopped, settings, options.timeout)?;
        let result = match &delivery {
            None => smooth::resume(&mut run, &manifest.command, &options).await,
            Some(_) if run.jobs() == 0 => {
                Err(Error::input(format!("the run in {} was stopped before it began; start it anew", folder.display())))
            }
            Some(delivery) => deliver(&mut run, delivery).await,
        };
        options::conclude(run).await;
        result
    })
}

/// Goes to where the run began, so that its relative paths mean what they meant. So must the `paths` given now.
fn enter<'a>(working_dir: &Path, paths: impl Iterator<Item = &'a mut PathBuf>) {
    let Some(here) = std::env::current_dir().ok().filter(|here| here != working_dir) else { return };
    match std::env::set_current_dir(working_dir) {
        Ok(()) => paths.for_each(|path| *path = here.join(&path)),
        Err(error) => console::note(format!("going on here, not in {}: {error}", working_dir.display())),
    }
}

fn delivery(command: &serde_json::Value, out: Option<PathBuf>, json: bool, folder: &Path) -> Result<Delivery, Error> {
    let stored = serde_json::from_value::<Delivery>(command.clone()).ok().filter(|_| command["name"] == "run");
    let stored = stored.ok_or_else(|| {
        Error::input(format!("{} was not begun by `singflow run` or `singflow smooth`", folder.display()))
    })?;
    let out = out.or(stored.out);
    out.as_deref().map(outputs::prepare).transpose()?;
    Ok(Delivery { out, json })
}
