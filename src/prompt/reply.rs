//! What the server writes for `receive` in `singflow.lib` to read.

use std::path::Path;

use super::Refusal;
use super::request::Caller;
use crate::net;
use crate::ssi::{self, Value, Version, Writer};
use crate::worker::singular::Encoder;

/// A reply of this kind whose values depend on no ring.
pub fn plain(kind: &str, values: Vec<Value>) -> Vec<u8> {
    let mut writer = Writer::new(Version::OLDEST);
    let reply = Value::List(vec![Value::string(kind), Value::List(values), Value::Int(0), Value::List(Vec::new())]);
    match writer.value(&reply) {
        Ok(()) => writer.finish(),
        Err(cause) => error(&cause.to_string()),
    }
}

pub fn error(message: &str) -> Vec<u8> {
    plain("error", vec![Value::string(format!("singflow: {}", message.replace('\0', "")))])
}

/// A reply whose values are tokens.
pub struct Tokens<'a> {
    caller: &'a Caller,
    objects: &'a Path,
    count: usize,
    values: Writer,
    /// The values that lie in another ring than the caller's, each in a list of its own, and their positions.
    foreign: Writer,
    positions: Vec<Value>,
}

impl<'a> Tokens<'a> {
    pub fn new(caller: &'a Caller, objects: &'a Path) -> Self {
        let writer = || Writer::new(caller.version);
        Self { caller, objects, count: 0, values: writer(), foreign: writer(), positions: Vec::new() }
    }

    pub fn push(&mut self, port: &str, token: &net::Value) -> Result<(), Refusal> {
        let mut encoder = Encoder::new(self.objects, Writer::at_home(self.caller.version, self.caller.ring()));
        encoder.port(port, token)?;
        let Some(ring) = encoder.basering().filter(|ring| Some(*ring) != self.caller.ring()).cloned() else {
            self.count += 1;
            self.values.append(encoder.writer);
            return Ok(());
        };
        self.foreign.list(2);
        self.foreign.append(encoder.writer);
        let mut end = Writer::at_home(self.caller.version, Some(&ring));
        end.end_list(Some(&ring))?;
        self.foreign.append(end);
        self.positions.push(Value::Int(self.count as i32 + 1));
        Ok(self.push_value(&Value::Int(0))?)
    }

    pub fn push_value(&mut self, value: &Value) -> Result<(), ssi::Error> {
        self.count += 1;
        self.values.value(value)
    }

    pub fn finish(self) -> Result<Vec<u8>, Refusal> {
        let mut reply = Writer::at_home(self.caller.version, self.caller.ring());
        let needs_marks = self.values.needs_marks();
        reply.list(5);
        reply.value(&Value::string("values"))?;
        reply.list(self.count);
        reply.append(self.values);
        reply.value(&Value::Int(needs_marks.into()))?;
        reply.value(&Value::List(self.positions))?;
        reply.end_list(self.caller.ring())?;
        reply.append(self.foreign);
        Ok(reply.finish())
    }
}
