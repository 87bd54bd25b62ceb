//! The properties that bear on a transition or a place.

use std::sync::Arc;

use super::Context;
use super::function::{Action, Function};
use crate::net::diagnostic::{Checked, Position};
use crate::net::read::syntax::{Properties, Text};
use crate::net::{Expression, Settings, Type, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Expression,
    Module,
    Called,
    Inlined,
}

/// A property with its path.
#[derive(Clone, Copy)]
struct Property<'p> {
    path: &'p str,
    value: &'p Value,
    at: &'p Position,
}

impl Property<'_> {
    fn ill_typed<T>(self, wanted: &str) -> Checked<T> {
        self.at.error(format!("the property `{}` must be {wanted}, not {}", self.path, self.value.brief()))
    }

    fn check_use(self, kind: Kind) -> Checked<()> {
        match self.path.strip_prefix("singflow.") {
            Some("time_budget" | "memory_budget" | "isolated") if kind != Kind::Module => {
                self.at.error(format!("the property `{}` applies only to a module", self.path))
            }
            Some("eureka_group" | "on_failure" | "rank" | "share") if !matches!(kind, Kind::Module | Kind::Called) => {
                self.at.error(format!(
                    "the property `{}` applies only to a module or a subnet that is not inlined",
                    self.path
                ))
            }
            _ => Ok(()),
        }
    }
}

fn entries(properties: &Properties) -> impl Iterator<Item = Property<'_>> {
    properties.iter().map(|(path, (value, at))| Property { path, value, at })
}

impl Context<'_> {
    /// On a clash, the function's property beats the transition's `own`.
    pub(super) fn settings(&mut self, function: &Function, own: &Properties, kind: Kind) -> Checked<Settings> {
        let mut settings = Settings::default();
        if let Action::Module(_, group) = &function.action {
            settings.eureka_group.clone_from(group);
        }
        for Property { path, at, .. } in entries(own) {
            if let Some((_, winner)) = function.properties.get(path) {
                self.findings.warn(at, format!("the property `{path}` is overwritten by that of {winner}"));
            }
        }
        let own = entries(own).filter(|property| !function.properties.contains_key(property.path));
        for property in own.chain(entries(&function.properties)) {
            property.check_use(kind)?;
            self.apply(property, function, &mut settings)?;
        }
        Ok(settings)
    }

    fn apply(&mut self, property: Property, function: &Function, settings: &mut Settings) -> Checked<()> {
        let Property { path, value, at } = property;
        let mut computed = |ty| self.computed(property, function, ty);
        match path {
            "singflow.eureka_group" if settings.eureka_group.is_some() => {
                return at.error("the eureka group is given twice");
            }
            "singflow.eureka_group" => settings.eureka_group = computed(Type::String)?,
            "singflow.time_budget" => settings.time_budget = computed(Type::Double)?,
            "singflow.memory_budget" => settings.memory_budget = computed(Type::ULong)?,
            "singflow.rank" => settings.rank = computed(Type::Long)?,
            "singflow.share" => settings.share = computed(Type::Double)?,
            "singflow.isolated" => settings.isolated = computed(Type::Bool)?,
            "singflow.on_failure" => settings.on_failure = Some(failure_port(property, function)?),
            "singflow.heureka" => match value {
                Value::Bool(heureka) => settings.heureka = *heureka,
                _ => return property.ill_typed("true or false"),
            },
            "fhg.drts.schedule.maximum_number_of_retries" => settings.retries = computed(Type::ULong)?,
            "fhg.drts.schedule.num_worker" => {
                let constant = computed(Type::ULong)?.filter(|count| count.reads().is_empty());
                let unread = vec![Value::Control; function.inputs.len()];
                if !matches!(constant.map(|count| count.eval(&unread)), Some(Ok(Value::ULong(0 | 1)))) {
                    return at
                        .error("`num_worker` other than the constant 1 is not supported: a call runs on one worker");
                }
            }
            "fhg.drts.require.dynamic_requirement" => drop(computed(Type::String)?),
            _ if matches!(
                path.strip_prefix("gspc.monitor.color."),
                Some("started" | "finished" | "failed" | "canceled")
            ) =>
            {
                drop(computed(Type::Int)?);
            }
            _ => self.warn_if_ours(property, "transition"),
        }
        Ok(())
    }

    /// A string that holds an expression over the inputs. Our own properties also take a bare constant.
    fn computed(&mut self, property: Property, function: &Function, ty: Type) -> Checked<Option<Expression>> {
        let Property { path, value, at } = property;
        match value {
            Value::String(text) => {
                let text = Text { text: text.to_string(), at: at.clone() };
                self.expression(&function.inputs, [&text], &ty, &format!("the property `{path}`"))
            }
            _ if path.starts_with("singflow.") && ty.admits(value) => Ok(Some(Expression::constant(value.clone()))),
            _ => property.ill_typed(&format!("a string that holds an expression of type {ty}")),
        }
    }

    /// The label of a place's `singflow.doubt`.
    pub(super) fn doubt(&mut self, properties: &Properties) -> Checked<Option<Arc<str>>> {
        let mut label = None;
        for property in entries(properties) {
            self.spend(64, property.at)?;
            match (property.path, property.value) {
                ("singflow.doubt", Value::String(text)) => label = Some(text.clone()),
                ("singflow.doubt", _) => return property.ill_typed("a string"),
                _ => self.warn_if_ours(property, "place"),
            }
        }
        Ok(label)
    }

    fn warn_if_ours(&mut self, property: Property, owner: &str) {
        if property.path.starts_with("singflow.") {
            self.findings.warn(property.at, format!("unknown property `{}` of a {owner}", property.path));
        }
    }
}

fn failure_port(property: Property, function: &Function) -> Checked<usize> {
    let Value::String(name) = property.value else { return property.ill_typed("a string that names an output port") };
    let refusal = |cause: &str| property.at.error(format!("the `on_failure` port `{name}` {cause}"));
    let Some(index) = function.outputs.iter().position(|output| output.name == *name) else {
        return refusal("is not an output");
    };
    let fits = match &function.outputs[index].ty {
        Type::Struct(_, fields) => **fields == [("kind".into(), Type::String), ("message".into(), Type::String)],
        ty => *ty == Type::String,
    };
    match &function.action {
        _ if !fits => refusal("must be a string, or a struct of the strings `kind` and `message`"),
        Action::Module(module, _) if module.result.iter().chain(&module.arguments).any(|port| **port == **name) => {
            refusal("cannot also be named in `function`")
        }
        _ => Ok(index),
    }
}
