//! What a picture of a net shows, whatever its format.

use std::sync::Arc;

use crate::net::{Body, Inlined, Net, Place, PlaceId, Source, Target, Transition, Workflow};
use crate::report::printable;

/// The characters in a line of a guard, and the lines shown of it.
const LINE: usize = 30;
const LINES: usize = 5;

pub struct Figure {
    pub panels: Vec<Panel>,
}

/// One net.
pub struct Panel {
    pub title: String,
    /// Places, then transitions.
    pub nodes: Vec<Node>,
    pub arcs: Vec<Arrow>,
    /// The inlined subnets, each after the one around it.
    pub frames: Vec<Frame>,
}

pub struct Frame {
    pub name: String,
    pub parent: Option<usize>,
}

pub struct Node {
    pub shape: Shape,
    pub lines: Vec<(Role, String)>,
    /// Nothing is cut short here.
    pub tooltip: Vec<String>,
    pub frame: Option<usize>,
    /// The panel that shows a called subnet.
    pub link: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Place,
    Input,
    Output,
    Expression,
    Module,
    Subnet,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Name,
    Detail,
    Guard,
    /// It cancels other firings.
    Signal,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub kind: Kind,
    /// The ports that it connects.
    pub ports: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Flow,
    /// In and out again.
    Both,
    Many,
    Read,
    Count,
    Failure,
}

impl Shape {
    pub fn is_place(self) -> bool {
        matches!(self, Self::Place | Self::Input | Self::Output)
    }

    pub fn fill(self) -> &'static str {
        match self {
            Self::Place => "#ffffff",
            Self::Input => "#d8f0d5",
            Self::Output => "#fde3c4",
            Self::Expression => "#eceef1",
            Self::Module => "#cfe2f8",
            Self::Subnet => "#e4d9f5",
        }
    }
}

impl Role {
    pub fn colour(self) -> &'static str {
        match self {
            Self::Name => "#14181f",
            Self::Detail => "#4d5663",
            Self::Guard => "#7a4a00",
            Self::Signal => "#b3261e",
        }
    }
}

impl Kind {
    pub fn colour(self) -> &'static str {
        match self {
            Self::Flow | Self::Both | Self::Many => "#2b323c",
            Self::Read | Self::Count => "#7f8fa6",
            Self::Failure => "#b3261e",
        }
    }
}

impl Figure {
    /// Shows called subnets down to `depth` levels, each once however often it is called.
    pub fn new<'a>(workflows: impl IntoIterator<Item = &'a Workflow>, depth: usize) -> Self {
        let mut nets: Vec<(String, &Arc<Net>, usize)> = Vec::new();
        for workflow in workflows {
            if !nets.iter().any(|(_, known, _)| is_same(known, &workflow.net)) {
                nets.push((printable(&workflow.name), &workflow.net, 0));
            }
        }
        let mut panels = Vec::new();
        while let Some((title, net, level)) = nets.get(panels.len()).cloned() {
            let mut panel = Panel::new(title, net);
            for (transition, node) in net.transitions.iter().zip(&mut panel.nodes[net.places.len()..]) {
                let Body::Net(body) = &transition.body else { continue };
                node.link = nets.iter().position(|(_, known, _)| is_same(known, body));
                if node.link.is_none() && level < depth {
                    node.link = Some(nets.len());
                    let path = if level == 0 { String::new() } else { format!("{}/", panel.title) };
                    nets.push((format!("{path}{}", transition.name), body, level + 1));
                }
            }
            panels.push(panel);
        }
        Self { panels }
    }
}

fn is_same(a: &Arc<Net>, b: &Arc<Net>) -> bool {
    // A file that is included twice is compiled twice.
    Arc::ptr_eq(a, b) || a.transitions.len() == b.transitions.len() && format!("{a:?}") == format!("{b:?}")
}

impl Panel {
    fn new(title: String, net: &Net) -> Self {
        let locate = |name: &str, contains: &dyn Fn(&Inlined) -> bool| {
            let frame = net.inlined.iter().rposition(contains);
            (frame, name[frame.map_or(0, |frame| net.inlined[frame].prefix)..].to_owned())
        };
        let frames = net.inlined.iter().enumerate().map(|(id, part)| Frame {
            name: part.name.to_string(),
            parent: net.inlined[..id].iter().rposition(|outer| outer.prefix < part.prefix && covers(outer, part)),
        });
        let frames = frames.collect();
        let places = net.places.iter().enumerate();
        let places = places
            .map(|(id, place)| place_node(net, id, place, locate(&place.name, &|part| part.places.contains(&id))));
        let transitions = net.transitions.iter().enumerate();
        let transitions =
            transitions.map(|(id, t)| transition_node(t, locate(&t.name, &|part| part.transitions.contains(&id))));
        let arcs =
            net.transitions.iter().enumerate().flat_map(|(t, transition)| arcs(net.places.len() + t, transition));
        Self { title, nodes: places.chain(transitions).collect(), arcs: arcs.collect(), frames }
    }
}

fn covers(outer: &Inlined, inner: &Inlined) -> bool {
    inner.places.end <= outer.places.end && inner.transitions.end <= outer.transitions.end
}

fn place_node(net: &Net, id: PlaceId, place: &Place, (frame, name): (Option<usize>, String)) -> Node {
    let mut tooltip = vec![format!("{}: {}", place.name, place.ty)];
    let mut shape = Shape::Place;
    for (ports, word, port_shape) in [(&net.outputs, "output", Shape::Output), (&net.inputs, "input", Shape::Input)] {
        for port in ports.iter().filter(|port| port.place == Some(id)) {
            tooltip.push(format!("{word} port {}", port.name));
            shape = port_shape;
        }
    }
    tooltip.extend(place.tokens.iter().take(20).map(|token| format!("token {}", token.brief())));
    let tokens = match place.tokens.len() {
        _ if place.generator => " ∞".into(),
        0 => String::new(),
        few @ 1..=3 => format!(" {}", "●".repeat(few)),
        many => format!(" {many}●"),
    };
    let is_both = shape == Shape::Input && net.outputs.iter().any(|port| port.place == Some(id));
    let detail = format!("{}{}", place.ty, if is_both { ", also output" } else { "" });
    Node::new(shape, vec![(Role::Name, name + &tokens), (Role::Detail, detail)], tooltip, frame)
}

fn transition_node(transition: &Transition, (frame, name): (Option<usize>, String)) -> Node {
    let mut lines = vec![(Role::Name, name)];
    let mut tooltip = vec![transition.name.to_string()];
    let shape = match &transition.body {
        Body::Expression(program) => {
            tooltip.extend(program.text().lines().map(str::trim).filter(|line| !line.is_empty()).map(String::from));
            Shape::Expression
        }
        Body::Module(module) => {
            lines.push((Role::Detail, format!("{}()", module.function)));
            tooltip.push(format!("{}::{} ({})", module.library, module.function, module.arguments.join(", ")));
            Shape::Module
        }
        Body::Net(_) => Shape::Subnet,
    };
    if let Some(guard) = &transition.guard {
        let guard = format!("if {}", plain(guard.text()));
        lines.extend(wrap(&guard).into_iter().map(|line| (Role::Guard, line)));
        tooltip.push(guard);
    }
    if transition.priority > 0 {
        lines.push((Role::Detail, format!("priority {}", transition.priority)));
    }
    let settings = &transition.settings;
    let terms = [
        ("eureka group", &settings.eureka_group),
        ("share", &settings.share),
        ("rank", &settings.rank),
        ("time budget", &settings.time_budget),
        ("memory budget", &settings.memory_budget),
    ];
    tooltip.extend(terms.iter().filter_map(|(name, term)| Some(format!("{name} {}", plain(term.as_ref()?.text())))));
    let signals = [
        ("cancellable", Role::Detail, settings.eureka_group.is_some()),
        ("eureka", Role::Signal, transition.outputs.iter().any(|port| port.eureka)),
        ("Heureka!", Role::Signal, settings.heureka),
    ];
    lines.extend(signals.iter().filter(|signal| signal.2).map(|&(word, role, _)| (role, word.into())));
    Node::new(shape, lines, tooltip, frame)
}

impl Node {
    fn new(shape: Shape, lines: Vec<(Role, String)>, tooltip: Vec<String>, frame: Option<usize>) -> Self {
        let lines = lines.into_iter().map(|(role, line)| (role, printable(&line))).collect();
        Self { shape, lines, tooltip: tooltip.iter().map(|line| printable(line)).collect(), frame, link: None }
    }
}

fn arcs(node: usize, transition: &Transition) -> Vec<Arrow> {
    let mut arcs = Vec::new();
    for input in &transition.inputs {
        let (from, kind) = match input.source {
            Some(Source::Take(place)) => (place, Kind::Flow),
            Some(Source::Read(place)) => (place, Kind::Read),
            Some(Source::Count(place)) => (place, Kind::Count),
            None => continue,
        };
        arcs.push(Arrow { from, to: node, kind, ports: input.name.to_string() });
    }
    for (position, output) in transition.outputs.iter().enumerate() {
        let (to, kind) = match output.target {
            Some(target) if transition.settings.on_failure == Some(position) => (target.place(), Kind::Failure),
            Some(Target::One(place)) => (place, Kind::Flow),
            Some(Target::Many(place)) => (place, Kind::Many),
            None => continue,
        };
        match arcs.iter_mut().find(|arc| arc.from == to && arc.kind == Kind::Flow && kind == Kind::Flow) {
            Some(arc) => (arc.kind, arc.ports) = (Kind::Both, format!("{} in, {} out", arc.ports, output.name)),
            None => arcs.push(Arrow { from: node, to, kind, ports: output.name.to_string() }),
        }
    }
    arcs
}

/// An expression in the usual notation: `(${x} :le: 3L)` becomes `x ≤ 3L`. Strings are left alone.
fn plain(expression: &str) -> String {
    const SIGNS: [(&str, &str); 9] = [
        (":lt:", "<"),
        (":le:", "≤"),
        (":gt:", ">"),
        (":ge:", "≥"),
        (":eq:", "="),
        (":ne:", "≠"),
        (":and:", "&&"),
        (":or:", "||"),
        ("==", "="),
    ];
    let (mut rest, mut plain) = (expression.trim(), String::new());
    let (mut in_string, mut escaped) = (false, false);
    while let Some(c) = rest.chars().next() {
        let variable = rest.strip_prefix("${").and_then(|rest| rest.split_once('}'));
        let sign = SIGNS.iter().find_map(|(word, sign)| Some((*sign, rest.strip_prefix(word)?)));
        let (text, after) = variable.or(sign).filter(|_| !in_string).unwrap_or_else(|| rest.split_at(c.len_utf8()));
        if in_string || !c.is_whitespace() {
            plain.push_str(text);
        } else if !plain.ends_with([' ', '(']) {
            plain.push(' ');
        }
        in_string ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        rest = after;
    }
    match plain.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')) {
        Some(inner) if is_balanced(inner) => inner.trim().into(),
        _ => plain,
    }
}

fn is_balanced(text: &str) -> bool {
    let step = |depth: usize, c| if c == ')' { depth.checked_sub(1) } else { Some(depth + usize::from(c == '(')) };
    text.chars().try_fold(0, step) == Some(0)
}

fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < LINE => *line += &format!(" {word}"),
            _ if word.chars().count() > 2 * LINE => lines.push(word.chars().take(2 * LINE).chain(['…']).collect()),
            _ => lines.push(word.into()),
        }
    }
    if lines.len() > LINES {
        lines.truncate(LINES);
        lines[LINES - 1].push_str(" …");
    }
    lines
}

#[test]
fn guards_are_shown_in_the_usual_notation_but_their_strings_are_not_touched() {
    assert_eq!(plain("(\n  ${x.a} :le: 3L )"), "x.a ≤ 3L");
    assert_eq!(plain(r#"(${s} :eq: "\" ${x} :lt:") && (${b})"#), r#"(s = "\" ${x} :lt:") && (b)"#);
}
