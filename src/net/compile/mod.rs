//! From a net's syntax to its checked, flattened model.

mod arcs;
mod function;
mod inline;
mod net;
mod scope;
mod settings;
mod transition;

use std::collections::HashMap;
use std::sync::Arc;

use scope::Scope;

use super::diagnostic::{Checked, Findings, Position, Rejection};
use super::expr::{Compiler, Fault};
use super::limits::{Fuel, MAX_NET_DEPTH, MAX_NODES, nested_too_deep};
use super::read::syntax::{self, Text, TypeMap};
use super::{Net, Terminal};

/// The name and the net of a top-level function.
pub fn workflow(source: &syntax::Function, findings: &mut Findings) -> Checked<(String, Arc<Net>)> {
    if source.name.is_none() {
        findings.warn(&source.at, "the top-level <defun> has no name");
    }
    let name = source.name.clone().unwrap_or_else(|| "net".into());
    let mut context = Context { findings, fuel: Fuel::default(), nodes: 0, depth: 0, procedures: HashMap::new() };
    let function = context.function(source, &Scope::root(&TypeMap::new()))?;
    let net = context.top_level(&name, source, &function)?;
    Ok((name, net))
}

struct Context<'c> {
    findings: &'c mut Findings,
    fuel: Fuel,
    nodes: usize,
    depth: usize,
    /// The code of each library's function, and where it was first given.
    procedures: HashMap<(String, String), (Option<String>, Position)>,
}

impl Context<'_> {
    /// Guards each step of recursion. Templates can nest more deeply than their text does.
    fn nested<T>(&mut self, at: &Position, compile: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.depth == MAX_NET_DEPTH {
            return Err(nested_too_deep(at));
        }
        self.depth += 1;
        let result = compile(self);
        self.depth -= 1;
        result
    }

    /// Accounts for a part of about this many bytes. Templates can multiply a short text beyond all bounds.
    fn spend(&mut self, bytes: usize, at: &Position) -> Checked<()> {
        self.fuel.spend(bytes).map_err(|message| Rejection::Fatal(at.says(format!("the net is {message}"))))
    }

    /// Accounts for a place or transition.
    fn count_node(&mut self, bytes: usize, at: &Position) -> Checked<()> {
        self.nodes += 1;
        if self.nodes > MAX_NODES {
            return Err(Rejection::Fatal(
                at.says(format!("the net expands to more than {MAX_NODES} places and transitions")),
            ));
        }
        self.spend(bytes, at)
    }

    /// Compiles over `inputs`. `compile` gives each fault the position of its text.
    fn compiling<T>(
        &mut self,
        inputs: &[Terminal],
        at: &Position,
        compile: impl FnOnce(Compiler) -> Checked<T>,
    ) -> Checked<T> {
        let compiler = Compiler::new(inputs.iter().map(|input| (&*input.name, &input.ty)), &mut self.fuel);
        match compiler.map_err(|fault| at.says(fault.message).into()).and_then(compile) {
            Err(Rejection::New(error)) if self.fuel.is_spent() => Err(Rejection::Fatal(error)),
            result => result,
        }
    }
}

fn located(text: &Text) -> impl Fn(Fault) -> Rejection {
    |fault| text.position(fault.offset).says(fault.message).into()
}
