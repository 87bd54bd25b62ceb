//! A net's results: Singular objects go to files, and tokens to standard output.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use crate::cli::{Error, console};
use crate::net::{Handle, Object, Value};
use crate::run::{JobEnd, Outputs, Run};
use crate::ssi::store;

/// The printed tokens of each port.
pub type Shown = Vec<(String, Vec<String>)>;

/// Finds out before the run whether its results can be written.
pub fn prepare(folder: &Path) -> Result<(), Error> {
    let tried = fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
    tried.map(drop).map_err(|error| Error::input(format!("cannot write in {} for --out: {error}", folder.display())))
}

/// Writes the objects on each port to `folder` as `PORT-1.ssi`, `PORT-2.ssi` and so on, and prints the tokens.
pub fn export(run: &Run, outputs: &Outputs, folder: Option<&Path>) -> Result<Shown, Error> {
    let (mut shown, mut unsaved) = (Vec::new(), false);
    for (port, tokens) in outputs {
        let mut count = 0;
        let name = |number: usize| format!("{}-{number}", port.replace('/', "_"));
        let mut save = |object: &Object| {
            let Some(folder) = folder else {
                unsaved = true;
                return Ok(object.clone());
            };
            count += 1;
            let name = name(count);
            let path = store::path(folder, &name);
            let bytes = store::read_bytes(run.objects(), object).map_err(Error::failed)?;
            fs::write(&path, bytes)
                .map_err(|error| Error::failed(format!("cannot write {}: {error}", path.display())))?;
            Ok(Object::new(Handle { name: folder.join(name).display().to_string(), ..Handle::clone(object) }))
        };
        let tokens = tokens.iter().map(|token| Ok(replace_objects(token, &mut save)?.to_string()));
        shown.push((port.clone(), tokens.collect::<Result<_, Error>>()?));
        if let Some(old) = folder.map(|folder| store::path(folder, &name(count + 1))).filter(|old| old.exists()) {
            console::warning(format!("{} and any after it are left from an earlier run", old.display()));
        }
    }
    if unsaved {
        console::note("there are Singular objects among the results; --out DIR writes them as ssi files");
    }
    Ok(shown)
}

fn replace_objects(value: &Value, save: &mut impl FnMut(&Object) -> Result<Object, Error>) -> Result<Value, Error> {
    let mut replace = |part: &Value| replace_objects(part, save);
    Ok(match value {
        Value::Object(object) => save(object)?.into(),
        Value::List(list) => Value::List(Arc::new(list.iter().map(replace).collect::<Result<_, _>>()?)),
        Value::Set(set) => Value::Set(Arc::new(set.iter().map(replace).collect::<Result<_, _>>()?)),
        Value::Map(map) => {
            let entries = map.iter().map(|(key, value)| Ok((replace(key)?, replace(value)?)));
            Value::Map(Arc::new(entries.collect::<Result<_, Error>>()?))
        }
        Value::Struct(fields) => {
            let fields = fields.iter().map(|(name, value)| Ok((name.clone(), replace(value)?)));
            Value::Struct(Arc::new(fields.collect::<Result<_, Error>>()?))
        }
        scalar => scalar.clone(),
    })
}

#[derive(Serialize)]
struct Line<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    outputs: Option<std::collections::BTreeMap<&'a str, &'a [String]>>,
    seconds: f64,
    firings: u64,
    calls: u64,
}

fn print_line(end: &JobEnd, shown: Option<&Shown>, error: Option<&str>) -> Result<(), Error> {
    let outputs = shown.map(|shown| shown.iter().map(|(port, tokens)| (port.as_str(), tokens.as_slice())).collect());
    let line = Line { error, outputs, seconds: end.seconds, firings: end.firings, calls: end.calls };
    console::print(serde_json::to_string(&line).map_err(Error::failed)?)
}

pub fn print(end: &JobEnd, shown: &Shown, json: bool) -> Result<(), Error> {
    if json {
        return print_line(end, Some(shown), None);
    }
    let mut lines = Vec::new();
    for (port, tokens) in shown {
        lines.extend(tokens.iter().map(|token| format!("{port}: {token}")));
        if tokens.is_empty() {
            lines.push(format!("{port}: (no token)"));
        }
    }
    if lines.is_empty() { Ok(()) } else { console::print(lines.join("\n")) }
}

pub fn print_error(end: &JobEnd, message: &str) -> Result<(), Error> {
    print_line(end, None, Some(message))
}
