//! `module`: which procedure a worker calls, and with which ports.

use nom::Parser;
use nom::character::complete::{char, multispace0};
use nom::combinator::{all_consuming, opt};
use nom::multi::separated_list0;
use nom::sequence::delimited;

use super::function::Ports;
use super::syntax::{Group, Module};
use super::{Element, Reader};
use crate::net::diagnostic::Checked;
use crate::net::expr::identifier;

/// Splits `[result] name [(port, ...)]`.
fn signature(text: &str) -> Option<(Option<&str>, &str, Vec<&str>)> {
    let word = || delimited(multispace0, identifier, multispace0);
    let arguments = delimited(char('('), separated_list0(char(','), word()), (multispace0, char(')'), multispace0));
    let (_, (first, second, arguments)) = all_consuming((word(), opt(word()), opt(arguments))).parse(text).ok()?;
    Some((second.map(|_| first), second.unwrap_or(first), arguments.unwrap_or_default()))
}

impl Reader<'_> {
    /// `inputs` and `outputs` are the ports declared so far.
    pub(super) fn module(&mut self, element: &Element, inputs: &Ports, outputs: &Ports) -> Checked<Module> {
        let mut group = element.optional("eureka-group").map(|name| Group::Named(name.into()));
        let mut code: Option<String> = None;
        self.children(element, |reader, child| {
            match &*child.name {
                "code" => code.get_or_insert_default().push_str(&child.text("").text),
                "eureka-group" if group.is_some() => {
                    return child.at.error("the eureka group is given twice; use either the attribute or one child");
                }
                "eureka-group" => group = Some(Group::Computed(child.text(""))),
                _ => return Ok(false),
            }
            reader.leaf(child).map(|()| true)
        })?;

        let (at, name, text) = (element.at.clone(), element.required("name")?, element.required("function")?);
        let library = name.strip_suffix(".lib").unwrap_or(&name);
        let plain = |c: char| c.is_ascii_alphanumeric() || "_-.".contains(c);
        if !library.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_') || !library.chars().all(plain) {
            return at.error(format!(
                "invalid module name `{name}`: it names a library, such as `primdec`; give its folder with -I"
            ));
        }
        self.files.check_library(self.current_file(), library).map_err(|message| at.says(message))?;
        let Some((result, function, arguments)) = signature(&text) else {
            return at.error(format!("malformed function `{text}`: the form is `[result] name [(port, ...)]`"));
        };
        let unknown_result = result.filter(|port| !outputs.names.contains(port)).map(|port| ("output port", port));
        let unknown_argument =
            arguments.iter().find(|port| !inputs.names.contains(port) && !outputs.names.contains(port));
        if let Some((kind, port)) = unknown_result.or(unknown_argument.map(|port| ("port", *port))) {
            return at.error(format!(
                "the function `{text}` names the unknown {kind} `{port}`; ports are declared before the <module>"
            ));
        }
        Ok(Module {
            at,
            library: library.into(),
            function: function.into(),
            result: result.map(String::from),
            arguments: arguments.into_iter().map(String::from).collect(),
            code,
            group,
        })
    }
}
