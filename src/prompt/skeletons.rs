//! `flowWaitAll` and its relatives: from their arguments to the tokens of a skeleton net, and back.

use std::time::Duration;

use super::Refusal;
use super::context::Context;
use super::pool::{self, finish, shelf};
use super::reply::{self, Tokens};
use super::request::Calls;
use super::server::Session;
use crate::net::Value;
use crate::run::{Job, Outputs};
use crate::ssi;
use crate::worker::singular::Decoder;

/// So many calls of a race take turns on the workers. Each needs a process of its own for that.
const MAX_RIVALS: usize = 32;

type Inputs = Vec<(String, Value)>;

fn long(n: usize) -> Value {
    Value::Long(n as i64)
}

/// The token for a short list of nothing but integers.
fn integers(value: &ssi::Value) -> Option<Value> {
    let ssi::Value::List(entries) = value.plain() else { return None };
    let integer = |entry: &ssi::Value| if let ssi::Value::Int(n) = entry { Some(Value::Int(*n)) } else { None };
    (entries.len() <= 16).then(|| entries.iter().map(integer).collect::<Option<Vec<_>>>())?.map(Value::list)
}

/// Passes on the failure that has ended the work, or that of a lost rival if its result `is_missed`.
fn check(outputs: &Outputs, is_missed: bool) -> Result<(), Refusal> {
    let lost = pool::tokens(outputs, "lost").first().filter(|_| is_missed);
    match pool::tokens(outputs, "fatal").first().or(lost).and_then(|failure| failure.field("message")) {
        Some(Value::String(message)) => Err(format!("a call failed: {message}").into()),
        _ => Ok(()),
    }
}

impl Session<'_> {
    pub async fn wait(&mut self, calls: Calls, wanted: usize) -> Result<Vec<u8>, Refusal> {
        let mut inputs = self.jobs(&calls, wanted < calls.jobs.len()).await?;
        inputs.push(("wanted".into(), long(wanted)));
        let (outputs, has_finished) = self.skeleton("wait", inputs, calls.timeout).await?;
        check(&outputs, has_finished && pool::tokens(&outputs, "result").len() < wanted)?;

        let mut results = Vec::new();
        for result in pool::tokens(&outputs, "result") {
            if let (Some(&Value::Long(number @ 1..)), Some(value)) = (result.field("number"), result.field("value")) {
                results.resize(results.len().max(number as usize), None);
                results[number as usize - 1] = Some(value.clone());
            }
        }
        self.results(&results).await
    }

    pub async fn test(&mut self, calls: Calls, decisive: bool) -> Result<Vec<u8>, Refusal> {
        // parallel.lib answers -1 when any call is cut off, even if another has decided.
        let hurry = calls.timeout.is_none();
        let mut inputs = self.jobs(&calls, hurry).await?;
        inputs.extend([("decisive".into(), decisive.into()), ("hurry".into(), hurry.into())]);
        let (outputs, has_finished) = self.skeleton("test", inputs, calls.timeout).await?;
        let is_undecided = pool::tokens(&outputs, "decided").is_empty();
        check(&outputs, is_undecided)?;
        let outcome = is_undecided != decisive;
        Ok(reply::plain("values", vec![ssi::Value::Int(if has_finished { outcome.into() } else { -1 })]))
    }

    pub async fn reduce(&mut self, command: &str, values: &[ssi::Value]) -> Result<Vec<u8>, Refusal> {
        if values.is_empty() {
            return Err("there is nothing to reduce: the list is empty".into());
        }
        let (mut inputs, objects) = self.store(values.iter().map(|value| (command, value)), |_| None).await?;
        inputs.push(("command".into(), command.into()));
        inputs.extend(objects.into_iter().enumerate().map(|(position, value)| {
            (
                "leaf".into(),
                Value::record([("position", long(position)), ("width", long(values.len())), ("value", value)]),
            )
        }));
        let (outputs, _) = self.skeleton("reduce", inputs, None).await?;
        self.results(&[pool::tokens(&outputs, "result").first().cloned()]).await
    }

    /// The tokens of the context and of each job.
    async fn jobs(&mut self, calls: &Calls, may_end_early: bool) -> Result<Inputs, Refusal> {
        let (mut inputs, objects) =
            self.store(calls.jobs.iter().map(|(command, arguments)| (&**command, arguments)), integers).await?;
        inputs.push(("race".into(), (may_end_early && calls.jobs.len() <= MAX_RIVALS).into()));
        inputs.extend((1..).zip(&calls.jobs).zip(objects).map(|((number, (command, _)), arguments)| {
            let fields = [
                ("number", long(number)),
                ("command", command.as_str().into()),
                ("arguments", Value::list([arguments])),
            ];
            ("job".into(), Value::record(fields))
        }));
        Ok(inputs)
    }

    /// The token of the context that these commands and values need, and a token for each value: an object, unless
    /// `by_value` gives one.
    async fn store<'v>(
        &mut self,
        calls: impl Iterator<Item = (&'v str, &'v ssi::Value)> + Clone,
        by_value: fn(&ssi::Value) -> Option<Value>,
    ) -> Result<(Inputs, Vec<Value>), Refusal> {
        let context = Context::gather(self.channel, &self.caller, calls.clone()).await?;
        self.pool.watch(context.libraries.values().cloned().collect(), &[]).await;
        let (folder, prefix) = shelf(self.pool.run(&self.options.settings).await?);
        let mut decoder = Decoder::new(&folder, &prefix, self.caller.version);
        let context = decoder.store(&context.into_value(&self.caller))?;
        let objects =
            calls.map(|(_, value)| by_value(value).map_or_else(|| decoder.store(value), Ok)).collect::<Result<_, _>>();
        Ok((vec![("context".into(), context)], objects.inspect_err(|_| decoder.discard())?))
    }

    async fn skeleton(
        &mut self,
        name: &'static str,
        inputs: Inputs,
        patience: Option<Duration>,
    ) -> Result<(Outputs, bool), Refusal> {
        let job =
            Job { label: name.into(), workflow: self.pool.skeleton(name)?, inputs, timeout: self.options.timeout };
        finish(self.pool.run(&self.options.settings).await?, self.channel, job, patience).await
    }

    async fn results(&mut self, results: &[Option<Value>]) -> Result<Vec<u8>, Refusal> {
        let mut reply = Tokens::new(&self.caller, self.pool.run(&self.options.settings).await?.objects());
        for result in results {
            match result {
                Some(token) => reply.push("result", token)?,
                None => reply.push_value(&ssi::Value::None)?,
            }
        }
        reply.finish()
    }
}
