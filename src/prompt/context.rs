//! What a worker needs of the caller's session: the procedures and libraries that the commands name, in turn.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::channel::{Channel, Event};
use super::request::{Caller, elements, text};
use super::{Refusal, libraries, reply};
use crate::ssi::Value;
use crate::worker::singular::{code, package};

/// Every Singular has it loaded.
const STANDARD: &str = "standard.lib";

#[derive(Default)]
pub struct Context {
    /// The names and texts of procedures typed at the prompt.
    typed: Vec<(String, Vec<u8>)>,
    /// By package, the name under which the caller loaded it.
    pub libraries: BTreeMap<String, String>,
    /// The names that the user's libraries use and do not define.
    called_back: HashSet<String>,
    /// For each procedure of a library: its name here, its package, and its name there.
    borrowed: Vec<[String; 3]>,
}

/// The global names that have been mentioned.
struct Mentions<'a> {
    /// By stem: an indexed name such as `f(1)` is mentioned by `f`.
    unmentioned: HashMap<&'a [u8], Vec<&'a str>>,
    undescribed: Vec<Value>,
}

impl Mentions<'_> {
    /// Strings and comments count too: `execute` may run a string, and a name too many does no harm.
    fn note_text(&mut self, text: &[u8]) {
        let words = text.split(|byte| !byte.is_ascii_alphanumeric() && !b"_@'".contains(byte));
        for word in words.filter(|word| !word.is_empty()) {
            self.undescribed.extend(self.unmentioned.remove(word).into_iter().flatten().map(Value::string));
        }
    }

    fn note(&mut self, value: &Value) {
        match value.plain() {
            Value::String(text) | Value::Proc(text) => self.note_text(text),
            Value::List(values) => values.iter().for_each(|value| self.note(value)),
            _ => {}
        }
    }
}

impl Context {
    /// Asks the session about every global name that the commands and their arguments lead to.
    pub async fn gather<'v>(
        channel: &mut Channel,
        caller: &Caller,
        calls: impl Iterator<Item = (&'v str, &'v Value)>,
    ) -> Result<Self, Refusal> {
        let is_variable =
            |name: &str| caller.ring().is_some_and(|ring| ring.variables.iter().any(|variable| variable == name));
        let mut mentions = Mentions { unmentioned: HashMap::new(), undescribed: Vec::new() };
        for name in caller.names.split(',').filter(|name| !is_variable(name)) {
            let stem = name.split_once('(').map_or(name, |(stem, _)| stem);
            mentions.unmentioned.entry(stem.as_bytes()).or_default().push(name);
        }
        for (command, arguments) in calls {
            mentions.note_text(command.as_bytes());
            mentions.note(arguments);
        }
        let mut context = Self::default();
        while !mentions.undescribed.is_empty() {
            channel.answer(&reply::plain("describe", std::mem::take(&mut mentions.undescribed))).await?;
            let Event::Request = channel.next().await else { return Err("interrupted".into()) };
            for description in channel.read()?.0.into_iter().filter_map(elements).flatten().filter_map(elements) {
                if let [name, printed, procedure] = &description[..] {
                    mentions.note(procedure);
                    let [name, printed] = [name, printed].map(|value| text(value).unwrap_or_default());
                    context.add(name, &printed, procedure)?;
                }
            }
            // A library may call a procedure of the session, or one that the session has replaced.
            for library in libraries::read(context.libraries.values().cloned().collect(), &[]) {
                for name in code::foreign_names(&library.source.unwrap_or_default()) {
                    mentions.note_text(name.as_bytes());
                    context.called_back.insert(name.to_owned());
                }
            }
        }
        Ok(context)
    }

    /// A procedure prints lines such as `// libname  : primdec.lib`, and a package ` Primdec (S,primdec.lib)`.
    fn add(&mut self, name: String, printed: &str, procedure: &Value) -> Result<(), Refusal> {
        let field = |label| printed.lines().find_map(|line| line.strip_prefix(label));
        if let Value::Proc(text) = procedure.plain() {
            self.typed.push((name, text.clone()));
        } else if let Some((file, original)) = field("// libname  : ").zip(field("// procname : ")) {
            if name == original && file.ends_with(STANDARD) {
                return Ok(());
            }
            // The procedures of a dynamic module claim to come from a .lib file, and lie in Top.
            let stem = file.strip_suffix(".lib").filter(|_| field("// type     : ") == Some("object"));
            let home = if stem.is_some() { "Top".to_owned() } else { package(file) };
            self.borrowed.push([name, home, original.to_owned()]);
            if let Some(stem) = stem {
                self.libraries.entry(package(file)).or_insert_with(|| format!("{stem}.so"));
            } else if let Some(other) = self.libraries.insert(package(file), file.to_owned())
                && other.ends_with(".lib")
                && libraries::differ(&other, file)
            {
                return Err(format!("a worker cannot load both {other} and {file}; rename one of them").into());
            }
        } else if let Some(file) = printed.split_once(',').and_then(|(_, rest)| rest.trim_end().strip_suffix(')')) {
            self.libraries.entry(package(file)).or_insert_with(|| file.to_owned());
        }
        Ok(())
    }

    /// The list that `flow_skeletons.lib` takes.
    pub fn into_value(self, caller: &Caller) -> Value {
        let is_called_back = |name: &String| Value::Int(self.called_back.contains(name).into());
        let typed = (self.typed.iter())
            .map(|(name, text)| Value::List(vec![Value::string(name), Value::string(text), is_called_back(name)]));
        let borrowed = (self.borrowed.iter())
            .map(|names| Value::List(names.iter().map(Value::string).chain([is_called_back(&names[0])]).collect()));
        // In the order of the session, whose names come newest first: a later library's procedure replaces an earlier.
        let mut libraries: Vec<_> = self.libraries.iter().collect();
        libraries.sort_by_cached_key(|(package, _)| caller.names.rsplit(',').position(|name| name == *package));
        let libraries = libraries.into_iter().map(|(package, file)| {
            // A module may have another name than the library that loads it, as gfan.lib's has.
            let loader = file.strip_suffix(".so").map(|stem| format!("{stem}.lib"));
            Value::List([package, file].into_iter().chain(&loader).map(Value::string).collect())
        });
        let lists = [typed.collect(), libraries.collect(), borrowed.collect()].map(Value::List);
        Value::List([caller.anchor.clone(), caller.state.clone()].into_iter().chain(lists).collect())
    }
}
