//! The engine with a test standing in for the workers, and a shorthand for small nets.

mod calls;
mod enabling;
mod firing;
mod races;

use super::*;
use crate::net::{Failure, FailureKind, load_text, parse_value};

/// A transition. `arcs` reads like `"in x, out y=done, many l=todo, count n=todo, eureka stop"`: a port takes the
/// name and type of its place, unless these follow from the kind of arc.
#[derive(Clone)]
struct Step {
    name: &'static str,
    arcs: &'static str,
    attributes: String,
    body: String,
    is_subnet: bool,
}

fn expression(name: &'static str, arcs: &'static str, text: &str) -> Step {
    Step { name, arcs, attributes: String::new(), body: format!("<expression>{text}</expression>"), is_subnet: false }
}

fn module(name: &'static str, arcs: &'static str) -> Step {
    Step { body: format!("<module name='lib' function='{name} ()'/>"), ..expression(name, arcs, "") }
}

fn subnet(name: &'static str, arcs: &'static str, body: String) -> Step {
    Step { body, is_subnet: true, ..expression(name, arcs, "") }
}

impl Step {
    fn when(mut self, guard: &str) -> Self {
        self.body += &format!("<condition>{guard}</condition>");
        self
    }

    fn priority(self, priority: u16) -> Self {
        Self { attributes: format!("priority='{priority}'"), ..self }
    }

    /// Sets `singflow.KEY` to a literal.
    fn with(mut self, key: &str, value: &str) -> Self {
        self.body += &format!("<properties name='singflow'><property key='{key}'>{value}</property></properties>");
        self
    }

    fn xml(&self, type_of: impl Fn(&str) -> String) -> String {
        let (mut ports, mut arcs) = (String::new(), String::new());
        for arc in self.arcs.split(", ") {
            let (kind, names) = arc.split_once(' ').unwrap();
            let (port, place) = names.split_once('=').unwrap_or((names, names));
            let (direction, element, ty) = match kind {
                "read" => ("in", "read", type_of(place)),
                "count" => ("in", "number-of-tokens", "unsigned long".into()),
                "many" => ("out", "out-many", "list".into()),
                "eureka" => ("out", "eureka", "set".into()),
                _ => (kind, kind, type_of(place)),
            };
            ports += &format!("<{direction} name='{port}' type='{ty}'/>");
            arcs += &format!("<connect-{element} port='{port}' place='{place}'/>");
        }
        let ports = if self.is_subnet { "" } else { &ports };
        format!(
            "<transition name='{}' {}><defun>{ports}{}</defun>{arcs}</transition>",
            self.name, self.attributes, self.body
        )
    }
}

/// The inside of a `defun`. A place reads like `"out total: long = 0L"`; it may be `in`, `out`, `inout`, `generator`
/// or `doubt`.
fn net(places: &[&str], steps: &[Step]) -> String {
    let (mut ports, mut xml, mut types) = (String::new(), String::new(), BTreeMap::new());
    for place in places {
        let (head, tail) = place.split_once(": ").unwrap();
        let (kind, name) = head.split_once(' ').unwrap_or(("", head));
        let (ty, tokens) = tail.split_once(" = ").unwrap_or((tail, ""));
        let mut inside: String =
            tokens.split_whitespace().map(|token| format!("<token><value>{token}</value></token>")).collect();
        match kind {
            "in" | "out" | "inout" => ports += &format!("<{kind} name='{name}' type='{ty}' place='{name}'/>"),
            "doubt" => inside += "<properties name='singflow'><property key='doubt'>\"open\"</property></properties>",
            _ => {}
        }
        xml += &format!("<place name='{name}' type='{ty}' generator='{}'>{inside}</place>", kind == "generator");
        types.insert(name, ty);
    }
    let steps: String = steps.iter().map(|step| step.xml(|place| types[place].into())).collect();
    format!("{ports}<net>{xml}{steps}</net>")
}

fn workflow(net: &str) -> Arc<Workflow> {
    Arc::new(load_text(&format!("<defun name='test'>{net}</defun>")).unwrap_or_else(|errors| panic!("{errors}")))
}

struct Bench {
    engine: Engine,
    status: Result<Status, RunError>,
    /// Oldest first.
    running: Vec<Call>,
    cancelled: Vec<String>,
}

impl Bench {
    fn new(net: &str) -> Self {
        Self::seeded(net, 1)
    }

    fn seeded(net: &str, seed: u64) -> Self {
        Self::of(Engine::new(workflow(net), Vec::new(), seed).unwrap())
    }

    fn of(engine: Engine) -> Self {
        let mut bench = Self { engine, status: Ok(Status::Firing), running: Vec::new(), cancelled: Vec::new() };
        bench.advance();
        bench
    }

    fn advance(&mut self) {
        let mut actions = Vec::new();
        self.status = self.engine.advance(100_000, &mut actions);
        for action in actions {
            match action {
                Action::Start(call) => self.running.push(call),
                Action::Cancel(id) => {
                    let call = self.running.remove(self.running.iter().position(|call| call.id == id).unwrap());
                    self.cancelled.push(label(&call));
                }
            }
        }
        self.cancelled.sort();
    }

    fn call(&self, wanted: &str) -> &Call {
        self.running.iter().find(|call| label(call) == wanted).unwrap_or_else(|| panic!("{:?}", self.labels()))
    }

    fn labels(&self) -> Vec<String> {
        sorted(self.running.iter().map(label))
    }

    fn end(&mut self, call: &str, outcome: Outcome) {
        let id = self.call(call).id;
        self.running.retain(|call| call.id != id);
        let result = self.engine.complete(id, outcome);
        self.advance();
        assert!(result.is_ok() || self.status.is_err());
    }

    /// An empty literal passes the input through.
    fn answer(&mut self, call: &str, literals: &[&str]) {
        let values = literals.iter().map(|text| (!text.is_empty()).then(|| parse_value(text).unwrap()));
        self.end(call, Outcome::Done(values.collect()));
    }

    fn fail(&mut self, call: &str, kind: FailureKind) {
        self.end(call, Outcome::Failed(Failure::new(kind, "no luck")));
    }

    /// The tokens of a finished net, in the order of their text.
    fn output(&self, port: &str) -> Vec<String> {
        assert_eq!(self.status, Ok(Status::Finished));
        let (_, tokens) = self.engine.outputs().into_iter().find(|(name, _)| name == port).unwrap();
        sorted(tokens.iter().map(Value::to_string))
    }

    fn error(&self) -> String {
        self.status.clone().unwrap_err().to_string()
    }
}

/// The transition and the first input: `"solve 3L"`.
fn label(call: &Call) -> String {
    format!("{} {}", call.transition, call.inputs[0])
}

fn sorted(items: impl Iterator<Item = String>) -> Vec<String> {
    let mut items: Vec<_> = items.collect();
    items.sort();
    items
}
