//! What a worker needs of the caller's session: the procedures and libraries that the commands name, in turn.

use std::collections::{BTreeMap, HashMap};

use super::channel::{Channel, Event};
use super::request::{Caller, elements, text};
use super::{Refusal, reply};
use crate::ssi::Value;
use crate::worker::singular::package;

/// Every Singular has it loaded.
const STANDARD: &str = "standard.lib";

#[derive(Default)]
pub struct Context {
    /// Pairs of a name and a procedure typed at the prompt.
    typed: Vec<Value>,
    /// By package, the name under which the caller loaded it.
    pub libraries: BTreeMap<String, String>,
    /// For each procedure of a library: its name here, its package, and its name there.
    borrowed: Vec<Value>,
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
                    context.add(name, &text(printed).unwrap_or_default(), procedure);
                }
            }
        }
        Ok(context)
    }

    /// A procedure prints lines such as `// libname  : primdec.lib`, and a package ` Primdec (S,primdec.lib)`.
    fn add(&mut self, name: &Value, printed: &str, procedure: &Value) {
        let field = |label| printed.lines().find_map(|line| line.strip_prefix(label));
        if procedure.kind() == "proc" {
            self.typed.push(Value::List(vec![name.clone(), procedure.clone()]));
        } else if let Some((file, original)) = field("// libname  : ").zip(field("// procname : ")) {
            let is_own_name = text(name).as_deref() == Some(original);
            if !(is_own_name && file.ends_with(STANDARD)) {
                // The procedures of a dynamic module claim to come from a .lib file.
                let is_compiled = field("// type     : ") == Some("object");
                let file = file
                    .strip_suffix(".lib")
                    .filter(|_| is_compiled)
                    .map_or(file.to_owned(), |stem| format!("{stem}.so"));
                self.borrowed.push(Value::List(vec![
                    name.clone(),
                    Value::string(package(&file)),
                    Value::string(original),
                ]));
                self.libraries.insert(package(&file), file);
            }
        } else if let Some(file) = printed.split_once(',').and_then(|(_, rest)| rest.trim_end().strip_suffix(')')) {
            self.libraries.insert(package(file), file.to_owned());
        }
    }

    /// The list that `flow_skeletons.lib` takes.
    pub fn into_value(self, caller: &Caller) -> Value {
        let libraries =
            self.libraries.iter().map(|(package, file)| Value::List(vec![Value::string(package), Value::string(file)]));
        let lists = [self.typed, libraries.collect(), self.borrowed].map(Value::List);
        Value::List([caller.anchor.clone(), caller.state.clone()].into_iter().chain(lists).collect())
    }
}
