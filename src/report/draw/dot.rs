//! A figure in Graphviz's language.

use super::figure::{Figure, Kind, Panel, Shape};

pub fn dot(figure: &Figure) -> String {
    let mut dot = String::from("digraph net {\n  fontname=Helvetica; labeljust=l;\n");
    dot += "  node [fontname=Helvetica, fontsize=11, style=filled];\n";
    for (p, panel) in figure.panels.iter().enumerate() {
        dot += &format!("  subgraph cluster_{p} {{\n    label={};\n", quote([panel.title.as_str()]));
        dot += &members(p, panel, None, "    ");
        for arc in &panel.arcs {
            let style = match arc.kind {
                Kind::Flow | Kind::Failure => "",
                Kind::Both => ", dir=both",
                Kind::Many => ", arrowhead=normalnormal",
                Kind::Read => ", style=dashed",
                Kind::Count => ", style=dotted",
            };
            let (colour, ports) = (arc.kind.colour(), quote([arc.ports.as_str()]));
            dot += &format!("    n{p}_{} -> n{p}_{} [color=\"{colour}\", tooltip={ports}{style}];\n", arc.from, arc.to);
        }
        dot += "  }\n";
    }
    dot + "}"
}

/// The nodes and inner frames of one frame of the panel number `p`.
fn members(p: usize, panel: &Panel, frame: Option<usize>, indent: &str) -> String {
    let mut dot = String::new();
    for (n, node) in panel.nodes.iter().enumerate().filter(|(_, node)| node.frame == frame) {
        let shape = match node.shape {
            Shape::Subnet => "box, peripheries=2",
            shape if shape.is_place() => "ellipse",
            _ => "box",
        };
        let label = quote(node.lines.iter().map(|(_, line)| line.as_str()));
        dot += &format!("{indent}n{p}_{n} [label={label}, shape={shape}, fillcolor=\"{}\"];\n", node.shape.fill());
    }
    for (f, inner) in panel.frames.iter().enumerate().filter(|(_, inner)| inner.parent == frame) {
        let (label, inside) = (quote([inner.name.as_str()]), members(p, panel, Some(f), &format!("{indent}  ")));
        dot += &format!(
            "{indent}subgraph cluster_{p}_{f} {{\n{indent}  label={label}; style=rounded;\n{inside}{indent}}}\n"
        );
    }
    dot
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn quote<'a>(lines: impl IntoIterator<Item = &'a str>) -> String {
    let escape = |line: &str| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.into_iter().map(escape).collect::<Vec<_>>().join("\\n"))
}
