//! Between a call's ports and a built-in function's arguments and results, which are matched by position.

use super::Error;
use crate::graded::{Context, Field, Limits};
use crate::net::{Port, Type, Value};
use crate::worker::singular::Task;

/// What a call may allocate if the user has set no limit.
const DEFAULT_MEMORY: u64 = 2 << 30;

pub struct Arguments<'a> {
    pub task: &'a Task,
    pub proceed: &'a dyn Fn() -> bool,
}

impl Arguments<'_> {
    pub fn context(&self, field: Field, work: u64, seed: u64) -> Context<'_> {
        Context::new(
            field,
            Limits { bytes: self.task.memory_limit.unwrap_or(DEFAULT_MEMORY), work },
            seed,
            self.proceed,
        )
    }

    pub fn inputs<const N: usize>(&self) -> Result<[&Value; N], Error> {
        let module = &self.task.module;
        let position = |name: &String| module.inputs.iter().position(|port| port.name == *name);
        let values: Vec<_> = module.arguments.iter().filter_map(|name| self.task.inputs.get(position(name)?)).collect();
        let count = values.len();
        values.try_into().map_err(|_| Error::Usage(format!("takes {N} inputs, but is given {count}")))
    }

    /// Gives the results to the result port and then to the listed ports that are not inputs.
    pub fn outputs(&self, results: Vec<Value>) -> Result<Vec<Option<Value>>, Error> {
        let module = &self.task.module;
        let is_input = |name: &String| module.inputs.iter().any(|port| port.name == *name);
        let names: Vec<_> =
            module.result.iter().chain(module.arguments.iter().filter(|name| !is_input(name))).collect();
        if names.len() != results.len() {
            return Err(Error::Usage(format!("has {} results, but {} are asked for", results.len(), names.len())));
        }
        let output = |Port { name, ty, .. }: &Port| match names.iter().position(|&listed| listed == name) {
            Some(index) if ty.admits(&results[index]) => Ok(Some(results[index].clone())),
            Some(index) => Err(Error::Usage(format!("gives a {} to `{name}`, a {ty}", results[index].type_name()))),
            None if is_input(name) => Ok(None),
            None if *ty == Type::Control => Ok(Some(Value::Control)),
            None => Err(Error::Usage(format!("has no result for `{name}`"))),
        };
        module.outputs.iter().map(output).collect()
    }
}

pub fn unfit(expected: &str, value: &Value) -> Error {
    Error::Usage(format!("expects {expected}, but is given a {}", value.type_name()))
}

pub fn long(value: &Value) -> Result<i64, Error> {
    match value {
        Value::Long(number) => Ok(*number),
        _ => Err(unfit("a long", value)),
    }
}

pub fn list(value: &Value) -> Result<&[Value], Error> {
    match value {
        Value::List(elements) => Ok(elements),
        _ => Err(unfit("a list", value)),
    }
}

pub fn field<'a>(value: &'a Value, name: &str) -> Result<&'a Value, Error> {
    value.field(name).ok_or_else(|| unfit(&format!("a record with a field `{name}`"), value))
}
