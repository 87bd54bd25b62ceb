//! Which ports of a module are the arguments of its procedure, and which its results.

use crate::net::{Module, Port, Type};

pub struct Signature<'m> {
    /// Indices into the module's inputs.
    pub arguments: Vec<usize>,
    /// Indices into the module's outputs, in the order in which they are returned.
    pub results: Vec<usize>,
    module: &'m Module,
}

fn position(ports: &[Port], name: &str) -> Option<usize> {
    ports.iter().position(|port| port.name == name)
}

impl<'m> Signature<'m> {
    pub fn of(module: &'m Module) -> Self {
        let arguments = module.arguments.iter().filter_map(|name| position(&module.inputs, name)).collect();
        let listed = module.arguments.iter().filter(|name| module.result.as_ref() != Some(name));
        let results = module.result.iter().chain(listed).filter_map(|name| position(&module.outputs, name)).collect();
        Self { arguments, results, module }
    }

    /// Whether this output has an input of its name, which it passes on unless the procedure returns another value.
    pub fn can_pass_through(&self, output: usize) -> bool {
        position(&self.module.inputs, &self.module.outputs[output].name).is_some()
    }

    /// Whether the procedure has to return a value for this output.
    pub fn needs(&self, output: usize) -> bool {
        let port = &self.module.outputs[output];
        port.ty != Type::Control && (self.module.result.as_ref() == Some(&port.name) || !self.can_pass_through(output))
    }
}
