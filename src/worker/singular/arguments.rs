//! The request for a call: the procedure that makes it, and its arguments.

use std::fmt::Write;

use super::encoder::Encoder;
use super::signature::Signature;
use super::{Task, error, is_identifier, random_seed};
use crate::net::{Failure, Type, Value};
use crate::ssi::{Version, Writer};

/// How a module's procedure is called.
pub struct Callee {
    pub name: String,
    /// The procedure's body, if it comes with the request.
    pub code: Option<String>,
    /// Whether it changes Singular in a way that cannot be undone.
    pub is_lasting: bool,
}

pub fn request(task: &Task, callee: &Callee, version: Version) -> Result<Vec<u8>, Failure> {
    let module = &*task.module;
    let signature = Signature::of(module);
    let mut encoder = Encoder::new(&task.objects, Writer::new(version));
    encoder.writer.list(signature.arguments.len() + 1);
    for &input in &signature.arguments {
        encoder.port(&module.inputs[input].name, &task.inputs[input])?;
    }
    let basering = encoder.basering().cloned();
    encoder.writer.end_list(basering.as_ref()).map_err(error)?;

    let mut text = format!("system(\"random\", {});", random_seed(task.seed.into()));
    if callee.code.is_some() {
        text += "proc @flowCode = read(@flowIn);";
    }
    text += match encoder.writer.needs_marks() {
        false => "list @flowArguments = read(@flowIn);",
        true => "list @flowArguments = @flowRestore(read(@flowIn));",
    };
    let names: Vec<_> = (1..=signature.arguments.len()).map(|i| format!("@flowArguments[{i}]")).collect();
    let is_ring = |&input: &usize| matches!(&task.inputs[input], Value::Object(object) if object.kind == "ring");
    if let (None, Some(i)) = (basering, signature.arguments.iter().position(is_ring)) {
        let _ = write!(text, "def @flowBase = {}; setring @flowBase;", names[i]);
    }
    let call = format!("list(0, {}({}))", callee.name, names.join(", "));
    let _ = match exported_results(task, &signature) {
        Some(names) => write!(text, "@flowReplyFromRing({call}, \"{names}\");"),
        None => write!(text, "@flowReply(@flowOut, {call});"),
    };
    let mut head = Writer::new(version);
    [&text].into_iter().chain(&callee.code).try_for_each(|body| head.procedure(body)).map_err(error)?;
    let mut request = head.finish();
    request.append(&mut encoder.writer.finish());
    Ok(request)
}

/// Many procedures return a ring that holds their results. Where the first result cannot be a ring, these are
/// the variables to look for in one: the names of the ports.
fn exported_results(task: &Task, signature: &Signature) -> Option<String> {
    let ports = signature.results.iter().map(|&output| &task.module.outputs[output]);
    let first = ports.clone().next()?;
    let applies = matches!(&first.ty, Type::Object(Some(kind)) if **kind != *"ring")
        && ports.clone().all(|port| is_identifier(&port.name));
    applies.then(|| ports.map(|port| port.name.as_str()).collect::<Vec<_>>().join(" "))
}
