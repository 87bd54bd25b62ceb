//! Trees of properties.

use super::syntax::Properties;
use super::{Element, Reader};
use crate::net::diagnostic::{Checked, Position};
use crate::net::limits::MAX_NAME_BYTES;
use crate::net::{Value, parse_value};

impl Reader<'_> {
    /// Reads `element` if it holds properties, and says whether it does.
    pub(super) fn properties(&mut self, element: &Element, into: &mut Properties) -> Checked<bool> {
        match &*element.name {
            "properties" => self.branch(element, "", into)?,
            "include-properties" => self.include(element, "props", |reader, root| {
                reader.nested(&root.at, |reader| reader.children(root, |reader, child| reader.properties(child, into)))
            })?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// For an element whose only children are properties, none of which mean anything to it.
    pub(super) fn ignore_properties(&mut self, element: &Element) -> Checked<()> {
        let mut properties = Properties::new();
        self.children(element, |reader, child| reader.properties(child, &mut properties))
    }

    fn branch(&mut self, element: &Element, prefix: &str, into: &mut Properties) -> Checked<()> {
        let prefix = format!("{prefix}{}.", element.required("name")?);
        if prefix.len() > MAX_NAME_BYTES {
            return element.at.error(format!("the path of a property is longer than {MAX_NAME_BYTES} bytes"));
        }
        self.nested(&element.at, |reader| {
            reader.children(element, |reader, child| {
                match &*child.name {
                    "properties" => reader.branch(child, &prefix, into)?,
                    "property" => reader.property(child, &prefix, into)?,
                    _ => return Ok(false),
                }
                Ok(true)
            })
        })
    }

    fn property(&mut self, element: &Element, prefix: &str, into: &mut Properties) -> Checked<()> {
        self.leaf(element)?;
        let (path, at) = (format!("{prefix}{}", element.required("key")?), &element.at);
        let value = match (element.optional("value"), element.text("").text.trim()) {
            (None, "") => Ok(Value::Control),
            (Some(literal), "") | (None, literal) => parse_value(literal),
            _ => return at.error(format!("the property `{path}` has a value both as attribute and as text")),
        };
        let hint = "an expression goes in double quotes";
        let value = value.map_err(|error| {
            at.says(format!("the value of the property `{path}` is not a literal ({hint}): {error}"))
        })?;
        self.interpret(&path, &value, at)?;
        if let Some((_, first)) = into.insert(path.clone(), (value, at.clone())) {
            self.findings.warn(at, format!("the property `{path}` of {first} is overwritten"));
        }
        Ok(())
    }

    /// The properties that mean the same wherever they stand.
    fn interpret(&mut self, path: &str, value: &Value, at: &Position) -> Checked<()> {
        let ill_typed = |ty| at.error(format!("the property `{path}` must have type {ty}, not {}", value.type_name()));
        match (path, value) {
            ("pnetc.search_path", Value::String(folder)) => self.files.search_also(self.current_file(), folder),
            ("pnetc.search_path", _) => return ill_typed("string"),
            ("pnetc.warning.inline_many_output_ports" | "drts.wait_for_output", Value::Bool(_)) => {}
            ("pnetc.warning.inline_many_output_ports" | "drts.wait_for_output", _) => return ill_typed("bool"),
            _ if path.starts_with("pnetc.") => self.findings.warn(at, format!("unknown property `{path}`")),
            _ if path.starts_with("gspc.we.plugin.") => {
                return at.error(format!("`{path}` is not supported: engine plugins are compiled C++"));
            }
            _ => {}
        }
        Ok(())
    }
}
