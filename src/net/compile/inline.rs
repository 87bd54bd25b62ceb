//! Flattens an inlined subnet into its parent.

use std::collections::HashMap;
use std::sync::Arc;

use super::net::{Builder, Subnet};
use super::{Context, arcs};
use crate::net::diagnostic::{Checked, Position};
use crate::net::read::syntax;
use crate::net::{
    Body, Inlined, Input, Net, Output, Place, PlaceId, Program, Settings, Source, Target, Transition, Value,
};

/// From the virtual places of a subnet to places of its parent.
type Mapped = HashMap<PlaceId, PlaceId>;

impl Context<'_> {
    pub(super) fn map_places(
        &mut self,
        builder: &Builder,
        source: &syntax::Transition,
        subnet: Option<&Subnet>,
    ) -> Checked<Mapped> {
        let places =
            subnet.iter().flat_map(|subnet| subnet.virtual_places.iter().map(|&(id, _)| (id, &subnet.net.places[id])));
        let mut unmapped: HashMap<_, _> = places.map(|(id, place)| (&*place.name, (id, place))).collect();
        let mut mapped = Mapped::new();
        for syntax::PlaceMap { at, inner, real } in &source.place_maps {
            let (to, place) = builder.place(real, at)?;
            match unmapped.remove(&**inner) {
                Some((_, own)) if own.ty != place.ty => {
                    let types = format!("has type {}, but the real place `{real}` has type {}", own.ty, place.ty);
                    return at.error(format!("type mismatch: the virtual place `{inner}` {types}"));
                }
                Some((_, own)) if place.generator && !own.tokens.is_empty() => {
                    return at.error(format!(
                        "the generator `{real}` cannot have the initial tokens of the virtual place `{inner}`"
                    ));
                }
                Some((from, _)) => drop(mapped.insert(from, to)),
                None => self
                    .findings
                    .warn(at, format!("the place-map names no virtual place `{inner}` of `{}`", source.name)),
            }
        }
        match unmapped.keys().min() {
            Some(name) => source
                .at
                .error(format!("the virtual place `{name}` has no mapping: `{}` needs a <place-map>", source.name)),
            None => Ok(mapped),
        }
    }

    /// Adds the places and transitions of `inner` in place of `call`.
    pub(super) fn inline(
        &mut self,
        net: &mut Net,
        call: Transition,
        inner: &Net,
        mapped: &Mapped,
        at: &Position,
    ) -> Checked<()> {
        let (call_name, prefix) = (call.name.clone(), format!("_{}_", call.name));
        let renamed = |name: &str| Arc::<str>::from([&prefix, name].concat());
        let (first_place, first_transition) = (net.places.len(), net.transitions.len());

        // `kept[i]` is where the inner places from `i` on start; virtual ones take no room.
        let (mut ids, mut kept) = (Vec::new(), vec![first_place]);
        for (id, place) in inner.places.iter().enumerate() {
            self.count_node(
                size_of::<Place>() + prefix.len() + place.name.len() + size_of::<Value>() * place.tokens.len(),
                at,
            )?;
            ids.push(mapped.get(&id).copied().unwrap_or(net.places.len()));
            match mapped.get(&id) {
                Some(&real) => net.places[real].tokens.extend_from_slice(&place.tokens),
                None => net.places.push(Place { name: renamed(&place.name), ..place.clone() }),
            }
            kept.push(net.places.len());
        }

        let ends = ends(call, inner, &ids);
        let moved = inner.transitions.iter().map(|transition| relocated(transition, &ids));
        for mut transition in moved.chain(ends.into_iter().filter(|end| !end.inputs.is_empty())) {
            transition.name = renamed(&transition.name);
            let ports = transition.inputs.len() + transition.outputs.len();
            self.count_node(size_of::<Transition>() + transition.name.len() + size_of::<Output>() * ports, at)?;
            arcs::check(&transition, &net.places).map_err(|(_, cause)| at.says(format!("after inlining, {cause}")))?;
            net.transitions.push(transition);
        }

        let (places, transitions) = (first_place..net.places.len(), first_transition..net.transitions.len());
        net.inlined.push(Inlined { name: call_name, prefix: prefix.len(), places, transitions });
        net.inlined.extend(inner.inlined.iter().map(|part| Inlined {
            name: part.name.clone(),
            prefix: prefix.len() + part.prefix,
            places: kept[part.places.start]..kept[part.places.end],
            transitions: first_transition + part.transitions.start..first_transition + part.transitions.end,
        }));
        self.spend(size_of::<Inlined>() * inner.inlined.len(), at)
    }
}

fn relocated(transition: &Transition, ids: &[PlaceId]) -> Transition {
    let mut transition = transition.clone();
    for source in transition.inputs.iter_mut().flat_map(|input| &mut input.source) {
        let (Source::Take(place) | Source::Read(place) | Source::Count(place)) = source;
        *place = ids[*place];
    }
    for target in transition.outputs.iter_mut().flat_map(|output| &mut output.target) {
        let (Target::One(place) | Target::Many(place)) = target;
        *place = ids[*place];
    }
    transition
}

/// `IN` and `OUT`, which move one token for each port into the subnet and out of it.
fn ends(call: Transition, inner: &Net, ids: &[PlaceId]) -> [Transition; 2] {
    let mover = |name: &str, inputs, outputs, guard, settings| Transition {
        name: name.into(),
        priority: 0,
        inputs,
        outputs,
        guard,
        body: Body::Expression(Program::default()),
        settings,
    };
    let entering = inner.inputs.iter().enumerate().filter_map(|(slot, port)| {
        let target = Some(Target::One(ids[port.place?]));
        Some(Output { name: port.name.clone(), ty: port.ty.clone(), input: Some(slot), slot, target, eureka: false })
    });
    let results = inner.outputs.iter().map(|port| Input {
        name: port.name.clone(),
        ty: port.ty.clone(),
        source: port.place.map(|place| Source::Take(ids[place])),
    });
    let leaving =
        call.outputs.into_iter().enumerate().map(|(slot, output)| Output { input: Some(slot), slot, ..output });
    let last = Settings { heureka: call.settings.heureka, ..Settings::default() };
    [
        mover("IN", call.inputs, entering.collect(), call.guard, Settings::default()),
        mover("OUT", results.collect(), leaving.collect(), None, last),
    ]
}
