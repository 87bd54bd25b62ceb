//! Answers requests until Singular ends.

use std::io;
use std::path::PathBuf;

use super::channel::{Channel, Event};
use super::options::{Given, Options, Parse};
use super::pool::Pool;
use super::request::{self, Caller, Request};
use super::{Refusal, reply};
use crate::ssi::Value;

/// One request being answered.
pub struct Session<'a> {
    pub channel: &'a mut Channel,
    pub pool: &'a mut Pool,
    pub caller: Caller,
    pub options: Options,
}

/// Serves the Singular on standard input, which shares `file` with us.
pub async fn serve(file: PathBuf, parse: Parse) -> io::Result<()> {
    let mut channel = Channel::open(file)?;
    let mut pool = Pool::default();
    loop {
        match pool.tend(channel.next()).await {
            Event::Request => {}
            // It came too late to stop anything.
            Event::Cancel => continue,
            Event::End => break,
        }
        let reply = answer(&mut channel, &mut pool, parse).await.unwrap_or_else(|refusal| reply::error(&refusal.0));
        if channel.answer(&reply).await.is_err() {
            break;
        }
    }
    pool.close().await;
    Ok(())
}

async fn answer(channel: &mut Channel, pool: &mut Pool, parse: Parse) -> Result<Vec<u8>, Refusal> {
    let (values, version) = channel.read()?;
    let (caller, request) = request::parse(values, version)?;
    let mut given = Given::default();
    given.extend(&caller.settings)?;
    if let Request::Configure(more) | Request::Smooth { options: more, .. } = &request {
        given.extend(more)?;
    }
    let mut session = Session { channel, pool, caller, options: given.parse(parse)? };
    match request {
        Request::Configure(_) if given.ambient.is_some() => {
            Err("the ambient belongs to one ideal: give it to flowIsSmooth".into())
        }
        Request::Configure(_) => Ok(reply::plain("values", vec![given.values(), Value::string(given.verbosity())])),
        Request::Smooth { ideal, .. } => session.decide(ideal, given.ambient).await,
        Request::Wait { calls, wanted } => session.wait(calls, wanted).await,
        Request::Test { calls, decisive } => session.test(calls, decisive).await,
        Request::Reduce { command, values } => session.reduce(&command, &values).await,
        Request::Run { net, tokens } => session.run_net(&net, tokens).await,
    }
}
