//! The nodes of a Slurm job, and the step that starts an agent on one.

use std::path::Path;
use std::process::Command;

use super::hosts::{Host, Launcher};

/// No cluster has more nodes.
const MAX_NODES: usize = 100_000;

/// Settings of the job or of a surrounding step, which `srun` would apply to ours.
const INHERITED: [&str; 16] = [
    "SLURM_NTASKS",
    "SLURM_NPROCS",
    "SLURM_NTASKS_PER_NODE",
    "SLURM_NTASKS_PER_SOCKET",
    "SLURM_NTASKS_PER_CORE",
    "SLURM_CPUS_PER_TASK",
    "SLURM_TRES_PER_TASK",
    "SRUN_CPUS_PER_TASK",
    "SLURM_EXACT",
    "SLURM_CPU_BIND",
    "SLURM_DISTRIBUTION",
    "SLURM_LABELIO",
    "SLURM_UNBUFFEREDIO",
    "SLURM_STDINMODE",
    "SLURM_STDOUTMODE",
    "SLURM_STDERRMODE",
];

/// The nodes of the surrounding job, if there is one and it is ours alone.
pub fn allocation(variable: impl Fn(&str) -> Option<String>) -> Result<Option<Vec<Host>>, String> {
    let (Some(_), Some(list)) = (variable("SLURM_JOB_ID"), variable("SLURM_JOB_NODELIST")) else { return Ok(None) };
    // `srun -n 8 singflow` starts eight of us, and each keeps to its task's cores. `srun --pty` starts one shell.
    if variable("SLURM_STEP_NUM_TASKS").is_some_and(|tasks| tasks != "1") && variable("SLURM_PTY_PORT").is_none() {
        return Ok(None);
    }
    let names = expand_nodes(&list).ok_or_else(|| format!("cannot read SLURM_JOB_NODELIST={list}"))?;
    let counts = variable("SLURM_JOB_CPUS_PER_NODE").unwrap_or_default();
    let cores = expand_cores(&counts).filter(|cores| cores.len() == names.len()).ok_or_else(|| {
        format!("SLURM_JOB_CPUS_PER_NODE={counts} does not fit the nodes {list}; --local keeps to this machine")
    })?;
    Ok(Some(
        names.into_iter().zip(cores).map(|(name, cores)| Host { name, cores, launcher: Launcher::Slurm }).collect(),
    ))
}

pub fn command(host: &Host, binary: &Path) -> Command {
    let mut command = Command::new("srun");
    command.args(["--nodes=1", "--ntasks=1", "--overlap", "--cpu-bind=none", "--mpi=none", "--export=ALL"]);
    // Asking for the cores by number fails where the job counts hardware threads and its steps do not.
    command.args(["--whole", "--job-name=singflow", "--quiet"]);
    command.arg(format!("--nodelist={}", host.name));
    command.arg(binary).arg("agent");
    for name in INHERITED {
        command.env_remove(name);
    }
    command
}

/// Reads `n[01-03,7],rack[1-2]x[1-2],login`.
fn expand_nodes(list: &str) -> Option<Vec<String>> {
    let mut bracketed = false;
    let mut names = Vec::new();
    for pattern in list.split(|c| {
        bracketed = c == '[' || bracketed && c != ']';
        c == ',' && !bracketed
    }) {
        expand_pattern(String::new(), pattern, &mut names)?;
    }
    Some(names)
}

fn expand_pattern(done: String, pattern: &str, names: &mut Vec<String>) -> Option<()> {
    let Some((text, rest)) = pattern.split_once('[') else {
        let name = done + pattern;
        return (!name.is_empty() && names.len() < MAX_NODES).then(|| names.push(name));
    };
    let (ranges, rest) = rest.split_once(']')?;
    for range in ranges.split(',') {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        for number in first.parse::<u64>().ok()?..=last.parse().ok()? {
            expand_pattern(format!("{done}{text}{number:0width$}", width = first.len()), rest, names)?;
        }
    }
    Some(())
}

/// Reads `4(x2),2`.
fn expand_cores(list: &str) -> Option<Vec<usize>> {
    let mut cores = Vec::new();
    for entry in list.split(',') {
        let (count, times) = entry.strip_suffix(')').and_then(|entry| entry.split_once("(x")).unwrap_or((entry, "1"));
        let times = times.parse().ok().filter(|times| *times <= MAX_NODES)?;
        cores.extend(std::iter::repeat_n(count.parse().ok().filter(|count: &usize| *count > 0)?, times));
    }
    Some(cores)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn job(more: &[(&str, &str)]) -> Result<Option<Vec<(String, usize)>>, String> {
        let base = [("SLURM_JOB_ID", "7"), ("SLURM_JOB_NODELIST", "n[1-3]"), ("SLURM_JOB_CPUS_PER_NODE", "4(x2),2")];
        let lookup =
            |name: &str| more.iter().chain(&base).find(|entry| entry.0 == name).map(|entry| entry.1.to_owned());
        Ok(allocation(lookup)?.map(|hosts| hosts.into_iter().map(|host| (host.name, host.cores)).collect()))
    }

    #[test]
    fn node_lists_expand_with_padding_and_several_brackets() {
        let names = expand_nodes("n[08-10,7],r[1-2]x[1,3]-ib,login").unwrap();
        assert_eq!(names, ["n08", "n09", "n10", "n7", "r1x1-ib", "r1x3-ib", "r2x1-ib", "r2x3-ib", "login"]);
        for bad in ["n[1-", "n[a]", "a,,b", "n[1-99999999999]"] {
            assert_eq!(expand_nodes(bad), None, "{bad}");
        }
    }

    #[test]
    fn each_node_gets_the_cores_granted_on_it() {
        assert_eq!(job(&[]), Ok(Some(vec![("n1".into(), 4), ("n2".into(), 4), ("n3".into(), 2)])));
        assert!(job(&[("SLURM_JOB_CPUS_PER_NODE", "4")]).is_err());
    }

    #[test]
    fn one_of_many_tasks_does_not_take_the_whole_job() {
        assert_eq!(job(&[("SLURM_STEP_NUM_TASKS", "3")]), Ok(None));
        assert!(job(&[("SLURM_STEP_NUM_TASKS", "3"), ("SLURM_PTY_PORT", "1")]).unwrap().is_some());
    }
}
