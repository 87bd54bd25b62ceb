//! `transition`, with its connections.

use super::syntax::{ArcKind, Callee, Connection, PlaceMap, Properties, Transition};
use super::{Element, Names, Reader};
use crate::net::diagnostic::Checked;

fn arc_kinds(element: &str) -> &'static [ArcKind] {
    match element {
        "connect-in" => &[ArcKind::In],
        "connect-read" => &[ArcKind::Read],
        "connect-number-of-tokens" => &[ArcKind::Count],
        "connect-out" => &[ArcKind::Out],
        "connect-out-many" => &[ArcKind::OutMany],
        "connect-inout" => &[ArcKind::In, ArcKind::Out],
        _ => &[],
    }
}

impl Reader<'_> {
    pub(super) fn transition(&mut self, element: &Element) -> Checked<Transition> {
        let (name, at) = (element.identifier()?, element.at.clone());
        let (mut callee, mut eureka, mut mapped) = (None, None, Names::default());
        let (mut conditions, mut connections, mut place_maps, mut properties) =
            (vec![], vec![], vec![], Properties::new());
        self.children(element, |reader, child| {
            let at = child.at.clone();
            match (&*child.name, arc_kinds(&child.name)) {
                ("defun" | "include-function" | "use", _) if callee.is_some() => {
                    return at.error(format!("<{}> is a second function of the transition `{name}`", child.name));
                }
                ("defun", _) => callee = Some(Callee::Own(reader.function(child)?.into())),
                ("include-function", _) => {
                    callee = Some(Callee::Own(reader.include(child, "defun", Self::function)?.into()))
                }
                ("use", _) => {
                    reader.leaf(child)?;
                    callee = Some(Callee::Use(child.required("name")?, at));
                }
                ("connect-eureka", _) if eureka.is_some() => {
                    return at.error(format!("duplicate <connect-eureka> in the transition `{name}`"));
                }
                ("connect-eureka", _) => {
                    reader.leaf(child)?;
                    eureka = Some((child.required("port")?, at));
                }
                ("place-map", _) => {
                    reader.ignore_properties(child)?;
                    let (inner, real) = (child.required("virtual")?, child.required("real")?);
                    mapped.claim("place-map of", &inner, &at)?;
                    place_maps.push(PlaceMap { at, inner, real });
                }
                (_, []) => return reader.common(child, &mut conditions, &mut properties),
                (_, kinds) => {
                    reader.ignore_properties(child)?;
                    let (port, place) = (child.required("port")?, child.required("place")?);
                    connections.extend(kinds.iter().map(|&kind| Connection {
                        kind,
                        at: at.clone(),
                        port: port.clone(),
                        place: place.clone(),
                    }));
                }
            }
            Ok(true)
        })?;
        let priority = element.optional("priority").map(|text| {
            text.trim()
                .parse()
                .map_err(|_| at.says(format!("the priority must be a number from 0 to 65535, not `{text}`")))
        });
        let no_body = || at.says(format!("the transition `{name}` has no body: <defun>, <include-function> or <use>"));
        Ok(Transition {
            priority: priority.transpose()?,
            inline: element.flag("inline")?,
            callee: callee.ok_or_else(no_body)?,
            name,
            at,
            conditions,
            connections,
            eureka,
            place_maps,
            properties,
        })
    }
}
