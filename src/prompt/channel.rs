//! The server's end of the conversation with the module; see `singular-lib/module/server.rs`.

use std::io;
use std::os::fd::AsFd;
use std::path::PathBuf;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::UnixStream;
use tokio::signal::unix::{Signal, SignalKind, signal};

use super::Refusal;
use crate::ssi::{self, Value, Version};

pub enum Event {
    Request,
    /// Ctrl-C at the prompt.
    Cancel,
    /// Singular has ended, or we are told to.
    End,
}

pub struct Channel {
    socket: UnixStream,
    file: PathBuf,
    signals: [Signal; 2],
    has_ended: bool,
}

impl Channel {
    /// The socket is standard input.
    pub fn open(file: PathBuf) -> io::Result<Self> {
        let socket = std::os::unix::net::UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
        socket.local_addr()?;
        socket.set_nonblocking(true)?;
        let signals = [signal(SignalKind::terminate())?, signal(SignalKind::hangup())?];
        // The socket stays open while any fork of Singular lives.
        rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::TERM))?;
        Ok(Self { socket: UnixStream::from_std(socket)?, file, signals, has_ended: false })
    }

    /// Cancel-safe.
    pub async fn next(&mut self) -> Event {
        let [terminate, hangup] = &mut self.signals;
        if !self.has_ended {
            tokio::select! {
                byte = self.socket.read_u8() => match byte {
                    Ok(b'r') => return Event::Request,
                    Ok(b'c') => return Event::Cancel,
                    _ => {}
                },
                _ = terminate.recv() => {}
                _ = hangup.recv() => {}
            }
        }
        self.has_ended = true;
        Event::End
    }

    /// Runs `work`, unless the user or the end of the session stops it first.
    pub async fn unless_stopped<T>(&mut self, work: impl Future<Output = T>) -> Result<T, Refusal> {
        tokio::select! {
            result = work => Ok(result),
            _ = self.next() => Err("interrupted".into()),
        }
    }

    /// The values that `@flowReply` has written to the file, and the version of the Singular that wrote them.
    pub fn read(&self) -> Result<(Vec<Value>, Version), Refusal> {
        let ssi::Document { version, values } = ssi::read_trusted(&std::fs::read(&self.file)?)?;
        let mut values = values.into_iter().map(Value::into_plain);
        match (values.next(), version) {
            (Some(Value::List(values)), Some(version)) => Ok((values.into_iter().skip(1).collect(), version)),
            _ => Err("the request is not one that singflow.lib writes".into()),
        }
    }

    pub async fn answer(&mut self, reply: &[u8]) -> io::Result<()> {
        std::fs::write(&self.file, reply)?;
        self.socket.write_all(b"a").await
    }
}
