//! What the names of types and specializations mean at a point of a net.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use super::Context;
use super::function::Function;
use crate::net::Type;
use crate::net::diagnostic::{Checked, Position, Rejection};
use crate::net::limits::{MAX_FIELDS, MAX_STRUCT_DEPTH};
use crate::net::read::syntax::{self, Body, Field, TypeMap};

const RESERVED: [&str; 9] = ["control", "bool", "int", "long", "uint", "ulong", "float", "double", "char"];

pub struct Scope<'s> {
    parent: Option<&'s Scope<'s>>,
    /// That of the innermost specialization.
    type_map: &'s TypeMap,
    structs: HashMap<String, (Type, Position)>,
    instances: HashMap<&'s str, Instance<'s>>,
}

/// A specialization. It is compiled once, in the scope that declares it.
struct Instance<'s> {
    template: &'s syntax::Function,
    type_map: TypeMap,
    state: RefCell<State>,
}

#[derive(Clone)]
enum State {
    Waiting,
    Compiling,
    Done(Rc<Function>),
    Rejected,
}

impl<'s> Scope<'s> {
    pub fn root(type_map: &'s TypeMap) -> Self {
        Self { parent: None, type_map, structs: HashMap::new(), instances: HashMap::new() }
    }

    fn child(&'s self, type_map: &'s TypeMap) -> Self {
        Self { parent: Some(self), ..Self::root(type_map) }
    }

    fn chain(&self) -> impl Iterator<Item = &Scope<'s>> {
        std::iter::successors(Some(self), |scope| scope.parent)
    }

    fn mapped<'n>(&'n self, name: &'n str) -> &'n str {
        self.type_map.get(name).map_or(name, |to| to)
    }

    fn declaration(&self, name: &str) -> Option<&(Type, Position)> {
        self.chain().find_map(|scope| scope.structs.get(name))
    }

    /// The format's own types cannot be hidden by a struct. Singular's can, for they are new to the format.
    pub fn resolve(&self, name: &str, at: &Position) -> Checked<Type> {
        let name = self.mapped(name);
        match (Type::named(name), self.declaration(name)) {
            (None | Some(Type::Object(_)), Some((ty, _))) => Ok(ty.clone()),
            (Some(ty), _) => Ok(ty),
            _ if name.starts_with("shared_") => {
                at.error(format!("shared values (the type `{name}`) are not supported"))
            }
            _ => at.error(format!("unknown type `{name}`")),
        }
    }

    fn record(&self, source: &syntax::Struct) -> Checked<Type> {
        let (mut fields, mut count) = (Vec::new(), 0);
        for field in &source.fields {
            let (name, ty) = match field {
                Field::Plain { name, at, ty } => (name, self.resolve(ty, at)?),
                Field::Nested(nested) => (&nested.name, self.record(nested)?),
            };
            let (depth, size) = measure(&ty);
            count += size + 1;
            if depth >= MAX_STRUCT_DEPTH || count > MAX_FIELDS {
                let limits = format!("{MAX_FIELDS} fields in all, nested {MAX_STRUCT_DEPTH} deep");
                return source.at.error(format!("the struct `{}` is too large: the limits are {limits}", source.name));
            }
            fields.push((name.as_str().into(), ty));
        }
        Ok(Type::Struct(self.mapped(&source.name).into(), Arc::new(fields)))
    }
}

/// About the bytes that a struct's own fields take.
fn weight(source: &syntax::Struct) -> usize {
    let fields = source.fields.iter().map(|field| match field {
        Field::Plain { name, ty, .. } => 64 + name.len() + ty.len(),
        Field::Nested(nested) => weight(nested),
    });
    256 + 2 * source.name.len() + fields.sum::<usize>()
}

/// The depth of a type and the number of its fields, nested ones included.
pub fn measure(ty: &Type) -> (usize, usize) {
    let Type::Struct(_, fields) = ty else { return (0, 0) };
    fields
        .iter()
        .map(|(_, field)| measure(field))
        .fold((1, 0), |(depth, size), field| (depth.max(field.0 + 1), size + field.1 + 1))
}

impl Context<'_> {
    /// The scope within an element that declares `structs`.
    pub(super) fn declare<'s>(&mut self, structs: &[syntax::Struct], parent: &'s Scope<'s>) -> Checked<Scope<'s>> {
        let mut scope = parent.child(parent.type_map);
        for source in structs {
            let ty = scope.record(source)?;
            self.spend(weight(source) + 8 * measure(&ty).1, &source.at)?;
            self.add_struct(&mut scope, ty, &source.at)?;
        }
        Ok(scope)
    }

    fn add_struct(&mut self, scope: &mut Scope, ty: Type, at: &Position) -> Checked<()> {
        let name = ty.name();
        if RESERVED.contains(&name) {
            return at.error(format!("a struct cannot be called `{name}`: the name is reserved"));
        }
        if !matches!(Type::named(name), None | Some(Type::Object(_))) {
            self.findings.warn(at, format!("the struct `{name}` is hidden by the built-in type of that name"));
        }
        match scope.declaration(name) {
            Some((known, first)) if *known != ty => {
                return at.error(format!("duplicate struct `{name}`, with a different definition than at {first}"));
            }
            // Each function of a library includes the structs that it needs.
            Some((_, first)) if first != at => {
                self.findings.warn(at, format!("the struct `{name}` is given twice, first at {first}"))
            }
            _ => {}
        }
        scope.structs.insert(name.into(), (ty, at.clone()));
        Ok(())
    }

    /// The scope within a net: its structs, its specializations and the structs that they export.
    pub(super) fn net_scope<'s>(&mut self, net: &'s syntax::Net, parent: &'s Scope<'s>) -> Checked<Scope<'s>> {
        let mut scope = self.declare(&net.structs, parent)?;
        for source in &net.specializations {
            let (name, at) = (&source.template, &source.at);
            let template = net
                .templates
                .get(name)
                .ok_or_else(|| at.says(format!("unknown template `{name}`; it must be in the same <net>")))?;
            let type_map: TypeMap =
                source.type_map.iter().map(|(from, to)| (from.clone(), scope.mapped(to).into())).collect();
            self.spend(type_map.iter().fold(256, |bytes, (from, to)| bytes + 64 + from.len() + to.len()), at)?;
            if !source.exports.is_empty() {
                let exported = self.nested(at, |context| context.exports(source, template, &type_map, &scope))?;
                exported.into_iter().try_for_each(|(ty, at)| self.add_struct(&mut scope, ty, &at))?;
            }
            scope.instances.insert(&source.name, Instance { template, type_map, state: State::Waiting.into() });
        }
        Ok(scope)
    }

    /// The structs that a specialization gives to the net of `scope`, whose own type map renames them in turn.
    fn exports(
        &mut self,
        source: &syntax::Specialization,
        template: &syntax::Function,
        type_map: &TypeMap,
        scope: &Scope,
    ) -> Checked<Vec<(Type, Position)>> {
        let find = |within: &Scope, name: &str| match within
            .declaration(name)
            .or_else(|| within.declaration(scope.mapped(name)))
        {
            Some((Type::Struct(_, fields), at)) => {
                Some((Type::Struct(scope.mapped(name).into(), fields.clone()), at.clone()))
            }
            _ => None,
        };
        let instance = scope.child(type_map);
        let outer = self.declare(&template.structs, &instance)?;
        let inner = match &template.body {
            Body::Net(net) if source.exports.iter().any(|name| find(&outer, name).is_none()) => {
                Some(self.net_scope(net, &outer)?)
            }
            _ => None,
        };
        let mut exported = Vec::new();
        for name in &source.exports {
            self.spend(256 + name.len(), &source.at)?;
            match find(inner.as_ref().unwrap_or(&outer), name) {
                Some(declaration) => exported.push(declaration),
                None => {
                    self.findings.warn(&source.at, format!("the type-get names no struct `{name}` of the template"))
                }
            }
        }
        Ok(exported)
    }

    /// The function of the specialization `name`. As in GPI-Space, the outermost one wins.
    pub(super) fn used(&mut self, name: &str, at: &Position, scope: &Scope) -> Checked<Rc<Function>> {
        let declaring: Vec<_> = scope.chain().filter(|scope| scope.instances.contains_key(name)).collect();
        match declaring.iter().rfind(|scope| !matches!(*scope.instances[name].state.borrow(), State::Compiling)) {
            Some(scope) => self.instantiate(name, scope),
            None if declaring.is_empty() => {
                at.error(format!("unknown function `{name}`: <use> needs a <specialize> of that name"))
            }
            None => at.error(format!("the specialization `{name}` uses itself")),
        }
    }

    /// Compiles a specialization that `scope` itself declares, unless that is done.
    pub(super) fn instantiate(&mut self, name: &str, scope: &Scope) -> Checked<Rc<Function>> {
        let instance = &scope.instances[name];
        let result = match instance.state.replace(State::Compiling) {
            State::Waiting => self.function(instance.template, &scope.child(&instance.type_map)).map(Rc::new),
            State::Done(function) => Ok(function),
            State::Compiling | State::Rejected => Err(Rejection::Reported),
        };
        instance.state.replace(result.as_ref().map_or(State::Rejected, |function| State::Done(function.clone())));
        result
    }
}
