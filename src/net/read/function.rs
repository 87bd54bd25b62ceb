//! `defun`, with its ports and structs.

use super::syntax::{Body, Field, Function, Port, Properties, Struct, Text};
use super::{Element, Names, Reader};
use crate::net::diagnostic::Checked;

/// The ports of one direction.
#[derive(Default)]
pub(super) struct Ports {
    pub names: Names,
    list: Vec<Port>,
}

impl Ports {
    fn add(&mut self, kind: &str, port: Port) -> Checked<()> {
        self.names.claim(kind, &port.name, &port.at)?;
        self.list.push(port);
        Ok(())
    }
}

impl Reader<'_> {
    pub(super) fn function(&mut self, element: &Element) -> Checked<Function> {
        let (mut inputs, mut outputs, mut tunnels) = (Ports::default(), Ports::default(), Ports::default());
        let (mut structs, mut conditions, mut properties, mut body) = (vec![], vec![], Properties::new(), None);
        let read_child = |reader: &mut Self, child: &Element| {
            match &*child.name {
                "in" => inputs.add("input port", reader.port(child)?)?,
                "out" => outputs.add("output port", reader.port(child)?)?,
                "inout" => {
                    let port = reader.port(child)?;
                    inputs.add("input port", port.clone())?;
                    outputs.add("output port", port)?;
                }
                "tunnel" => tunnels.add("tunnel", reader.port(child)?)?,
                "expression" | "module" | "net" if body.is_some() => {
                    return child.at.error(format!("<{}> is a second body; a <defun> has one", child.name));
                }
                "expression" => body = Some(reader.leaf(child).map(|()| Body::Expression(child.text(";")))?),
                "module" => body = Some(Body::Module(reader.module(child, &inputs, &outputs)?)),
                "net" => body = Some(Body::Net(reader.net(child)?)),
                _ => {
                    return Ok(reader.structs(child, &mut structs)?
                        || reader.common(child, &mut conditions, &mut properties)?);
                }
            }
            Ok(true)
        };
        self.nested(&element.at, |reader| reader.children(element, read_child))?;
        Ok(Function {
            name: element.optional("name").map(String::from),
            at: element.at.clone(),
            structs,
            inputs: inputs.list,
            outputs: outputs.list,
            tunnels: tunnels.list,
            conditions,
            properties,
            body: body.ok_or_else(|| element.at.says("the <defun> has no body: <expression>, <module> or <net>"))?,
        })
    }

    /// Reads `element` if it is one that both `defun` and `transition` take, and says whether it is.
    pub(super) fn common(
        &mut self,
        element: &Element,
        conditions: &mut Vec<Text>,
        properties: &mut Properties,
    ) -> Checked<bool> {
        match &*element.name {
            "condition" => conditions.extend(element.pieces().cloned()),
            // Every worker has every capability.
            "require" => drop(element.required("key")?),
            _ => return self.properties(element, properties),
        }
        self.leaf(element).map(|()| true)
    }

    fn port(&mut self, element: &Element) -> Checked<Port> {
        self.ignore_properties(element)?;
        let place = if element.name == "tunnel" {
            Some(element.required("place")?)
        } else {
            element.optional("place").map(String::from)
        };
        Ok(Port { name: element.identifier()?, at: element.at.clone(), ty: element.required("type")?, place })
    }

    /// Reads `element` if it declares structs, and says whether it does.
    pub(super) fn structs(&mut self, element: &Element, into: &mut Vec<Struct>) -> Checked<bool> {
        match &*element.name {
            "struct" => into.push(self.record(element)?),
            "include-structs" => self.include(element, "structs", |reader, root| {
                reader.nested(&root.at, |reader| reader.children(root, |reader, child| reader.structs(child, into)))
            })?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn record(&mut self, element: &Element) -> Checked<Struct> {
        let (mut names, mut fields) = (Names::default(), vec![]);
        let read_child = |reader: &mut Self, child: &Element| {
            fields.push(match &*child.name {
                "field" => {
                    reader.leaf(child)?;
                    Field::Plain { name: child.required("name")?, at: child.at.clone(), ty: child.required("type")? }
                }
                "struct" => Field::Nested(reader.record(child)?),
                _ => return Ok(false),
            });
            let name = child.required("name")?;
            child.check_identifier(&name)?;
            names.claim("field", &name, &child.at).map(|()| true)
        };
        self.nested(&element.at, |reader| reader.children(element, read_child))?;
        Ok(Struct { name: element.required("name")?, at: element.at.clone(), fields })
    }
}
