//! A transition: a function, its arcs and its settings.

use std::rc::Rc;
use std::sync::Arc;

use super::function::{Action, Function, unset_outputs};
use super::net::{Builder, Subnet};
use super::scope::Scope;
use super::settings::Kind;
use super::{Context, arcs};
use crate::net::diagnostic::{Checked, Position};
use crate::net::read::syntax::{self, Callee, Properties, Text};
use crate::net::{Body, Input, Module, Net, Output, Place, Port, Source, Target, Terminal, Transition, Type, Value};

/// What a `transition` element adds to its function.
struct Site<'s> {
    name: &'s str,
    at: &'s Position,
    priority: u16,
    inlined: bool,
    conditions: &'s [Text],
    properties: &'s Properties,
}

impl Context<'_> {
    pub(super) fn transition(
        &mut self,
        builder: &mut Builder,
        source: &syntax::Transition,
        scope: &Scope,
    ) -> Checked<()> {
        let (name, at) = (&source.name, &source.at);
        let function = match &source.callee {
            Callee::Own(function) => Rc::new(self.function(function, scope)?),
            Callee::Use(name, at) => self.used(name, at, scope)?,
        };
        let subnet = if let Action::Net(subnet) = &function.action { Some(subnet) } else { None };
        let inlined = subnet.filter(|_| (source.inline || !source.place_maps.is_empty()) && source.priority.is_none());
        let site = Site {
            name,
            at,
            priority: source.priority.unwrap_or(0),
            inlined: inlined.is_some(),
            conditions: &source.conditions,
            properties: &source.properties,
        };
        let transition =
            self.bind(&site, &function, arcs::connect(builder, source, &function)?, &builder.net.places)?;
        if let Err((port, cause)) = arcs::check(&transition, &builder.net.places) {
            return source.connections.iter().rfind(|arc| arc.port == port).map_or(at, |arc| &arc.at).error(cause);
        }
        self.check_loose_ports(source, &transition)?;
        let mapped = self.map_places(builder, source, subnet)?;
        let Some(subnet) = inlined else {
            builder.net.transitions.push(transition);
            return Ok(());
        };
        let wary = [&function.properties, &source.properties]
            .into_iter()
            .find_map(|properties| properties.get(WARN_OF_OUTPUTS));
        if matches!(wary, Some((Value::Bool(true), _))) && function.outputs.len() > 1 {
            self.findings.warn(at, format!("the inlined net `{name}` has several outputs, which leave only together"));
        }
        self.inline(&mut builder.net, transition, &subnet.net, &mapped, at)
    }

    /// The net that a top-level function stands for.
    pub(super) fn top_level(
        &mut self,
        name: &str,
        source: &syntax::Function,
        function: &Function,
    ) -> Checked<Arc<Net>> {
        let mut net = Net::default();
        let mut tie = |port: &Terminal| {
            net.places.push(Place {
                name: port.name.clone(),
                ty: port.ty.clone(),
                tokens: vec![],
                generator: false,
                doubt: None,
            });
            Terminal { place: Some(net.places.len() - 1), ..port.clone() }
        };
        net.inputs = function.inputs.iter().map(&mut tie).collect();
        net.outputs = function.outputs.iter().map(&mut tie).collect();
        let (mut inputs, mut outputs) = arcs::unconnected(function);
        inputs.iter_mut().zip(&net.inputs).for_each(|(input, port)| input.source = port.place.map(Source::Take));
        outputs.iter_mut().zip(&net.outputs).for_each(|(output, port)| output.target = port.place.map(Target::One));
        let site =
            Site { name, at: &source.at, priority: 0, inlined: false, conditions: &[], properties: &Properties::new() };
        let transition = self.bind(&site, function, (inputs, outputs), &net.places)?;
        if let Body::Net(own) = transition.body {
            return Ok(own);
        }
        net.transitions.push(transition);
        Ok(net.into())
    }

    fn bind(
        &mut self,
        site: &Site,
        function: &Function,
        (inputs, mut outputs): (Vec<Input>, Vec<Output>),
        places: &[Place],
    ) -> Checked<Transition> {
        self.count_node(
            size_of::<Transition>() + function.weight + site.name.len() + 128 * site.properties.len(),
            site.at,
        )?;
        let guard = self.expression(
            &function.inputs,
            function.conditions.iter().chain(site.conditions),
            &Type::Bool,
            "a condition",
        )?;
        let kind = match function.action {
            Action::Expression(..) => Kind::Expression,
            Action::Module(..) => Kind::Module,
            Action::Net(_) if site.inlined => Kind::Inlined,
            Action::Net(_) => Kind::Called,
        };
        let settings = self.settings(function, site.properties, kind)?;
        let body = match &function.action {
            Action::Expression(program, slots) => {
                outputs.iter_mut().zip(slots).for_each(|(output, &slot)| output.slot = slot);
                Body::Expression(program.clone())
            }
            Action::Module(module, _) => {
                let module = with_ports(module, &inputs, &outputs, settings.on_failure, places);
                for port in unset_outputs(&module) {
                    self.findings.warn(
                        site.at,
                        format!("the output `{port}` of `{}` gets no value: list it in `function`", site.name),
                    );
                }
                Body::Module(module.into())
            }
            Action::Net(subnet) => {
                check_subnet(subnet, function, site, settings.on_failure)?;
                Body::Net(subnet.net.clone())
            }
        };
        Ok(Transition { name: site.name.into(), priority: site.priority, inputs, outputs, guard, body, settings })
    }

    fn check_loose_ports(&mut self, source: &syntax::Transition, transition: &Transition) -> Checked<()> {
        let (name, at) = (&source.name, &source.at);
        if source.connections.is_empty() && source.place_maps.is_empty() {
            self.findings.warn(at, format!("the transition `{name}` has no arcs"));
        }
        for input in transition.inputs.iter().filter(|input| input.source.is_none()) {
            self.findings
                .warn(at, format!("the input port `{}` is not connected, so `{name}` never fires", input.name));
        }
        for output in transition.outputs.iter().filter(|output| output.target.is_none() && !output.eureka) {
            let message = format!("the output port `{}` of the transition `{name}` is not connected", output.name);
            match transition.body {
                Body::Net(_) => self.findings.warn(at, message + ", so a token there fails the run"),
                _ => return at.error(message),
            }
        }
        Ok(())
    }
}

const WARN_OF_OUTPUTS: &str = "pnetc.warning.inline_many_output_ports";

fn with_ports(
    module: &Module,
    inputs: &[Input],
    outputs: &[Output],
    on_failure: Option<usize>,
    places: &[Place],
) -> Module {
    let inputs = inputs.iter().map(|input| Port { name: input.name.to_string(), ty: input.ty.clone(), element: None });
    let outputs = outputs.iter().enumerate().filter(|&(index, _)| Some(index) != on_failure).map(|(_, output)| {
        let element = if let Some(Target::Many(place)) = output.target { Some(places[place].ty.clone()) } else { None };
        Port { name: output.name.to_string(), ty: output.ty.clone(), element }
    });
    Module { inputs: inputs.collect(), outputs: outputs.collect(), ..module.clone() }
}

fn check_subnet(subnet: &Subnet, function: &Function, site: &Site, on_failure: Option<usize>) -> Checked<()> {
    for (index, output) in function.outputs.iter().enumerate() {
        if output.place.is_none() && Some(index) != on_failure {
            return function.output_positions[index]
                .error(format!("the output `{}` of a net is missing its `place`", output.name));
        }
    }
    match subnet.virtual_places.first() {
        Some((place, at)) if !site.inlined => at.error(format!(
            "the virtual place `{}` has no mapping, for `{}` is not inlined; that takes a <place-map> and no priority",
            subnet.net.places[*place].name, site.name
        )),
        _ => Ok(()),
    }
}
