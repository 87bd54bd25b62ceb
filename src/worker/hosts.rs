//! Where a run's agents go.

use std::io;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use super::{slurm, ssh};

#[derive(Clone, Debug, PartialEq)]
pub struct Host {
    pub name: String,
    /// What the batch system or the node file grants.
    pub cores: usize,
    pub(super) launcher: Launcher,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Launcher {
    Slurm,
    Ssh,
}

impl Host {
    /// The command whose standard input and output are those of an agent on this host.
    pub(super) fn command(&self) -> Result<Command, String> {
        // Once an update has replaced the file, Linux no longer gives its name.
        static BINARY: LazyLock<io::Result<PathBuf>> = LazyLock::new(std::env::current_exe);
        let binary = BINARY.as_ref().map_err(|error| format!("cannot find singflow's own file: {error}"))?;
        match self.launcher {
            Launcher::Slurm => Ok(slurm::command(self, binary)),
            Launcher::Ssh => ssh::command(self, binary),
        }
    }

    /// What to try when no agent answers on this host.
    pub(super) fn cure(&self) -> String {
        let name = &self.name;
        match self.launcher {
            Launcher::Slurm => format!("check that `srun -N1 -n1 -w {name} true` works in this job"),
            Launcher::Ssh => format!("check that `ssh {name} true` works without a question"),
        }
    }
}

#[derive(Debug, PartialEq)]
pub enum Placement {
    /// This machine, with so many cores.
    Here(usize),
    Cluster(Vec<Host>),
}

/// The cores that this process may use.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

pub fn in_batch_job() -> bool {
    ["SLURM_JOB_ID", "PBS_JOBID"].into_iter().any(|name| variable(name).is_some())
}

pub(super) fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// The hosts of `nodefile`, else those of the surrounding Slurm or PBS job, unless that has only this machine.
pub fn place(nodefile: Option<&Path>, local: bool) -> Result<Placement, String> {
    if let Some(nodefile) = nodefile {
        return ssh::read_nodefile(nodefile).map(Placement::Cluster);
    }
    if local || variable("SINGFLOW_LOCAL").is_some() {
        return Ok(Placement::Here(cores()));
    }
    let hosts = match (slurm::allocation(variable)?, variable("PBS_NODEFILE").map(PathBuf::from)) {
        (Some(hosts), _) => hosts,
        (None, Some(nodefile)) => ssh::read_nodefile(&nodefile)?,
        (None, None) => return Ok(Placement::Here(cores())),
    };
    Ok(match hosts.as_slice() {
        [only] if is_this_machine(only) => Placement::Here(only.cores),
        _ => Placement::Cluster(hosts),
    })
}

fn is_this_machine(host: &Host) -> bool {
    match host.launcher {
        // The shell of `salloc` is outside the job's steps, and has no such variable.
        Launcher::Slurm => {
            variable("SLURMD_NODENAME").is_some_and(|name| name == host.name)
                // A step may be bound to fewer cores than the job has.
                && (variable("SLURM_STEP_ID").is_none() || cores() >= host.cores)
        }
        Launcher::Ssh => {
            let system = rustix::system::uname();
            host.name.split('.').next() == system.nodename().to_string_lossy().split('.').next()
        }
    }
}
