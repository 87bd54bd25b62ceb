//! `net`, with its places, templates and specializations.

use std::collections::HashSet;

use super::syntax::{Function, Net, Place, Properties, Specialization, TypeMap};
use super::{Element, Names, Reader};
use crate::net::diagnostic::Checked;

impl Reader<'_> {
    pub(super) fn net(&mut self, element: &Element) -> Checked<Net> {
        let mut net = Net::default();
        let [mut places, mut transitions, mut templates, mut specializations] = <[Names; 4]>::default();
        self.children(element, |reader, child| {
            match &*child.name {
                "place" => {
                    places.claim("place", &child.identifier()?, &child.at)?;
                    net.places.push(reader.place(child)?);
                }
                "transition" => {
                    transitions.claim("transition", &child.identifier()?, &child.at)?;
                    net.transitions.push(reader.transition(child)?);
                }
                "template" | "include-template" => {
                    let inline = child.name == "template";
                    let (name, function) = if inline {
                        reader.template(child)?
                    } else {
                        reader.include(child, "template", Self::template)?
                    };
                    templates.claim("template", &name, &child.at)?;
                    net.templates.insert(name, function);
                }
                "specialize" => {
                    specializations.claim("specialization", &child.required("name")?, &child.at)?;
                    net.specializations.push(reader.specialization(child)?);
                }
                _ => {
                    return Ok(
                        reader.structs(child, &mut net.structs)? || reader.properties(child, &mut net.properties)?
                    );
                }
            }
            Ok(true)
        })?;
        Ok(net)
    }

    fn place(&mut self, element: &Element) -> Checked<Place> {
        let (mut tokens, mut properties) = (vec![], Properties::new());
        self.children(element, |reader, child| {
            if child.name != "token" {
                return reader.properties(child, &mut properties);
            }
            let read_value = |reader: &mut Self, value: &Element| {
                if value.name == "value" {
                    reader.leaf(value)?;
                    tokens.push(value.text(""));
                }
                Ok(value.name == "value")
            };
            reader.children(child, read_value).map(|()| true)
        })?;
        Ok(Place {
            name: element.identifier()?,
            at: element.at.clone(),
            ty: element.required("type")?,
            is_virtual: element.flag("virtual")?,
            generator: element.flag("generator")?,
            tokens,
            properties,
        })
    }

    fn template(&mut self, element: &Element) -> Checked<(String, Function)> {
        let name = element.required("name")?;
        let (mut parameters, mut function) = (HashSet::new(), None);
        self.children(element, |reader, child| {
            match &*child.name {
                "template-parameter" => {
                    reader.leaf(child)?;
                    if let Some(parameter) = parameters.replace(child.required("type")?) {
                        reader.findings.warn(&child.at, format!("the template parameter `{parameter}` is given twice"));
                    }
                }
                "defun" if function.is_some() => {
                    return child.at.error(format!("the template `{name}` has a second <defun>"));
                }
                "defun" => function = Some(reader.function(child)?),
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        let function =
            function.ok_or_else(|| element.at.says(format!("the template `{name}` has no body: a <defun>")))?;
        Ok((name, function))
    }

    fn specialization(&mut self, element: &Element) -> Checked<Specialization> {
        let (mut type_map, mut exports, mut exported) = (TypeMap::new(), vec![], HashSet::new());
        self.children(element, |reader, child| {
            match &*child.name {
                "type-map" => {
                    let (from, to) = (child.required("replace")?, child.required("with")?);
                    match type_map.insert(from.clone(), to.clone()) {
                        Some(first) if first != to => {
                            return child.at.error(format!(
                                "duplicate type-map: `{from}` is replaced with both `{first}` and `{to}`"
                            ));
                        }
                        Some(_) => reader.findings.warn(&child.at, format!("the type-map of `{from}` is given twice")),
                        None => {}
                    }
                }
                "type-get" => match exported.replace(child.required("name")?) {
                    Some(name) => reader.findings.warn(&child.at, format!("the type-get of `{name}` is given twice")),
                    None => exports.push(child.required("name")?),
                },
                _ => return Ok(false),
            }
            reader.leaf(child).map(|()| true)
        })?;
        Ok(Specialization {
            name: element.required("name")?,
            at: element.at.clone(),
            template: element.required("use")?,
            type_map,
            exports,
        })
    }
}
