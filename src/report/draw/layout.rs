//! Gives a panel's nodes and arcs their coordinates, with tokens flowing downwards.

use dagre::graph::{Graph, GraphOptions};
use dagre::{EdgeLabel, LayoutOptions, NodeLabel};

use super::figure::{Kind, Node, Panel, Role, Shape};
use super::route::{Course, route};

pub type Point = (f64, f64);

pub const LINE_HEIGHT: f64 = 14.0;

#[derive(Clone, Copy, Default)]
pub struct Area {
    pub centre: Point,
    pub width: f64,
    pub height: f64,
}

pub struct Layout {
    pub nodes: Vec<Area>,
    pub frames: Vec<Area>,
    /// From the edge of one node to that of the other.
    pub arcs: Vec<Vec<Point>>,
    pub width: f64,
    pub height: f64,
}

impl Area {
    pub fn corner(&self) -> Point {
        (self.centre.0 - self.width / 2.0, self.centre.1 - self.height / 2.0)
    }

    pub fn radius(&self, shape: Shape) -> f64 {
        if shape.is_place() { self.height / 2.0 } else { 0.0 }
    }

    /// How far the outline lies above and below the centre at `x`.
    pub fn reach(&self, shape: Shape, x: f64) -> f64 {
        let radius = self.radius(shape);
        let beyond = ((x - self.centre.0).abs() - self.width / 2.0 + radius).clamp(0.0, radius);
        self.height / 2.0 - radius + (radius * radius - beyond * beyond).sqrt()
    }
}

/// An estimate that errs on the wide side, since the viewer chooses the font.
pub fn text_width(role: Role, text: &str) -> f64 {
    let width = |c: char| match c {
        'i' | 'j' | 'l' | 't' | 'f' | 'r' | ' ' | '.' | ',' | '(' | ')' | '"' | '!' | '|' => 0.4,
        'm' | 'w' | 'M' | 'W' => 0.95,
        'a'..='z' | '0'..='9' | '_' => 0.63,
        _ if c.is_ascii() => 0.76,
        _ => 1.0,
    };
    text.chars().map(width).sum::<f64>() * if role == Role::Name { 14.0 } else { 11.0 }
}

fn size(node: &Node) -> NodeLabel {
    let width = node.lines.iter().map(|(role, text)| text_width(*role, text)).fold(24.0, f64::max);
    let padding = match node.shape {
        Shape::Subnet => 18.0,
        Shape::Copy => 4.0,
        _ => 10.0,
    };
    NodeLabel {
        width: width + padding + 10.0,
        height: LINE_HEIGHT * node.lines.len() as f64 + padding,
        ..Default::default()
    }
}

/// Numbers the nodes so that only arcs that close a cycle lead backwards, starting from the inputs.
fn flow_order(panel: &Panel) -> Vec<usize> {
    let mut successors = vec![Vec::new(); panel.nodes.len()];
    panel.arcs.iter().for_each(|arc| successors[arc.from].push(arc.to));
    let mut roots: Vec<_> = (0..panel.nodes.len()).collect();
    roots.sort_by_key(|&node| panel.nodes[node].shape != Shape::Input);
    let (mut order, mut seen, mut next) = (vec![0; roots.len()], vec![false; roots.len()], roots.len());
    for root in roots {
        let mut stack = if std::mem::replace(&mut seen[root], true) { Vec::new() } else { vec![(root, 0)] };
        while let Some((node, tried)) = stack.pop() {
            if let Some(&successor) = successors[node].get(tried) {
                stack.push((node, tried + 1));
                if !std::mem::replace(&mut seen[successor], true) {
                    stack.push((successor, 0));
                }
            } else {
                next -= 1;
                order[node] = next;
            }
        }
    }
    order
}

impl Layout {
    pub fn new(panel: &Panel) -> Self {
        let mut graph = Graph::with_options(GraphOptions { directed: true, multigraph: true, compound: true });
        let frame_key = |frame: usize| format!("f{frame}");
        for (id, frame) in panel.frames.iter().enumerate() {
            graph.set_node(frame_key(id), Some(NodeLabel::default()));
            graph.set_parent(&frame_key(id), frame.parent.map(frame_key).as_deref());
        }
        for (id, node) in panel.nodes.iter().enumerate() {
            graph.set_node(id.to_string(), Some(size(node)));
            graph.set_parent(&id.to_string(), node.frame.map(frame_key).as_deref());
        }
        let order = flow_order(panel);
        let ends = panel
            .arcs
            .iter()
            .map(|arc| if order[arc.from] < order[arc.to] { [arc.from, arc.to] } else { [arc.to, arc.from] });
        let ends: Vec<_> = ends.collect();
        for (id, (arc, [upper, lower])) in panel.arcs.iter().zip(&ends).enumerate() {
            let is_main = matches!(arc.kind, Kind::Flow | Kind::Many) || panel.nodes[arc.from].shape == Shape::Copy;
            let weight = if is_main { 3 } else { 1 };
            graph.set_edge(
                upper.to_string(),
                lower.to_string(),
                Some(EdgeLabel { weight, ..Default::default() }),
                Some(&id.to_string()),
            );
        }
        if !panel.nodes.is_empty() {
            let options = LayoutOptions { nodesep: 16.0, edgesep: 12.0, ranksep: 28.0, ..Default::default() };
            dagre::layout(&mut graph, Some(options));
        }
        let area = |key: String| {
            graph.node(&key).map_or_else(Area::default, |node| Area {
                centre: (node.x.unwrap_or(0.0), node.y.unwrap_or(0.0)),
                width: node.width,
                height: node.height,
            })
        };
        let mut nodes: Vec<_> = (0..panel.nodes.len()).map(|id| area(id.to_string())).collect();
        let mut frames: Vec<_> = (0..panel.frames.len()).map(|id| area(frame_key(id))).collect();
        let course = |(id, &[upper, lower]): (usize, &[usize; 2])| {
            let edge = graph.edge(&upper.to_string(), &lower.to_string(), Some(&id.to_string()));
            let inner = edge.and_then(|edge| edge.points.get(1..edge.points.len().checked_sub(1)?)).unwrap_or_default();
            Course { upper, lower, points: inner.iter().map(|point| (point.x, point.y)).collect() }
        };
        let courses: Vec<_> = ends.iter().enumerate().map(course).collect();
        let mut arcs = route(panel, &courses, &mut nodes, &mut frames);
        for (points, arc) in arcs.iter_mut().zip(&panel.arcs) {
            if order[arc.from] > order[arc.to] {
                points.reverse();
            }
        }
        let mut layout = Self { nodes, frames, arcs, width: 0.0, height: 0.0 };
        layout.fit();
        layout
    }

    /// Moves everything so that it just fills the rectangle from the origin to the width and height.
    fn fit(&mut self) {
        let corners = self.nodes.iter().chain(&self.frames).flat_map(|area| {
            let (x, y) = area.corner();
            [(x, y), (x + area.width, y + area.height)]
        });
        let extents = corners.chain(self.arcs.iter().flatten().copied()).map(|point| (point, point));
        let join = |(a, b): (Point, Point), (c, d): (Point, Point)| {
            ((a.0.min(c.0), a.1.min(c.1)), (b.0.max(d.0), b.1.max(d.1)))
        };
        let (low, high) = extents.reduce(join).unwrap_or_default();
        let centres = self.nodes.iter_mut().chain(&mut self.frames).map(|area| &mut area.centre);
        centres.chain(self.arcs.iter_mut().flatten()).for_each(|point| *point = (point.0 - low.0, point.1 - low.1));
        (self.width, self.height) = (high.0 - low.0, high.1 - low.1);
    }
}
