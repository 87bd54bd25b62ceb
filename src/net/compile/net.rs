//! A `net` body: its places, and how the ports of its function are tied to them.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::scope::{Scope, measure};
use super::{Context, located};
use crate::net::diagnostic::{Checked, Position};
use crate::net::read::syntax::{self, Port};
use crate::net::{Net, Place, PlaceId, Terminal, Type, generator};

/// A compiled `net` body, before it is called or inlined.
pub struct Subnet {
    pub net: Arc<Net>,
    pub virtual_places: Vec<(PlaceId, Position)>,
}

/// A net under construction.
#[derive(Default)]
pub struct Builder<'b> {
    pub net: Net,
    /// The places that are written in it; those of inlined parts cannot be named.
    pub places: HashMap<&'b str, PlaceId>,
}

impl Builder<'_> {
    pub fn place(&self, name: &str, at: &Position) -> Checked<(PlaceId, &Place)> {
        let &id = self.places.get(name).ok_or_else(|| at.says(format!("unknown place `{name}`")))?;
        Ok((id, &self.net.places[id]))
    }
}

/// Whether tokens of type `from` may go where `to` is declared. Any Singular object is a `singular`.
pub fn flows(from: &Type, to: &Type) -> bool {
    from == to || matches!((from, to), (Type::Object(_), Type::Object(None)))
}

pub fn mismatch<T>(at: &Position, (port, port_type): (&str, &Type), place: &Place) -> Checked<T> {
    let differ = if port_type.name() == place.ty.name() { ", with other fields" } else { "" };
    at.error(format!(
        "type mismatch: the port `{port}` has type {port_type}, but the place `{}` has type {}{differ}",
        place.name, place.ty
    ))
}

impl Context<'_> {
    pub(super) fn net(
        &mut self,
        source: &syntax::Net,
        function: &syntax::Function,
        scope: &Scope,
        (inputs, outputs): (Vec<Terminal>, Vec<Terminal>),
    ) -> Checked<Subnet> {
        let tunnels = self.ports(&function.tunnels, scope)?;
        let scope = self.net_scope(source, scope)?;
        let rejections = self.findings.rejections();
        let mut builder = Builder::default();
        for (id, place) in source.places.iter().enumerate() {
            let compiled = self.place(place, &scope);
            builder.net.places.extend(self.findings.recover(compiled)?);
            builder.places.insert(&place.name, id);
        }
        self.findings.clean_since(rejections)?;
        let tied = self
            .tie_ports(&mut builder, function, (inputs, outputs))
            .and_then(|()| check_tunnels(&builder, source, &function.tunnels, &tunnels));
        self.findings.recover(tied)?;
        for specialization in &source.specializations {
            let instance = self.instantiate(&specialization.name, &scope);
            self.findings.recover(instance)?;
        }
        for transition in &source.transitions {
            let added = self.transition(&mut builder, transition, &scope);
            self.findings.recover(added)?;
        }
        self.findings.clean_since(rejections)?;
        self.warn_of_loose_places(source, function);
        let virtual_places = source.places.iter().enumerate().filter(|(_, place)| place.is_virtual);
        Ok(Subnet {
            net: builder.net.into(),
            virtual_places: virtual_places.map(|(id, place)| (id, place.at.clone())).collect(),
        })
    }

    fn place(&mut self, source: &syntax::Place, scope: &Scope) -> Checked<Place> {
        let (name, at, ty) = (&source.name, &source.at, scope.resolve(&source.ty, &source.at)?);
        self.count_node(256 + name.len() + 8 * measure(&ty).1, at)?;
        if source.generator && generator::first(&ty).is_none() {
            return at.error(format!(
                "the generator `{name}` has the unsupported type {ty}; use an integer type, char or string"
            ));
        }
        if source.generator && !source.tokens.is_empty() {
            return at.error(format!("the generator `{name}` cannot have initial tokens"));
        }
        let doubt = self.doubt(&source.properties)?;
        let role = format!("a token of the place `{name}`");
        let token = |text: &syntax::Text| {
            self.compiling(&[], &text.at, |compiler| compiler.constant(&text.text, &ty, &role).map_err(located(text)))
        };
        let tokens = source.tokens.iter().map(token).collect::<Checked<_>>()?;
        Ok(Place { name: name.as_str().into(), ty, tokens, generator: source.generator, doubt })
    }

    fn tie_ports(
        &mut self,
        builder: &mut Builder,
        function: &syntax::Function,
        (mut inputs, mut outputs): (Vec<Terminal>, Vec<Terminal>),
    ) -> Checked<()> {
        for (input, Port { name, at, place, .. }) in inputs.iter_mut().zip(&function.inputs) {
            let Some(place) = place else {
                self.findings.warn(at, format!("the input `{name}` names no place, so its tokens are dropped"));
                continue;
            };
            input.place = Some(match builder.place(place, at)? {
                (_, place) if !flows(&input.ty, &place.ty) => return mismatch(at, (name, &input.ty), place),
                (_, place) if place.generator => {
                    return at.error(format!("the input `{name}` leads into the generator `{}`", place.name));
                }
                (id, _) => id,
            });
        }
        for (output, Port { name, at, place, .. }) in outputs.iter_mut().zip(&function.outputs) {
            output.place = match place.as_ref().map(|place| builder.place(place, at)).transpose()? {
                Some((_, place)) if !flows(&place.ty, &output.ty) => return mismatch(at, (name, &output.ty), place),
                tied => tied.map(|(id, _)| id),
            };
        }
        (builder.net.inputs, builder.net.outputs) = (inputs, outputs);
        Ok(())
    }

    fn warn_of_loose_places(&mut self, source: &syntax::Net, function: &syntax::Function) {
        let tunnels: HashSet<_> = function.tunnels.iter().map(|tunnel| &tunnel.name).collect();
        let mut attached: HashSet<_> =
            function.inputs.iter().chain(&function.outputs).flat_map(|port| &port.place).collect();
        for transition in &source.transitions {
            attached.extend(transition.connections.iter().map(|connection| &connection.place));
            attached.extend(transition.place_maps.iter().map(|map| &map.real));
        }
        for syntax::Place { name, at, is_virtual, .. } in &source.places {
            if *is_virtual && !tunnels.contains(name) {
                self.findings.warn(at, format!("the virtual place `{name}` has no <tunnel>"));
            }
            if !attached.contains(name) {
                self.findings.warn(at, format!("the place `{name}` has no arcs"));
            }
        }
    }
}

fn check_tunnels(builder: &Builder, net: &syntax::Net, sources: &[Port], tunnels: &[Terminal]) -> Checked<()> {
    for (tunnel, Port { name, at, place, .. }) in tunnels.iter().zip(sources) {
        let (id, place) = builder.place(place.as_ref().unwrap_or(name), at)?;
        if place.ty != tunnel.ty {
            return mismatch(at, (name, &tunnel.ty), place);
        }
        if !net.places[id].is_virtual {
            return at.error(format!("the place `{}` of the tunnel `{name}` is not virtual", place.name));
        }
        if place.name != tunnel.name {
            return at.error(format!("the tunnel `{name}` must have the name of its place `{}`", place.name));
        }
    }
    Ok(())
}
