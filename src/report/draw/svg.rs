//! A figure as SVG. Attributes do the styling, since they survive conversion to PDF and embedding in a page.

use html_escape::encode_text;

use super::figure::{Figure, Kind, Node, Panel, Role, Shape};
use super::layout::{Area, LINE_HEIGHT, Layout, Point, text_width};

const MARGIN: f64 = 16.0;
const HEADING: f64 = 34.0;
const LEGEND_ROW: f64 = 22.0;
const OUTLINE: &str = "#2b323c";

const SHAPES: [(Shape, &str); 7] = [
    (Shape::Input, "input"),
    (Shape::Place, "place"),
    (Shape::Output, "output"),
    (Shape::Copy, "a place again"),
    (Shape::Expression, "expression"),
    (Shape::Module, "call"),
    (Shape::Subnet, "subnet"),
];
const KINDS: [(Kind, &str); 5] = [
    (Kind::Read, "read"),
    (Kind::Both, "take and put"),
    (Kind::Many, "many"),
    (Kind::Count, "count"),
    (Kind::Failure, "failure"),
];

pub fn svg(figure: &Figure) -> String {
    let (mut body, mut width, mut y) = (String::new(), 420.0_f64, MARGIN);
    for (id, panel) in figure.panels.iter().enumerate() {
        let layout = Layout::new(panel);
        body += &format!(
            "<g id=\"net{id}\" transform=\"translate({MARGIN} {y:.0})\">\n{}</g>\n",
            draw_panel(panel, &layout)
        );
        width = width.max(layout.width).max(1.2 * text_width(Role::Name, &panel.title));
        y += HEADING + layout.height + 2.0 * MARGIN;
    }
    let (legend, rows) = legend(figure, width);
    let (width, height) = ((width + 2.0 * MARGIN).ceil(), (y + rows * LEGEND_ROW).ceil());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"Helvetica, Arial, sans-serif\" font-size=\"11\">\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         {body}<g transform=\"translate({MARGIN} {y:.0})\">\n{legend}</g>\n</svg>"
    )
}

fn draw_panel(panel: &Panel, layout: &Layout) -> String {
    let mut svg =
        format!("<text y=\"16\" font-size=\"16\" font-weight=\"bold\">{}</text>\n", encode_text(&panel.title));
    svg += &format!("<g transform=\"translate(0 {HEADING})\">\n");
    for (frame, area) in panel.frames.iter().zip(&layout.frames) {
        let (x, y) = area.corner();
        svg += &rectangle(area, "rx=\"6\" fill=\"#7a5cb8\" fill-opacity=\".06\" stroke=\"#9d8bc4\"");
        let name = encode_text(&frame.name);
        svg += &format!("<text x=\"{:.1}\" y=\"{:.1}\" fill=\"#5b4496\">{name}</text>\n", x + 5.0, y + 13.0);
    }
    for (arc, points) in panel.arcs.iter().zip(&layout.arcs) {
        svg += &format!("<g><title>{}</title>{}</g>\n", encode_text(&arc.ports), arrow(arc.kind, points));
    }
    for (node, area) in panel.nodes.iter().zip(&layout.nodes) {
        svg += &match node.link {
            Some(panel) => format!("<a href=\"#net{panel}\">{}</a>\n", draw_node(node, area)),
            None => draw_node(node, area) + "\n",
        };
    }
    svg + "</g>\n"
}

fn draw_node(node: &Node, area: &Area) -> String {
    let tooltip = node.tooltip.join("\n");
    let mut svg =
        format!("<g text-anchor=\"middle\"><title>{}</title>{}", encode_text(&tooltip), outline(node.shape, area));
    let top = area.centre.1 - LINE_HEIGHT * node.lines.len() as f64 / 2.0;
    for (row, (role, text)) in node.lines.iter().enumerate() {
        let font = match role {
            Role::Name if node.shape.is_place() => " font-size=\"13\"",
            Role::Name => " font-size=\"13\" font-weight=\"bold\"",
            Role::Guard => " font-style=\"italic\"",
            Role::Signal => " font-weight=\"bold\"",
            Role::Detail => "",
        };
        let (x, y) = (area.centre.0, top + LINE_HEIGHT * row as f64 + 11.0);
        svg +=
            &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" fill=\"{}\"{font}>{}</text>", role.colour(), encode_text(text));
    }
    svg + "</g>"
}

fn rectangle(area: &Area, style: &str) -> String {
    let (x, y) = area.corner();
    format!("<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{:.1}\" height=\"{:.1}\" {style}/>", area.width, area.height)
}

fn outline(shape: Shape, area: &Area) -> String {
    let stroke = if shape == Shape::Copy { Kind::Read.colour() } else { OUTLINE };
    let style = format!("rx=\"{}\" fill=\"{}\" stroke=\"{stroke}\"", area.radius(shape), shape.fill());
    let inner = Area { width: area.width - 6.0, height: area.height - 6.0, ..*area };
    rectangle(area, &style) + &if shape == Shape::Subnet { rectangle(&inner, &style) } else { String::new() }
}

fn arrow(kind: Kind, points: &[Point]) -> String {
    let ([first, second, ..], [.., before, last]) = (points, points) else { return String::new() };
    let mut path = format!("M{:.1} {:.1}", first.0, first.1);
    for pair in points.windows(2) {
        let ((from_x, from_y), (x, y)) = (pair[0], pair[1]);
        let bend = from_y.midpoint(y);
        path += &if (x - from_x).abs() < 0.1 {
            format!("V{y:.1}")
        } else {
            format!("C{from_x:.1} {bend:.1} {x:.1} {bend:.1} {x:.1} {y:.1}")
        };
    }
    let dashes = match kind {
        Kind::Read => " stroke-dasharray=\"5 3\"",
        Kind::Count => " stroke-dasharray=\"1.5 3\"",
        _ => "",
    };
    let mut heads = head(*before, *last, 0.0);
    match kind {
        Kind::Both => heads += &head(*second, *first, 0.0),
        Kind::Many => heads += &head(*before, *last, 7.0),
        _ => {}
    }
    let colour = kind.colour();
    format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\"{dashes}/><path d=\"{heads}\" fill=\"{colour}\"/>")
}

/// A triangle that points from `from` to `to`, with its tip `back` before that.
fn head(from: Point, to: Point, back: f64) -> String {
    let (sin, cos) = (to.1 - from.1).atan2(to.0 - from.0).sin_cos();
    let corner = |along: f64, across: f64| {
        format!("{:.1} {:.1}", to.0 - (back + along) * cos - across * sin, to.1 - (back + along) * sin + across * cos)
    };
    format!("M{}L{}L{}Z", corner(0.0, 0.0), corner(8.0, 3.5), corner(8.0, -3.5))
}

/// Explains what the figure uses, and gives the number of rows that this takes.
fn legend(figure: &Figure, width: f64) -> (String, f64) {
    let panels = || figure.panels.iter();
    let shapes =
        SHAPES.iter().filter(|(shape, _)| panels().flat_map(|panel| &panel.nodes).any(|node| node.shape == *shape));
    let kinds = KINDS.iter().filter(|(kind, _)| panels().flat_map(|panel| &panel.arcs).any(|arc| arc.kind == *kind));
    let sample = Area { centre: (14.0, 0.0), width: 28.0, height: 14.0 };
    let shapes = shapes.map(|&(shape, name)| (outline(shape, &sample), name));
    let kinds = kinds.map(|&(kind, name)| (arrow(kind, &[(0.0, 0.0), (28.0, 0.0)]), name));
    let (mut svg, mut x, mut rows) = (String::new(), 0.0, 1.0);
    for (sample, name) in shapes.chain(kinds) {
        let length = 44.0 + text_width(Role::Detail, name);
        if x + length > width {
            (x, rows) = (0.0, rows + 1.0);
        }
        let y = (rows - 1.0) * LEGEND_ROW;
        svg += &format!("<g transform=\"translate({x:.0} {y})\">{sample}<text x=\"33\" y=\"4\">{name}</text></g>\n");
        x += length;
    }
    (svg, rows)
}
