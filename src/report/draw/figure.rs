//! What a picture of a net shows, whatever its format.

use std::sync::Arc;

use super::notation::{plain, wrap};
use crate::net::{Body, Inlined, Net, Place, PlaceId, Source, Target, Transition};
use crate::report::{printable, shorten};

pub struct Figure {
    pub panels: Vec<Panel>,
}

/// One net.
pub struct Panel {
    pub title: String,
    /// Places, transitions, and copies of places.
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
    /// Stands for a place that is drawn elsewhere.
    Copy,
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
        matches!(self, Self::Place | Self::Input | Self::Output | Self::Copy)
    }

    pub fn fill(self) -> &'static str {
        match self {
            Self::Place | Self::Copy => "#ffffff",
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
    pub fn new<'a>(roots: impl IntoIterator<Item = (&'a str, &'a Arc<Net>)>, depth: usize) -> Self {
        // Each net with the names that it goes by, and its level.
        let mut nets: Vec<(Vec<&str>, &Arc<Net>, usize)> = Vec::new();
        let enlist = |nets: &mut Vec<(Vec<&'a str>, &'a Arc<Net>, usize)>, name, net, level| {
            let known = nets.iter().position(|(_, known, _)| is_same(known, net));
            let id = known.or((level <= depth).then_some(nets.len()))?;
            if known.is_none() {
                nets.push((Vec::new(), net, level));
            }
            if !nets[id].0.contains(&name) {
                nets[id].0.push(name);
            }
            Some(id)
        };
        for (name, net) in roots {
            enlist(&mut nets, name, net, 0);
        }
        let mut panels = Vec::new();
        while let Some(&(_, net, level)) = nets.get(panels.len()) {
            let mut panel = Panel::new(net);
            for (transition, node) in net.transitions.iter().zip(&mut panel.nodes[net.places.len()..]) {
                if let Body::Net(body) = &transition.body {
                    node.link = enlist(&mut nets, &transition.name, body, level + 1);
                }
            }
            panels.push(panel);
        }
        for (panel, (names, ..)) in panels.iter_mut().zip(nets) {
            panel.title = shorten(&printable(&names.join(", ")), 100);
        }
        Self { panels }
    }
}

/// The called subnets at any depth, outermost first, with the names of their transitions.
pub fn subnets(net: &Net) -> Vec<(&str, &Arc<Net>)> {
    let (mut found, mut searched, mut next) = (Vec::new(), 0, Some(net));
    while let Some(net) = next {
        for transition in &net.transitions {
            if let Body::Net(body) = &transition.body {
                found.push((&*transition.name, body));
            }
        }
        next = found.get(searched).map(|&(_, body)| &**body);
        searched += 1;
    }
    found
}

fn is_same(a: &Arc<Net>, b: &Arc<Net>) -> bool {
    // A file that is included twice is compiled twice.
    Arc::ptr_eq(a, b) || a.transitions.len() == b.transitions.len() && format!("{a:?}") == format!("{b:?}")
}

impl Panel {
    fn new(net: &Net) -> Self {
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
        let mut panel =
            Self { title: String::new(), nodes: places.chain(transitions).collect(), arcs: arcs.collect(), frames };
        (0..net.places.len()).for_each(|place| panel.copy_if_widely_read(place));
        panel
    }

    /// Arcs from one place to readers all over a net would hide its flow, so all but the first get a copy beside them.
    fn copy_if_widely_read(&mut self, place: PlaceId) {
        let reads: Vec<_> = self.arcs.iter_mut().filter(|arc| arc.from == place && arc.kind == Kind::Read).collect();
        if reads.len() < 3 {
            return;
        }
        for arc in reads.into_iter().skip(1) {
            let Node { lines, tooltip, .. } = &self.nodes[place];
            let name = lines[0].1.split(' ').next().unwrap_or_default().into();
            let copy = Node::new(Shape::Copy, vec![(Role::Detail, name)], tooltip.clone(), self.nodes[arc.to].frame);
            arc.from = self.nodes.len();
            self.nodes.push(copy);
        }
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
            if module.function != lines[0].1 {
                lines.push((Role::Detail, format!("{}()", module.function)));
            }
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
