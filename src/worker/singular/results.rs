//! Which of the values that a procedure returns goes to which port.

use super::decoder::Decoder;
use super::signature::Signature;
use super::{Task, error};
use crate::net::{Failure, Type, Value};
use crate::ssi::{self, Version};

/// A value for each output of the module.
pub fn outputs(task: &Task, mut returned: Vec<ssi::Value>, version: Version) -> Result<Vec<Option<Value>>, Failure> {
    let module = &*task.module;
    let signature = Signature::of(module);
    while returned.last() == Some(&ssi::Value::None) {
        returned.pop();
    }
    let needed: Vec<usize> = signature.results.iter().copied().filter(|&output| signature.needs(output)).collect();
    let receivers = if returned.len() == needed.len() { &needed } else { &signature.results };
    // A procedure's result may be ignored, but not a part of it: that is more likely a mistake in the net.
    if returned.len() > receivers.len() && !receivers.is_empty() {
        let names: Vec<_> = receivers.iter().map(|&output| format!("`{}`", module.outputs[output].name)).collect();
        let (function, count) = (&module.function, returned.len());
        return Err(error(format!(
            "`{function}` returned {count} values, which is too many for port {}",
            names.join(", ")
        )));
    }

    let mut values = vec![None; module.outputs.len()];
    for (&output, value) in receivers.iter().zip(returned) {
        values[output] = Some(value);
    }
    let mut decoder = Decoder::new(&task.objects, &task.prefix, version);
    let tokens = module.outputs.iter().zip(values).enumerate().map(|(output, (port, value))| match value {
        Some(value) => decoder.port(port, value).map(Some),
        None if port.ty == Type::Control => Ok(Some(Value::Control)),
        None if !signature.needs(output) => Ok(None),
        None => {
            Err(error(format!("`{}` returned nothing for port `{}`, of type {}", module.function, port.name, port.ty)))
        }
    });
    tokens.collect::<Result<_, _>>().inspect_err(|_| decoder.discard())
}
