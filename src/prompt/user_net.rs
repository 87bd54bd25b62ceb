//! `flowRun`.

use std::path::Path;
use std::sync::Arc;

use super::Refusal;
use super::pool::{finish, shelf};
use super::reply::Tokens;
use super::request::{elements, text};
use super::server::Session;
use crate::net::{self, Body, Net, Port};
use crate::run::Job;
use crate::ssi::Value;
use crate::worker::singular::{Decoder, code};

/// Adds the files of the libraries that `net` names.
fn libraries(net: &Net, files: &mut Vec<String>) {
    for transition in &net.transitions {
        match &transition.body {
            Body::Net(inner) => libraries(inner, files),
            Body::Module(module) => {
                files.push(format!("{}.lib", module.library.trim_end_matches(".lib")));
                files.extend(module.code.iter().flat_map(|code| code::libraries(code)).map(str::to_owned));
            }
            Body::Expression(_) => {}
        }
    }
}

/// The port of `net` that a pair names, and its value.
fn token(net: &Net, pair: Value) -> Result<(Port, Value), Refusal> {
    let pair = elements(pair).and_then(|pair| <[_; 2]>::try_from(pair).ok());
    let Some((name, value)) = pair.and_then(|[name, value]| Some((text(&name)?, value))) else {
        return Err("the tokens must be a list of pairs, such as list(list(\"port\", value))".into());
    };
    let Some(port) = net.inputs.iter().find(|port| *port.name == *name) else {
        let known: Vec<_> = net.inputs.iter().map(|port| &*port.name).collect();
        return Err(format!("the net has no input port `{name}`; it has: {}", known.join(", ")).into());
    };
    Ok((Port { name, ty: port.ty.clone(), element: None }, value))
}

impl Session<'_> {
    /// Replies all output tokens, and then the list of each port with the number of its tokens.
    pub async fn run_net(&mut self, file: &str, tokens: Vec<Value>) -> Result<Vec<u8>, Refusal> {
        let workflow = net::load(Path::new(file), &self.options.include)?;
        workflow.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        let mut files = Vec::new();
        libraries(&workflow.net, &mut files);
        self.pool.watch(files, &workflow.library_dirs).await;
        let tokens = tokens.into_iter().map(|pair| token(&workflow.net, pair)).collect::<Result<Vec<_>, _>>()?;

        let run = self.pool.run(&self.options.settings).await?;
        let (folder, prefix) = shelf(run);
        let mut decoder = Decoder::new(&folder, &prefix, self.caller.version);
        let inputs = tokens.into_iter().map(|(port, value)| decoder.port(&port, value).map(|token| (port.name, token)));
        let inputs = inputs.collect::<Result<_, _>>().inspect_err(|_| decoder.discard())?;
        let job = Job { label: file.into(), workflow: Arc::new(workflow), inputs, timeout: self.options.timeout };
        let (outputs, _) = finish(run, self.channel, job, None).await?;

        let mut reply = Tokens::new(&self.caller, &folder);
        let mut ports = Vec::new();
        for (port, tokens) in &outputs {
            tokens.iter().try_for_each(|token| reply.push(port, token))?;
            ports.push(Value::List(vec![Value::string(port), Value::Int(tokens.len().try_into()?)]));
        }
        reply.push_value(&Value::List(ports))?;
        reply.finish()
    }
}
