//! A `defun`, checked apart from the transitions that take it.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::net::Subnet;
use super::scope::{Scope, measure};
use super::{Context, located};
use crate::net::diagnostic::{Checked, Position};
use crate::net::read::syntax::{self, Body, Group, Properties, Text};
use crate::net::{Expression, Module, Program, Terminal, Type};

pub struct Function {
    /// With a net, each has its place in there.
    pub inputs: Vec<Terminal>,
    pub outputs: Vec<Terminal>,
    /// Where each output is declared.
    pub output_positions: Vec<Position>,
    pub conditions: Vec<Text>,
    /// With those of its net, which win.
    pub properties: Properties,
    pub action: Action,
    /// About the bytes that a transition with this function takes.
    pub weight: usize,
}

pub enum Action {
    /// With the slot of each output.
    Expression(Program, Vec<usize>),
    /// The module lacks its ports, which depend on the transition. The expression gives its eureka group.
    Module(Module, Option<Expression>),
    Net(Subnet),
}

/// Finds ports by name.
pub fn index(ports: &[Terminal]) -> HashMap<&str, usize> {
    ports.iter().enumerate().map(|(index, port)| (&*port.name, index)).collect()
}

impl Context<'_> {
    pub(super) fn function(&mut self, source: &syntax::Function, scope: &Scope) -> Checked<Function> {
        self.nested(&source.at, |context| {
            let scope = context.declare(&source.structs, scope)?;
            context.function_within(source, &scope)
        })
    }

    fn function_within(&mut self, source: &syntax::Function, scope: &Scope) -> Checked<Function> {
        let (mut inputs, mut outputs) = (self.ports(&source.inputs, scope)?, self.ports(&source.outputs, scope)?);
        let by_name = index(&inputs);
        for (output, port) in outputs.iter().zip(&source.outputs) {
            if let Some(input) = by_name.get(&*output.name).map(|&i| &inputs[i]).filter(|input| input.ty != output.ty) {
                let types = format!("{} and {}", input.ty, output.ty);
                return port
                    .at
                    .error(format!("the input and the output `{}` have different types: {types}", port.name));
            }
        }
        let ports = || source.inputs.iter().chain(&source.outputs).chain(&source.tunnels);
        if let Some(port) = ports().find(|port| port.place.is_some() && !matches!(source.body, Body::Net(_))) {
            return port.at.error(format!("the port `{}` names a place, but its function has no <net>", port.name));
        }
        let mut properties = source.properties.clone();
        let mut weight = ports().map(|port| 128 + port.name.len()).sum::<usize>();
        let action = match &source.body {
            Body::Expression(text) => self.compiling(&inputs, &text.at, |compiler| {
                let outputs = outputs.iter().map(|output| (&*output.name, &output.ty));
                let (program, slots) = compiler.program(&text.text, outputs).map_err(located(text))?;
                Ok(Action::Expression(program, slots))
            })?,
            Body::Module(module) => {
                weight += module.code.as_ref().map_or(0, String::len) + module.library.len() + module.function.len();
                weight += module.arguments.iter().map(|argument| 32 + argument.len()).sum::<usize>();
                self.module(module, &inputs)?
            }
            Body::Net(net) => {
                properties.extend(net.properties.clone());
                let subnet = self.net(net, source, scope, (inputs, outputs))?;
                (inputs, outputs) = (subnet.net.inputs.clone(), subnet.net.outputs.clone());
                Action::Net(subnet)
            }
        };
        weight += properties.keys().map(|path| 128 + path.len()).sum::<usize>();
        weight += source.conditions.iter().map(|condition| condition.text.len()).sum::<usize>();
        self.spend(weight, &source.at)?;
        let output_positions = source.outputs.iter().map(|port| port.at.clone()).collect();
        Ok(Function {
            inputs,
            outputs,
            output_positions,
            conditions: source.conditions.clone(),
            properties,
            action,
            weight,
        })
    }

    pub(super) fn ports(&mut self, ports: &[syntax::Port], scope: &Scope) -> Checked<Vec<Terminal>> {
        let terminal = |port: &syntax::Port| {
            let ty = scope.resolve(&port.ty, &port.at)?;
            self.spend(8 * measure(&ty).1, &port.at)?;
            Ok(Terminal { name: Arc::from(&*port.name), ty, place: None })
        };
        ports.iter().map(terminal).collect()
    }

    fn module(&mut self, source: &syntax::Module, inputs: &[Terminal]) -> Checked<Action> {
        // A library's procedure may be called through any ports, so only the code can differ.
        let key = (source.library.clone(), source.function.clone());
        let (code, first) = self.procedures.entry(key).or_insert_with(|| (source.code.clone(), source.at.clone()));
        if code.as_deref().map(str::trim) != source.code.as_deref().map(str::trim) {
            let name = format!("`{}` of the module `{}`", source.function, source.library);
            return source.at.error(format!("the function {name} has a different definition at {first}"));
        }
        let group = match &source.group {
            Some(Group::Named(name)) => Some(Expression::constant(name.as_str().into())),
            Some(Group::Computed(text)) => self.expression(inputs, [text], &Type::String, "a eureka group")?,
            None => None,
        };
        let module = Module {
            library: source.library.clone(),
            function: source.function.clone(),
            code: source.code.clone(),
            result: source.result.clone(),
            arguments: source.arguments.clone(),
            inputs: vec![],
            outputs: vec![],
        };
        Ok(Action::Module(module, group))
    }

    /// Compiles `texts`, if there are any, to one expression of type `ty`.
    pub(super) fn expression<'t>(
        &mut self,
        inputs: &[Terminal],
        texts: impl IntoIterator<Item = &'t Text>,
        ty: &Type,
        role: &str,
    ) -> Checked<Option<Expression>> {
        let mut texts = texts.into_iter().peekable();
        let Some(first) = texts.peek() else { return Ok(None) };
        self.compiling(inputs, &first.at, |mut compiler| {
            texts.try_for_each(|text| compiler.add(&text.text, ty, role).map_err(located(text)))?;
            Ok(Some(compiler.expression()))
        })
    }
}

/// The outputs to which a module's procedure gives no value, and that have none from an input.
pub fn unset_outputs(module: &Module) -> impl Iterator<Item = &str> {
    let named = module.result.iter().chain(&module.arguments).chain(module.inputs.iter().map(|input| &input.name));
    let named: HashSet<_> = named.collect();
    module
        .outputs
        .iter()
        .filter(move |port| port.ty != Type::Control && !named.contains(&port.name))
        .map(|port| &*port.name)
}
