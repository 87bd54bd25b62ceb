//! The agents of a run: starting them side by side, and starting a lost one again.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::task::JoinHandle;

use super::directory::{Directory, MANIFEST};
use super::scheduler::NodeId;
use super::{Error, Settings};
use crate::worker::protocol::{Notice, Order, Welcome};
use crate::worker::{self, Agent, Host, Link, MISSED_HEARTBEATS, Placement, Report, singular};

/// How long a node may be silent, unless `SINGFLOW_SILENCE` says otherwise.
const SILENCE: Duration = Duration::from_secs(10);
/// The pauses before a lost agent is started again. The count starts anew once it has ended a call.
const RESTARTS: [Duration; 3] = [Duration::from_millis(200), Duration::from_secs(1), Duration::from_secs(4)];

/// What is decided before there is a run directory, so that the first Singular starts before all else.
pub struct Plan {
    pub singular: Option<PathBuf>,
    agents: Agents,
}

enum Agents {
    Here(Box<Agent>, usize),
    Cluster(Vec<Host>, Option<NonZeroUsize>),
}

impl Plan {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let found = singular::find(settings.singular.as_deref()).map_err(|error| Error::Usage(error.to_string()));
        let singular = if settings.cold { found.ok() } else { Some(found?) };
        let agents = match worker::place(settings.nodefile.as_deref(), settings.local).map_err(Error::Usage)? {
            Placement::Cluster(hosts) if !settings.cold => Agents::Cluster(hosts, settings.workers),
            placement => {
                let cores = if let Placement::Here(cores) = placement { cores } else { worker::cores() };
                let workers = settings.workers.map_or(cores, NonZeroUsize::get);
                Agents::Here(Box::new(Agent::new(singular.clone(), workers, !settings.cold)), workers)
            }
        };
        Ok(Self { singular, agents })
    }

    /// Whether the node's own temporary folder is no place for the run.
    pub fn needs_lasting_folder(&self) -> bool {
        matches!(self.agents, Agents::Cluster(..)) || worker::in_batch_job()
    }
}

struct Node {
    name: String,
    link: Option<Link>,
    remote: Option<(Host, Welcome)>,
    /// Its workers and its allowance for suspended calls, once it has been ready.
    capacity: Option<(usize, u64)>,
    restarts: usize,
    restart_at: Option<Duration>,
}

pub struct Nodes {
    nodes: Vec<Node>,
    sender: UnboundedSender<(NodeId, Report)>,
    reports: UnboundedReceiver<(NodeId, Report)>,
    closing: Vec<JoinHandle<()>>,
    /// For work that the coordinator does on its own machine.
    pub local_workers: usize,
}

impl Nodes {
    pub fn start(plan: Plan, directory: &Directory) -> Result<Self, Error> {
        let (sender, reports) = unbounded_channel();
        let mut nodes =
            Self { nodes: Vec::new(), sender, reports, closing: Vec::new(), local_workers: worker::cores() };
        let node = |name, link, remote| Node { name, link, remote, capacity: None, restarts: 0, restart_at: None };
        match plan.agents {
            Agents::Here(agent, workers) => {
                let name = rustix::system::uname().nodename().to_string_lossy().into_owned();
                let link = Link::local(*agent, directory.objects.clone(), nodes.reporter(0));
                nodes.nodes.push(node(name, Some(link), None));
                nodes.local_workers = workers;
            }
            Agents::Cluster(hosts, workers) => {
                let welcome = welcome(&plan.singular.unwrap_or_default(), directory)?;
                for (id, host) in hosts.into_iter().enumerate() {
                    let welcome = Welcome { workers: workers.map_or(host.cores, NonZeroUsize::get), ..welcome.clone() };
                    nodes.nodes.push(node(host.name.clone(), None, Some((host, welcome))));
                    nodes.launch(id);
                }
            }
        }
        Ok(nodes)
    }

    fn reporter(&self, node: NodeId) -> impl Fn(Report) + Send + Sync + use<> {
        let sender = self.sender.clone();
        move |report| drop(sender.send((node, report)))
    }

    fn launch(&mut self, node: NodeId) {
        let link = |(host, welcome)| Link::remote(host, welcome, self.reporter(node));
        self.nodes[node].link = self.nodes[node].remote.clone().map(link);
    }

    pub fn name(&self, node: NodeId) -> &str {
        &self.nodes[node].name
    }

    pub fn send(&self, node: NodeId, order: Order) {
        if let Some(link) = &self.nodes[node].link {
            link.send(order);
        }
    }

    pub fn poll(&mut self, context: &mut Context, reports: &mut Vec<(NodeId, Report)>) -> Poll<usize> {
        self.reports.poll_recv_many(context, reports, 256)
    }

    /// The nodes that can now take calls, with their workers and allowances. At first all wait for the last, so
    /// that an unfit node is an error however short the run.
    pub fn on_ready(&mut self, node: NodeId, workers: usize, allowance: u64) -> Vec<(NodeId, usize, u64)> {
        if self.nodes[node].capacity.replace((workers, allowance)).is_some() {
            return vec![(node, workers, allowance)];
        }
        let ready = self.nodes.iter().enumerate().map(|(id, node)| node.capacity.map(|(n, bytes)| (id, n, bytes)));
        ready.collect::<Option<_>>().unwrap_or_default()
    }

    pub fn on_call_ended(&mut self, node: NodeId) {
        self.nodes[node].restarts = 0;
    }

    pub fn on_lost(&mut self, id: NodeId, reason: &str, now: Duration) -> Result<(), Error> {
        let starting = self.nodes.iter().any(|node| node.capacity.is_none());
        let node = &mut self.nodes[id];
        self.closing.extend(node.link.take().map(Link::close));
        if starting {
            return Err(Error::Nodes(format!("cannot use the node {}: {reason}", node.name)));
        }
        node.restart_at = RESTARTS.get(node.restarts).map(|pause| now + *pause);
        node.restarts += 1;
        let name = node.name.clone();
        match (node.restarts, node.restart_at) {
            (1, _) => tracing::warn!("lost the node {name}, and its calls will run again: {reason}"),
            (_, Some(_)) => tracing::info!("the node {name} is not back: {reason}"),
            _ if self.nodes.iter().all(|node| node.link.is_none() && node.restart_at.is_none()) => {
                return Err(Error::Nodes(format!("all nodes are lost; the last was {name}: {reason}")));
            }
            _ => tracing::warn!("going on without the node {name}: {reason}"),
        }
        Ok(())
    }

    pub fn restart_due(&mut self, now: Duration) {
        for id in 0..self.nodes.len() {
            if self.nodes[id].restart_at.take_if(|time| *time <= now).is_some() {
                self.launch(id);
            }
        }
    }

    /// Ends all agents, side by side, and waits for them.
    pub async fn close(mut self) {
        self.closing.extend(self.nodes.iter_mut().filter_map(|node| node.link.take()).map(Link::close));
        for task in self.closing {
            let _ = task.await;
        }
    }
}

fn welcome(singular: &Path, directory: &Directory) -> Result<Welcome, Error> {
    let silence = std::env::var("SINGFLOW_SILENCE").ok().map_or(Ok(SILENCE), |text| {
        let seconds = text.parse().ok().filter(|seconds| (0.1..=1e6).contains(seconds));
        let unfit = || Error::Usage(format!("SINGFLOW_SILENCE={text} is not a number of seconds from 0.1 to 1000000"));
        seconds.map(Duration::from_secs_f64).ok_or_else(unfit)
    })?;
    if directory.path.to_str().is_none() || singular.to_str().is_none() {
        return Err(Error::Usage("on a cluster, the paths of the run directory and of Singular must be UTF-8".into()));
    }
    Ok(Welcome {
        workers: 0,
        singular: singular.to_owned(),
        singular_version: worker::singular_version(singular).map_err(Error::Usage)?,
        singular_path: std::env::var("SINGULARPATH").ok(),
        working_dir: directory.manifest.working_dir.clone(),
        objects: directory.objects.clone(),
        probe: (directory.path.join(MANIFEST), directory.manifest.id.clone()),
        heartbeat: silence / MISSED_HEARTBEATS,
    })
}

pub struct NodeCheck {
    pub name: String,
    /// What is there, or the fault and its cure.
    pub result: Result<String, String>,
}

/// Starts an agent on each node that a run would use, and says how each fared. Gives nothing if there is no cluster.
///
/// In place of a named run directory, a temporary one is tried in the nearest folder that exists.
pub async fn check_nodes(settings: &Settings) -> Result<Vec<NodeCheck>, Error> {
    let placement = worker::place(settings.nodefile.as_deref(), settings.local).map_err(Error::Usage)?;
    if matches!(placement, Placement::Here(_)) {
        return Ok(Vec::new());
    }
    let parent = settings.run_dir.as_deref().and_then(|path| path.ancestors().find(|path| path.is_dir()));
    let scratch = parent.map(|parent| tempfile::tempdir_in(parent).map_err(Error::writing(parent))).transpose()?;
    let settings = Settings { run_dir: scratch.as_ref().map(|dir| dir.path().into()), cold: false, ..settings.clone() };
    let plan = Plan::new(&settings)?;
    let directory = Directory::create(&settings, plan.singular.clone(), true)?;
    let mut nodes = Nodes::start(plan, &directory)?;
    let mut results = vec![None; nodes.nodes.len()];
    while results.contains(&None)
        && let Some((node, report)) = nodes.reports.recv().await
    {
        let folder = directory.path.parent().unwrap_or(&directory.path).display();
        results[node] = Some(report.map(|notice| match notice {
            Notice::Ready { workers: 1, .. } => format!("1 worker, and it shares {folder}"),
            Notice::Ready { workers, .. } => format!("{workers} workers, and it shares {folder}"),
            _ => "its agent answers".into(),
        }));
    }
    let names = nodes.nodes.iter().map(|node| node.name.clone());
    let checks = names.zip(results.into_iter().flatten()).map(|(name, result)| NodeCheck { name, result }).collect();
    nodes.close().await;
    Ok(checks)
}
