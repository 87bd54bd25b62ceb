//! The arcs between a transition's ports and the places of its net.

use std::collections::HashSet;

use super::function::{Function, index};
use super::net::{Builder, flows, mismatch};
use crate::net::diagnostic::{Checked, Position};
use crate::net::read::syntax::{self, ArcKind, Connection};
use crate::net::{Input, Output, Place, Source, Target, Transition, Type};

/// A function's ports as those of a transition, as yet without arcs.
pub fn unconnected(function: &Function) -> (Vec<Input>, Vec<Output>) {
    let by_name = index(&function.inputs);
    let inputs =
        function.inputs.iter().map(|port| Input { name: port.name.clone(), ty: port.ty.clone(), source: None });
    let outputs = function.outputs.iter().enumerate().map(|(slot, port)| {
        let input = by_name.get(&*port.name).copied();
        Output { name: port.name.clone(), ty: port.ty.clone(), input, slot, target: None, eureka: false }
    });
    (inputs.collect(), outputs.collect())
}

pub fn connect(
    builder: &Builder,
    source: &syntax::Transition,
    function: &Function,
) -> Checked<(Vec<Input>, Vec<Output>)> {
    let (mut inputs, mut outputs) = unconnected(function);
    let (input_names, output_names) = (index(&function.inputs), index(&function.outputs));
    let find = |port: &str, outward: bool, at: &Position| {
        let (right, wrong) = if outward { (&output_names, &input_names) } else { (&input_names, &output_names) };
        right.get(port).copied().ok_or_else(|| {
            at.says(match (wrong.contains_key(port), outward) {
                (true, true) => format!("wrong direction: the port `{port}` of `{}` is not an output", source.name),
                (true, false) => format!("wrong direction: the port `{port}` of `{}` is not an input", source.name),
                (false, _) => format!("unknown port `{port}` of the transition `{}`", source.name),
            })
        })
    };
    for Connection { kind, at, port, place } in &source.connections {
        let (id, place) = builder.place(place, at)?;
        let outward = matches!(kind, ArcKind::Out | ArcKind::OutMany);
        let index = find(port, outward, at)?;
        let ty = if outward { &function.outputs[index].ty } else { &function.inputs[index].ty };
        let taken = match kind {
            ArcKind::In | ArcKind::Read if !flows(&place.ty, ty) => return mismatch(at, (port, ty), place),
            ArcKind::Out if !flows(ty, &place.ty) => return mismatch(at, (port, ty), place),
            ArcKind::Count if *ty != Type::ULong => {
                return wrong_type(at, port, "connect-number-of-tokens", ty, &Type::ULong);
            }
            ArcKind::OutMany if *ty != Type::List => return wrong_type(at, port, "connect-out-many", ty, &Type::List),
            ArcKind::In => inputs[index].source.replace(Source::Take(id)).is_some(),
            ArcKind::Read => inputs[index].source.replace(Source::Read(id)).is_some(),
            ArcKind::Count => inputs[index].source.replace(Source::Count(id)).is_some(),
            ArcKind::Out => outputs[index].target.replace(Target::One(id)).is_some(),
            ArcKind::OutMany => outputs[index].target.replace(Target::Many(id)).is_some(),
        };
        if taken {
            let side = if outward { "from the output" } else { "to the input" };
            return at.error(format!("duplicate connection: two arcs {side} port `{port}`"));
        }
    }
    if let Some((port, at)) = &source.eureka {
        let output = &mut outputs[find(port, true, at)?];
        if output.ty != Type::Set {
            return wrong_type(at, port, "connect-eureka", &output.ty, &Type::Set);
        }
        output.eureka = true;
    }
    Ok((inputs, outputs))
}

fn wrong_type<T>(at: &Position, port: &str, element: &str, found: &Type, wanted: &Type) -> Checked<T> {
    at.error(format!("the port `{port}` of a <{element}> must have type {wanted}, not {found}"))
}

/// The rules that inlining can break too, when it replaces virtual places. Gives the arc at fault, and the cause.
pub fn check<'t>(transition: &'t Transition, places: &[Place]) -> Result<(), (&'t str, String)> {
    let mut seen = HashSet::new();
    for (port, source) in transition.inputs.iter().filter_map(|input| Some((&*input.name, input.source?))) {
        let (place, counts) = (&places[source.place()], matches!(source, Source::Count(_)));
        let (name, of) = (&place.name, &transition.name);
        if !seen.insert((source.place(), counts)) {
            let what = if counts { "counts the tokens of" } else { "takes or reads a token from" };
            return Err((port, format!("duplicate connection: the transition `{of}` {what} the place `{name}` twice")));
        }
        if place.generator && matches!(source, Source::Read(_)) {
            return Err((port, format!("the transition `{of}` has a read arc from the generator `{name}`")));
        }
    }
    for (port, target) in transition.outputs.iter().filter_map(|output| Some((&*output.name, output.target?))) {
        let place = &places[target.place()];
        if place.generator {
            return Err((
                port,
                format!("the transition `{}` has an arc into the generator `{}`", transition.name, place.name),
            ));
        }
    }
    Ok(())
}
