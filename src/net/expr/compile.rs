//! Parses and checks the expressions of one transition.

use std::sync::Arc;

use super::inferred::Inferred;
use super::machine::{self, Op};
use super::operation::Binary;
use super::parse::{Variables, parse};
use super::{Expression, Fault, Program, check, liveness};
use crate::net::limits::Fuel;
use crate::net::{Type, Value};

/// Compiles one [`Expression`], [`Program`] or constant over given inputs.
pub struct Compiler<'f> {
    inputs: usize,
    variables: Variables,
    types: Vec<Option<Inferred>>,
    code: Vec<Op>,
    texts: Vec<String>,
    fuel: &'f mut Fuel,
}

impl<'f> Compiler<'f> {
    /// The inputs have distinct names.
    pub fn new<'p>(inputs: impl IntoIterator<Item = (&'p str, &'p Type)>, fuel: &'f mut Fuel) -> Result<Self, Fault> {
        let mut compiler =
            Self { inputs: 0, variables: Variables::default(), types: vec![], code: vec![], texts: vec![], fuel };
        for (name, ty) in inputs {
            compiler.variables.slot(name);
            let ty = compiler.declared(ty)?;
            compiler.types.push(Some(ty));
            compiler.inputs += 1;
        }
        Ok(compiler)
    }

    fn declared(&mut self, ty: &Type) -> Result<Inferred, Fault> {
        let ty = Inferred::of_type(ty);
        self.fuel.spend(64).and_then(|()| ty.check_size(self.fuel)).map_err(Fault::at_start)?;
        Ok(ty)
    }

    fn append(&mut self, text: &str) -> Result<Inferred, Fault> {
        self.fuel.spend(text.len() * 8).map_err(Fault::at_start)?;
        let code = parse(text, &mut self.variables, self.fuel)?;
        self.types.resize(self.variables.names.len(), None);
        let ty = check::infer(&code, &self.variables.names, &mut self.types, self.fuel)?;
        self.code.extend(code.into_iter().map(|(op, _)| op));
        self.texts.push(text.trim().into());
        Ok(ty)
    }

    /// Adds a text of type `ty`, called `role` in messages. If there are several, they are joined by `&&`.
    pub fn add(&mut self, text: &str, ty: &Type, role: &str) -> Result<(), Fault> {
        let start = self.code.len();
        let (found, wanted) = (self.append(text)?, self.declared(ty)?);
        if wanted.assign(&found).is_none() {
            let offset = text.len() - text.trim_start().len();
            return Err(Fault {
                offset,
                message: format!("{role} must have type {}, not {found}", spell(ty, &wanted)),
            });
        }
        if start > 0 {
            let over = self.code.len() - start + 1;
            self.code.insert(start, Op::Skip { when: false, over });
            self.code.push(Op::Logic(Binary::And));
        }
        Ok(())
    }

    /// The texts that were added.
    pub fn expression(self) -> Expression {
        let text = match &self.texts[..] {
            [only] => only.clone(),
            several => format!("({})", several.join(") && (")),
        };
        Expression::new(self.code, self.inputs, self.types.len(), text.into())
    }

    /// The value of a text without inputs.
    pub fn constant(mut self, text: &str, ty: &Type, role: &str) -> Result<Value, Fault> {
        self.add(text, ty, role)?;
        let mut frame = vec![Value::Control; self.types.len()];
        machine::run(&self.code, None, &mut frame, self.fuel).map_err(Fault::at_start)?;
        let value = frame.pop().unwrap_or_default();
        if !ty.admits(&value) {
            return Err(Fault::at_start(format!("{role} must have type {ty}, but is {}", value.brief())));
        }
        Ok(value)
    }

    /// An `expression` body, and the slot of each output.
    pub fn program<'p>(
        mut self,
        text: &str,
        outputs: impl IntoIterator<Item = (&'p str, &'p Type)>,
    ) -> Result<(Program, Vec<usize>), Fault> {
        self.append(text)?;
        let mut slots = Vec::new();
        for (name, ty) in outputs {
            let (slot, wanted) = (self.variables.slot(name), self.declared(ty)?);
            let found = self.types.get(slot).and_then(Option::as_ref);
            let found = found.ok_or_else(|| Fault::at_start(format!("the output `{name}` is left unassigned")))?;
            if wanted.assign(found).is_none() {
                let hint = if matches!(ty, Type::Struct(..)) {
                    "; assign all its fields, in their declared order"
                } else {
                    ""
                };
                let message = format!("the output `{name}` must have type {}, not {found}{hint}", spell(ty, &wanted));
                return Err(Fault::at_start(message));
            }
            slots.push(slot);
        }
        let code = liveness::optimize(self.code, self.types.len(), &slots).into();
        Ok((Program { code, slots: self.types.len(), text: Arc::from(text.trim()) }, slots))
    }
}

fn spell(ty: &Type, inferred: &Inferred) -> String {
    if matches!(ty, Type::Struct(..)) { format!("`{ty}` = {inferred}") } else { ty.to_string() }
}
