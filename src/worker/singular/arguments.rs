//! The request for a call: the procedure that makes it, and its arguments as Singular's values.

use std::fmt::Write;
use std::sync::Arc;

use super::session::procedure;
use super::signature::Signature;
use super::{Task, error, is_identifier};
use crate::net::{Failure, Object, Type, Value};
use crate::ssi::{self, Ring, Version, Writer, store};

/// How a module's procedure is called.
pub struct Callee {
    pub name: String,
    /// The procedure, if it comes with the request.
    pub code: Option<ssi::Value>,
    /// Whether it changes Singular in a way that cannot be undone.
    pub is_lasting: bool,
}

pub fn request(task: &Task, callee: &Callee, version: Version) -> Result<Vec<u8>, Failure> {
    let module = &*task.module;
    let signature = Signature::of(module);
    let mut encoder = Encoder { task, writer: Writer::new(version), port: "", basering: None };
    encoder.writer.list(signature.arguments.len() + 1);
    for &input in &signature.arguments {
        encoder.port = &module.inputs[input].name;
        encoder.value(&task.inputs[input])?;
    }
    let basering = encoder.basering.map(|(ring, _)| ring);
    encoder.writer.end_list(basering.as_ref()).map_err(error)?;

    let mut text = format!("system(\"random\", {});", seed(task));
    if callee.code.is_some() {
        text += "proc @flowCode = read(@flowIn);";
    }
    text += match encoder.writer.has_attributes() {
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
    [&procedure(&text)].into_iter().chain(&callee.code).try_for_each(|value| head.value(value)).map_err(error)?;
    let mut request = head.finish();
    request.append(&mut encoder.writer.finish());
    Ok(request)
}

/// Calls differ in their random numbers, yet none depends on the calls before it.
fn seed(task: &Task) -> u32 {
    1 + crc32fast::hash(task.prefix.as_bytes()) % (i32::MAX.cast_unsigned() - 1)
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

struct Encoder<'t> {
    task: &'t Task,
    writer: Writer,
    port: &'t str,
    /// The ring of the first argument that depends on one, and its port.
    basering: Option<(Arc<Ring>, &'t str)>,
}

impl Encoder<'_> {
    fn value(&mut self, value: &Value) -> Result<(), Failure> {
        let integer = |n: i128| i32::try_from(n).map_or_else(|_| ssi::Value::BigInt(n.into()), ssi::Value::Int);
        let scalar = match value {
            Value::Object(object) => return self.object(object),
            Value::List(_) | Value::Set(_) | Value::Struct(_) => {
                self.writer.list(value.parts().count());
                return value.parts().try_for_each(|part| self.value(part));
            }
            Value::Map(map) => {
                self.writer.list(map.len());
                return map.iter().try_for_each(|(key, value)| self.value(&Value::list([key.clone(), value.clone()])));
            }
            Value::Bitset(_) => return Err(self.unfit("a bitset cannot be passed to Singular")),
            Value::Control => ssi::Value::Int(1),
            Value::Bool(x) => integer((*x).into()),
            Value::Int(n) => integer((*n).into()),
            Value::Long(n) => integer((*n).into()),
            Value::UInt(n) => integer((*n).into()),
            Value::ULong(n) => integer((*n).into()),
            Value::BigInt(n) => ssi::Value::BigInt((**n).clone()),
            // Singular has no floating-point numbers outside a ring.
            Value::Float(x) => ssi::Value::string(x.to_string()),
            Value::Double(x) => ssi::Value::string(x.to_string()),
            Value::Char(c) => ssi::Value::string([*c]),
            Value::String(text) => ssi::Value::string(&**text),
            Value::Bytes(bytes) => ssi::Value::string(bytes),
        };
        self.writer.value(&scalar).map_err(|cause| self.unfit(cause))
    }

    fn object(&mut self, object: &Object) -> Result<(), Failure> {
        let bytes = store::read_bytes(&self.task.objects, object).map_err(|cause| self.unfit(cause))?;
        let is_simple = ["ideal", "poly", "matrix", "module", "vector", "number"].contains(&object.kind.as_str());
        match ssi::split_ring(&bytes).map_err(|cause| self.unfit(cause))? {
            Some((ring, text)) => {
                self.enter(ring.as_ref())?;
                self.writer.splice(text, !is_simple);
                Ok(())
            }
            None => {
                let value = ssi::read_trusted(&bytes).map_err(|cause| self.unfit(cause))?.values.swap_remove(0);
                self.enter(value.ring())?;
                self.writer.value(&value).map_err(|cause| self.unfit(cause))
            }
        }
    }

    /// Makes `ring` the basering, which it must already be if there is one.
    fn enter(&mut self, ring: Option<&Arc<Ring>>) -> Result<(), Failure> {
        let Some(ring) = ring else { return Ok(()) };
        let (basering, first) = self.basering.get_or_insert_with(|| (ring.clone(), self.port)).clone();
        if basering != *ring {
            return Err(self.unfit(format!(
                "it lies in another ring than port `{first}`, and a call has one basering; \
                 map them into one ring in the calls that make them"
            )));
        }
        self.writer.set_ring(&basering).map_err(|cause| self.unfit(cause))
    }

    fn unfit(&self, cause: impl std::fmt::Display) -> Failure {
        error(format!("port `{}`: {cause}", self.port))
    }
}
