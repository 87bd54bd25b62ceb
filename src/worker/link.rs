//! The coordinator's end of the line to an agent, in this process or on another node.

use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::task::JoinHandle;
use tokio::time::{MissedTickBehavior, timeout};

use super::protocol::{GREETING, Notice, Order, VERSION, Welcome, encode};
use super::{Agent, Host};

/// An agent that lets so many heartbeats go by is lost.
pub const MISSED_HEARTBEATS: u32 = 10;
/// Before it is ready it gets this many times as long: a loaded batch system is slow to start a step.
const STARTING_PATIENCE: u32 = 12;
/// How long `srun` or `ssh` gets to end by itself, and then again after SIGTERM.
const GRACE: Duration = Duration::from_secs(1);
/// Lines of a launcher's standard error that go into a message.
const COMPLAINTS: usize = 5;

/// A notice, or why the agent is lost. Nothing follows a loss.
pub type Report = Result<Notice, String>;

pub struct Link {
    orders: UnboundedSender<Order>,
    task: JoinHandle<()>,
}

impl Link {
    pub fn local(agent: Agent, objects: PathBuf, report: impl Fn(Report) + Send + Sync + 'static) -> Self {
        let (orders, inbox) = unbounded_channel();
        Self { orders, task: tokio::spawn(agent.serve(objects, inbox, move |notice| report(Ok(notice)))) }
    }

    pub fn remote(host: Host, welcome: Welcome, report: impl Fn(Report) + Send + Sync + 'static) -> Self {
        let (orders, inbox) = unbounded_channel();
        let task = tokio::spawn(async move {
            match launch(&host) {
                Ok(child) => supervise(child, &host, &welcome, inbox, report).await,
                Err(reason) => report(Err(reason)),
            }
        });
        Self { orders, task }
    }

    /// An order to a lost agent goes nowhere; the loss is reported by itself.
    pub fn send(&self, order: Order) {
        let _ = self.orders.send(order);
    }

    /// Tells the agent to end. The task is over once it has, along with its processes.
    pub fn close(self) -> JoinHandle<()> {
        self.task
    }
}

fn launch(host: &Host) -> Result<Child, String> {
    let mut command = host.command()?;
    // In a group of its own, Ctrl-C does not reach it, and the coordinator decides what happens.
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
    let program = command.get_program().to_string_lossy().into_owned();
    Command::from(command).spawn().map_err(|error| format!("cannot run {program}: {error}"))
}

async fn supervise(
    mut child: Child,
    host: &Host,
    welcome: &Welcome,
    inbox: UnboundedReceiver<Order>,
    report: impl Fn(Report),
) {
    let (Some(stdin), Some(stdout), Some(stderr)) = (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        unreachable!("all three are piped");
    };
    let mut complaints = Vec::new();
    let mut greeted = false;
    let mut collecting = Box::pin(collect(stderr, &host.name, &mut complaints));
    let mut collected = false;
    // Leaving this block closes the agent's input, which makes it end.
    let loss = {
        let mut speaking = std::pin::pin!(speak(stdin, welcome, inbox));
        let mut listening = std::pin::pin!(listen(stdout, welcome.heartbeat, &mut greeted, &report));
        loop {
            tokio::select! {
                () = &mut speaking => break None,
                loss = &mut listening => break Some(loss),
                () = &mut collecting, if !collected => collected = true,
            }
        }
    };
    if loss == Some(None) && !collected {
        let _ = timeout(GRACE, &mut collecting).await;
    }
    drop(collecting);
    match loss {
        Some(Some(reason)) => report(Err(reason)),
        Some(None) => {
            let said: String = complaints.iter().map(|line| format!("\n  {line}")).collect();
            report(Err(if greeted {
                format!("its agent has ended{said}")
            } else {
                format!("no agent started; {}, and that singflow has the same path there{said}", host.cure())
            }));
        }
        None => {}
    }
    reap(child).await;
}

/// Passes orders on until there are no more. A broken pipe is left for the listener to explain.
async fn speak(mut stdin: ChildStdin, welcome: &Welcome, mut inbox: UnboundedReceiver<Order>) {
    let mut buffer = Vec::new();
    let mut result = encode(welcome, &mut buffer);
    let mut orders = Vec::new();
    loop {
        if result.is_ok() {
            result = stdin.write_all(&buffer).await;
        }
        buffer.clear();
        if inbox.recv_many(&mut orders, 256).await == 0 {
            return;
        }
        result = result.and_then(|()| orders.iter().try_for_each(|order| encode(order, &mut buffer)));
        orders.clear();
    }
}

/// Passes notices on until the agent is lost. Gives the reason, or nothing if its output just ended.
async fn listen(
    stdout: ChildStdout,
    heartbeat: Duration,
    greeted: &mut bool,
    report: &impl Fn(Report),
) -> Option<String> {
    let mut stdout = BufReader::new(stdout);
    let mut line = Vec::new();
    // Beats are counted rather than timed, so that a coordinator that was itself stopped blames nobody.
    let mut beats = tokio::time::interval_at(tokio::time::Instant::now() + heartbeat, heartbeat);
    beats.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let (mut missed, mut patience, mut heard) = (0, MISSED_HEARTBEATS * STARTING_PATIENCE, 0);
    loop {
        tokio::select! {
            biased;
            read = stdout.read_until(b'\n', &mut line) => if read.is_err() || !line.ends_with(b"\n") {
                return None;
            },
            _ = beats.tick() => {
                // A long line that is still arriving is a sign of life.
                missed = if line.len() > heard { 0 } else { missed + 1 };
                heard = line.len();
                if missed >= patience {
                    return Some(format!("it was silent for {:.0?}", heartbeat * missed));
                }
                continue;
            }
        }
        if *greeted {
            match serde_json::from_slice(&line) {
                Ok(Notice::Heartbeat) => {}
                Ok(Notice::Unfit(reason)) => return Some(reason),
                Ok(notice) => {
                    patience = MISSED_HEARTBEATS;
                    report(Ok(notice));
                }
                Err(error) => return Some(format!("its agent sent something unreadable ({error})")),
            }
        } else if let Some((_, version)) = String::from_utf8_lossy(&line).trim_end().split_once(GREETING) {
            if version != VERSION {
                return Some(format!(
                    "it has singflow {version}, and this is {VERSION}; install the same on all nodes"
                ));
            }
            *greeted = true;
        }
        (missed, heard) = (0, 0);
        line.clear();
    }
}

async fn collect(stderr: ChildStderr, host: &str, complaints: &mut Vec<String>) {
    let mut lines = BufReader::new(stderr).split(b'\n');
    while let Ok(Some(line)) = lines.next_segment().await {
        let line = String::from_utf8_lossy(&line).trim().to_owned();
        tracing::debug!("{host}: {line}");
        if complaints.len() == COMPLAINTS {
            complaints.remove(0);
        }
        complaints.push(line);
    }
}

/// SIGTERM comes before SIGKILL because `srun` passes it on to its step.
async fn reap(mut child: Child) {
    for signal in [Signal::TERM, Signal::KILL] {
        if timeout(GRACE, child.wait()).await.is_ok() {
            return;
        }
        if let Some(pid) = child.id().and_then(|pid| Pid::from_raw(pid.cast_signed())) {
            let _ = kill_process(pid, signal);
        }
    }
}
