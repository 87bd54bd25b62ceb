//! Leads arcs around nodes: an arc runs straight down through a row of nodes, and sideways only between rows.

use std::collections::BTreeMap;

use super::figure::Panel;
use super::layout::{Area, Point};

/// The straight end of an arc, which has room for its head.
const STUB: f64 = 7.0;
const PORT_SPACING: f64 = 16.0;

#[derive(Clone, Copy)]
struct Row {
    middle: f64,
    reach: f64,
}

/// An arc from the top down, and where it crosses each row between its ends.
pub struct Course {
    pub upper: usize,
    pub lower: usize,
    pub points: Vec<Point>,
}

/// The points of each course. It is vertical at every point. Widens the gaps in which arcs would be too flat.
pub fn route(panel: &Panel, courses: &[Course], nodes: &mut [Area], frames: &mut [Area]) -> Vec<Vec<Point>> {
    let mut rows: Vec<_> = nodes.iter().map(|node| Row { middle: node.centre.1, reach: node.height / 2.0 }).collect();
    rows.sort_by(|a, b| a.middle.total_cmp(&b.middle).then(b.reach.total_cmp(&a.reach)));
    rows.dedup_by(|a, b| (a.middle - b.middle).abs() < 1.0);
    let row_at = |y: f64| rows.iter().position(|row| (row.middle - y).abs() < 1.0);

    // The row and abscissa of each stop.
    let stops = |course: &Course| -> Vec<(usize, f64)> {
        let points = [nodes[course.upper].centre].into_iter().chain(course.points.iter().copied());
        points.chain([nodes[course.lower].centre]).filter_map(|(x, y)| Some((row_at(y)?, x))).collect()
    };
    let mut stops: Vec<_> = courses.iter().map(stops).collect();
    spread_ports(courses, nodes, &mut stops);

    let mut widening = vec![0.0_f64; rows.len()];
    for pair in stops.iter().flat_map(|stops| stops.windows(2)) {
        widening[pair[1].0] = widening[pair[1].0].max(((pair[1].1 - pair[0].1).abs() / 10.0).min(50.0).round());
    }
    let shifted = |y: f64| {
        let gaps_above = rows
            .windows(2)
            .zip(&widening[1..])
            .filter(|(pair, _)| (pair[0].middle + pair[0].reach).midpoint(pair[1].middle - pair[1].reach) < y);
        y + gaps_above.map(|(_, extra)| extra).sum::<f64>()
    };
    for area in nodes.iter_mut().chain(frames) {
        let [top, bottom] = [-0.5, 0.5].map(|side| shifted(area.centre.1 + side * area.height));
        (area.centre.1, area.height) = (top.midpoint(bottom), bottom - top);
    }
    let rows: Vec<_> = rows.iter().map(|row| Row { middle: shifted(row.middle), ..*row }).collect();

    let points = |(course, stops): (&Course, &Vec<(usize, f64)>)| {
        let borders =
            |&(row, x): &(usize, f64)| [-1.0, 1.0].map(|side| (x, rows[row].middle + side * (rows[row].reach + STUB)));
        let mut points: Vec<_> = stops.iter().flat_map(borders).collect();
        for (end, node, side) in [(0, course.upper, 1.0), (points.len() - 1, course.lower, -1.0)] {
            let reach = nodes[node].reach(panel.nodes[node].shape, points[end].0);
            points[end].1 = nodes[node].centre.1 + side * reach;
        }
        points
    };
    courses.iter().zip(&stops).map(points).collect()
}

/// Moves the ends of the arcs at each side of a node apart, in the order in which they go on.
fn spread_ports(courses: &[Course], nodes: &[Area], stops: &mut [Vec<(usize, f64)>]) {
    let mut sides: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (id, (course, stops)) in courses.iter().zip(stops.iter()).enumerate() {
        let last = stops.len() - 1;
        // Between neighbouring rows both ends make for the middle, where they may meet in a straight line.
        let [down, up] = if last == 1 { [stops[0].1.midpoint(stops[1].1); 2] } else { [stops[1].1, stops[last - 1].1] };
        sides.entry((course.upper, true)).or_default().push((down, id, 0));
        sides.entry((course.lower, false)).or_default().push((up, id, last));
    }
    for ((node, _), mut ends) in sides {
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        let spacing = PORT_SPACING.min(nodes[node].width / (ends.len() + 1) as f64);
        let reach = ((nodes[node].width - nodes[node].height) / 2.0).max(spacing * (ends.len() - 1) as f64 / 2.0);
        let (mut least, most) = (nodes[node].centre.0 - reach, nodes[node].centre.0 + reach);
        for (position, &(towards, course, stop)) in ends.iter().enumerate() {
            let x = towards.min(most - spacing * (ends.len() - 1 - position) as f64).max(least);
            stops[course][stop].1 = x;
            least = x + spacing;
        }
    }
}
