//! Options as the prompt gives them: a long name, then a value unless it is a flag.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use super::Refusal;
use super::request::text;
use crate::run::Settings;
use crate::smooth::Question;
use crate::ssi::Value;

/// The options that take no value. They may be followed by 1 or 0.
const FLAGS: [&str; 5] = ["projective", "local", "json", "quiet", "verbose"];

/// What the options come to. They have the meaning that they have on the command line, which parses them.
pub struct Options {
    pub settings: Settings,
    pub timeout: Option<Duration>,
    pub question: Question,
    pub certificate: Option<PathBuf>,
    pub include: Vec<PathBuf>,
}

pub type Parse = fn(&[String]) -> Result<Options, String>;

/// The options that have been given, by name.
#[derive(Default)]
pub struct Given {
    texts: BTreeMap<String, String>,
    /// The one option whose value is not text.
    pub ambient: Option<Value>,
}

fn spell(value: &Value) -> Option<String> {
    match value.plain() {
        Value::Int(n) => Some(n.to_string()),
        Value::BigInt(n) => Some(n.to_string()),
        Value::IntVec(entries) => Some(entries.iter().map(i32::to_string).collect::<Vec<_>>().join(",")),
        Value::List(entries) => Some(entries.iter().map(spell).collect::<Option<Vec<_>>>()?.join(",")),
        other => text(other),
    }
}

impl Given {
    /// Adds names and values, which override earlier ones. A name and its value may also form a list.
    pub fn extend(&mut self, values: &[Value]) -> Result<(), Refusal> {
        let mut values = values.iter().peekable();
        while let Some(first) = values.next() {
            if let Value::List(inner) = first.plain() {
                self.extend(inner)?;
                continue;
            }
            let name = text(first).ok_or_else(|| format!("expected the name of an option, not {}", first.kind()))?;
            let name = name.trim_start_matches('-').replace('_', "-");
            let is_flag = FLAGS.contains(&name.as_str());
            let value = values
                .next_if(|value| !is_flag || value.kind() == "int" || text(value).is_some_and(|text| text.is_empty()));
            match (value, value.and_then(spell)) {
                (Some(ambient), _) if name == "ambient" && ambient.kind() == "ideal" => {
                    self.ambient = Some(ambient.clone())
                }
                (Some(other), _) if name == "ambient" => {
                    return Err(format!("the ambient is an ideal, not {}", other.kind()).into());
                }
                (_, Some(text)) if text.is_empty() || (is_flag && text == "0") => drop(self.texts.remove(&name)),
                (_, Some(text)) => drop(self.texts.insert(name, text)),
                (None, _) if is_flag => drop(self.texts.insert(name, "1".into())),
                (None, _) => return Err(format!("the option \"{name}\" is unknown, or needs a value").into()),
                (Some(other), _) => return Err(format!("the option \"{name}\" cannot be {}", other.kind()).into()),
            }
        }
        Ok(())
    }

    pub fn parse(&self, parse: Parse) -> Result<Options, Refusal> {
        let spelt = |(name, value): (&String, _)| match FLAGS.contains(&name.as_str()) {
            true => format!("--{name}"),
            false => format!("--{name}={value}"),
        };
        Ok(parse(&self.texts.iter().map(spelt).collect::<Vec<_>>())?)
    }

    /// Names and values in turn, for the library to keep.
    pub fn values(&self) -> Value {
        Value::List(
            self.texts
                .iter()
                .flat_map(|(name, text)| match text.parse() {
                    Ok(n) if FLAGS.contains(&name.as_str()) => [Value::string(name), Value::Int(n)],
                    _ => [Value::string(name), Value::string(text)],
                })
                .collect(),
        )
    }

    /// The flag with which to start the server, for it sets up its logging once.
    pub fn verbosity(&self) -> &'static str {
        match self.texts.get("verbose").map(String::as_str) {
            None => "",
            Some("1") => "-v",
            Some(_) => "-vv",
        }
    }
}
