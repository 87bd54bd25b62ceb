//! What `singflow.lib` asks for.

use std::sync::Arc;
use std::time::Duration;

use super::Refusal;
use crate::ssi::{Ring, Value, Version};
use crate::worker::singular::is_identifier;

/// What comes with every request.
pub struct Caller {
    pub version: Version,
    /// As `flowConfigure` has left them: names and values in turn.
    pub settings: Vec<Value>,
    /// A polynomial of the basering, or an int if there is none that ssi carries.
    pub anchor: Value,
    /// `option(get)`, `degBound`, `multBound` and `short`.
    pub state: Value,
    /// The global names, separated by commas.
    pub names: String,
}

impl Caller {
    pub fn ring(&self) -> Option<&Arc<Ring>> {
        self.anchor.ring()
    }
}

pub enum Request {
    Configure(Vec<Value>),
    Smooth { ideal: Value, options: Vec<Value> },
    Wait { calls: Calls, wanted: usize },
    Test { calls: Calls, decisive: bool },
    Reduce { command: String, values: Vec<Value> },
    Run { net: String, tokens: Vec<Value> },
}

/// The arguments of `parallelWaitAll` and its like.
pub struct Calls {
    /// Each command with the list of its arguments.
    pub jobs: Vec<(String, Value)>,
    pub timeout: Option<Duration>,
}

pub fn text(value: &Value) -> Option<String> {
    if let Value::String(bytes) = value.plain() { Some(String::from_utf8_lossy(bytes).into_owned()) } else { None }
}

pub fn elements(value: Value) -> Option<Vec<Value>> {
    if let Value::List(elements) = value.into_plain() { Some(elements) } else { None }
}

pub fn parse(values: Vec<Value>, version: Version) -> Result<(Caller, Request), Refusal> {
    let foreign =
        || Refusal::from("this singflow.lib is another version's: run `singflow lib-dir`, and start Singular again");
    let [stamp, settings, anchor, state, names, request] = <[_; 6]>::try_from(values).map_err(|_| foreign())?;
    if text(&stamp) != Some(super::folder::stamp()) {
        return Err(foreign());
    }
    let (settings, names) = elements(settings).zip(text(&names)).ok_or_else(foreign)?;
    let mut parts = elements(request).unwrap_or_default().into_iter();
    let mut next = || parts.next().unwrap_or(Value::None);
    let list = |value| elements(value).unwrap_or_default();
    let request = match text(&next()).unwrap_or_default().as_str() {
        "configure" => Request::Configure(list(next())),
        "smooth" => Request::Smooth { ideal: next(), options: list(next()) },
        "wait" => {
            let calls = calls(next(), list(next()), &list(next()))?;
            match next() {
                Value::Int(wanted @ 1..) if wanted as usize <= calls.jobs.len() => {
                    Request::Wait { calls, wanted: wanted as usize }
                }
                _ => {
                    return Err(
                        format!("the number of calls to wait for must be from 1 to {}", calls.jobs.len()).into()
                    );
                }
            }
        }
        "test" => {
            Request::Test { calls: calls(next(), list(next()), &list(next()))?, decisive: next() == Value::Int(1) }
        }
        "reduce" => Request::Reduce { command: command(&next())?, values: list(next()) },
        "run" => Request::Run { net: text(&next()).unwrap_or_default(), tokens: list(next()) },
        _ => return Err(foreign()),
    };
    Ok((Caller { version, settings, anchor, state, names }, request))
}

/// A worker puts the command into a statement, so it must be a name and nothing more.
fn command(value: &Value) -> Result<String, Refusal> {
    let name = text(value).ok_or_else(|| format!("a command is a string, not {}", value.kind()))?;
    match name.trim().splitn(2, "::").all(is_identifier) {
        true => Ok(name.trim().to_owned()),
        false => Err(format!("the command \"{name}\" is not the name of a procedure or a kernel command").into()),
    }
}

fn calls(commands: Value, arguments: Vec<Value>, optional: &[Value]) -> Result<Calls, Refusal> {
    let commands = match commands.plain() {
        Value::List(commands) => commands.iter().map(command).collect::<Result<_, _>>()?,
        single => vec![command(single)?; arguments.len()],
    };
    if commands.len() != arguments.len() {
        let counts = format!("{} commands, {} lists", commands.len(), arguments.len());
        return Err(format!("the number of commands does not match the number of lists of arguments ({counts})").into());
    }
    if commands.is_empty() {
        return Err("no commands specified".into());
    }
    if let Some(position) = arguments.iter().position(|entry| entry.kind() != "list") {
        return Err(format!("the arguments must be a list of lists, but entry {} is not a list", position + 1).into());
    }
    // parallel.lib allows a number of cores after the timeout, and calls it obsolete.
    let timeout = match optional {
        [] => 0,
        [Value::Int(timeout @ 0..)] | [Value::Int(timeout @ 0..), Value::Int(_)] => timeout.unsigned_abs(),
        _ => return Err("the timeout must be an int that is not negative, in milliseconds".into()),
    };
    let timeout = (timeout > 0).then(|| Duration::from_millis(timeout.into()));
    Ok(Calls { jobs: commands.into_iter().zip(arguments).collect(), timeout })
}
