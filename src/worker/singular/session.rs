//! Requests to one Singular process, and its replies.

use std::io;
use std::os::fd::AsFd;
use std::path::Path;

use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::child::{Child, Signals};
use super::error;
use super::output::Output;
use crate::net::{Failure, FailureKind};
use crate::ssi::{self, Value, Version};

/// The record of completion, as `@flowReply` writes it.
const DONE: &[u8] = b"\n2 4 done \n";
const CHUNK: usize = 1 << 16;

pub struct Session {
    child: Child,
    output: Output,
    version: Option<Version>,
    memory_limit: Option<u64>,
    scratch: Vec<u8>,
}

/// Why there was no reply.
pub enum Silence {
    /// The process left before it began the request, because the one before had changed it for good.
    Spent,
    Failed(Failure),
}

impl From<Failure> for Silence {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl From<Silence> for Failure {
    fn from(silence: Silence) -> Self {
        match silence {
            Silence::Spent => Self::new(FailureKind::Crash, "Singular ended before the call began"),
            Silence::Failed(failure) => failure,
        }
    }
}

impl Session {
    pub fn start(singular: &Path, signals: &Signals) -> io::Result<Self> {
        let child = Child::spawn(singular, signals)?;
        Ok(Self { child, output: Output::default(), version: None, memory_limit: None, scratch: vec![0; CHUNK] })
    }

    /// Waits until Singular has started, which it says by an empty reply, and returns the version of its ssi.
    pub async fn version(&mut self) -> Result<Version, Failure> {
        if let Some(version) = self.version {
            return Ok(version);
        }
        let reword = |failure: Failure| Failure::new(failure.kind, format!("Singular did not start: {failure}"));
        let (version, _) = self.converse(&[]).await.map_err(|silence| reword(silence.into()))?;
        Ok(*self.version.insert(version))
    }

    pub fn limit_memory(&mut self, bytes: Option<u64>) -> Result<(), Failure> {
        if std::mem::replace(&mut self.memory_limit, bytes) == bytes {
            return Ok(());
        }
        let lost = |cause| Failure::new(FailureKind::Crash, format!("cannot limit Singular's memory: {cause}"));
        // Under its present size, Singular would fault on its next stack page instead of saying what is wrong.
        if let Some((limit, size)) = bytes.zip(self.child.size()).filter(|(limit, size)| limit < size) {
            let (limit, size) = (limit >> 20, size >> 20);
            let message =
                format!("Singular ran out of memory: it takes {size} MB, above the memory limit of {limit} MB");
            return Err(Failure::new(FailureKind::Memory, message));
        }
        self.child.limit_memory(bytes).map_err(lost)
    }

    /// Sends a procedure and its arguments, and returns what it passes to `@flowReply`.
    pub async fn exchange(&mut self, request: &[u8]) -> Result<Vec<Value>, Silence> {
        Ok(self.converse(request).await?.1)
    }

    /// Runs statements that take no arguments.
    pub async fn run(&mut self, statements: &str) -> Result<Vec<Value>, Silence> {
        let mut writer = ssi::Writer::new(self.version().await?);
        writer.procedure(statements).map_err(error)?;
        self.exchange(&writer.finish()).await
    }

    async fn converse(&mut self, mut request: &[u8]) -> Result<(Version, Vec<Value>), Silence> {
        let mut reply = Vec::with_capacity(256);
        let (mut has_replies, mut has_output) = (true, true);
        let status = loop {
            let Child { process, requests, replies, output, tether, .. } = &mut self.child;
            tokio::select! {
                biased;
                // If Singular has gone, its status will tell why.
                sent = requests.write(request), if !request.is_empty() => request = sent.map_or(&[], |n| &request[n..]),
                read = replies.read_buf(&mut reply), if has_replies => {
                    has_replies = read.is_ok_and(|length| length > 0);
                    if let Some(result) = self.completed(&reply) {
                        return Ok(result?);
                    }
                }
                read = output.read(&mut self.scratch), if has_output => {
                    let length = read.unwrap_or(0);
                    has_output = length > 0;
                    self.output.push(&self.scratch[..length]);
                    if self.output.has_fault() {
                        break None;
                    }
                }
                () = tether.pulled() => break None,
                status = process.wait() => break status.ok(),
            }
        };
        // A worker that is spent leaves straight after its reply, and we may hear of that first.
        while let Ok(length @ 1..) = rustix::io::read(&self.child.replies, &mut self.scratch[..]) {
            reply.extend_from_slice(&self.scratch[..length]);
        }
        if let Some(result) = self.completed(&reply) {
            return Ok(result?);
        }
        self.drain_output();
        if self.output.says_spent() && reply.is_empty() {
            return Err(Silence::Spent);
        }
        Err(self.output.explain(status, self.memory_limit).into())
    }

    /// The results, if `reply` is whole.
    fn completed(&mut self, reply: &[u8]) -> Option<Result<(Version, Vec<Value>), Failure>> {
        let body = &reply[..reply.strip_suffix(DONE)?.len() + 1];
        self.drain_output();
        if self.output.has_fault() {
            return Some(Err(self.output.explain(None, self.memory_limit)));
        }
        let mut document = match ssi::read_trusted(body) {
            // It was a string that looks like the record.
            Err(ssi::Error::Truncated) => return None,
            Err(cause) => return Some(Err(error(cause))),
            Ok(document) => document,
        };
        if !self.output.says_spent() {
            self.output.clear();
        }
        Some(match (document.version, document.values.pop().map(Value::into_plain)) {
            (Some(version), Some(Value::List(values))) => Ok((version, values.into_iter().skip(1).collect())),
            _ => Err(error("Singular's reply is not a list of results")),
        })
    }

    /// Takes what has been printed by now, whether or not the runtime has noticed it.
    fn drain_output(&mut self) {
        // Bounded, for a child of Singular may print without end.
        for _ in 0..32 {
            match rustix::io::read(self.child.output.as_fd(), &mut self.scratch[..]) {
                Ok(length @ 1..) => self.output.push(&self.scratch[..length]),
                _ => break,
            }
        }
    }
}
