//! Sorts the nets' `Evidence` tokens into the nested lists that the checker reads.

use std::collections::BTreeMap;

use crate::net::Value;
use crate::smooth::answer::{integer, text};

/// An `Evidence` token.
pub struct Step {
    layer: i64,
    source: String,
    kind: String,
    path: Vec<i64>,
    text: String,
}

pub fn steps(tokens: &[Value]) -> Option<Vec<Step>> {
    let step = |token: &Value| {
        Some(Step {
            layer: integer(token.field("layer")?)?,
            source: text(token.field("source")?)?,
            kind: text(token.field("kind")?)?,
            path: token.field("path")?.parts().map(integer).collect::<Option<_>>()?,
            text: text(token.field("text")?)?,
        })
    };
    tokens.iter().map(step).collect()
}

pub fn witness(steps: &[Step]) -> Option<String> {
    steps.iter().find(|step| step.kind == "witness").map(|step| step.text.clone())
}

pub fn layers(steps: &[Step]) -> Option<String> {
    let count = steps.iter().map(|step| step.layer + 1).max().unwrap_or(0);
    let layers = (0..count).map(|number| layer(&steps.iter().filter(|step| step.layer == number).collect::<Vec<_>>()));
    Some(format!("list({})", layers.collect::<Option<Vec<_>>>()?.join(",\n")))
}

fn layer(steps: &[&Step]) -> Option<String> {
    let only = |kind: &str| steps.iter().find(|step| step.kind == kind).map(|step| step.text.as_str());
    let winner = only("winner")?;
    // Rivals that gave up, and charts that were not needed, leave evidence too.
    let of_winner = |kinds: &[&str]| -> Vec<&Step> {
        steps.iter().copied().filter(|step| step.source == winner && kinds.contains(&step.kind.as_str())).collect()
    };

    let nodes = of_winner(&["node", "descent"]).into_iter().map(|step| (step.path.clone(), step)).collect();
    let mut charts = of_winner(&["chart"]);
    // A chart's path is that of its first node, and then its place in the covering.
    charts.sort_by_key(|chart| chart.path.last().copied());
    let charts = charts.iter().map(|chart| {
        Some(format!("\n list({}, {})", chart.text, node(&nodes, chart.path.split_last()?.1.to_vec(), 2)?))
    });
    let mut rounds = of_winner(&["round"]);
    rounds.sort_by_key(|round| &round.path);
    let rounds: Vec<String> = rounds.iter().map(|round| format!("\n {}", round.text)).collect();

    Some(format!(
        "list(\n// The equations of a layer.\n{},\n// Its charts.\nlist({}),\n\
         // The prime of its rounds with the parameters' values, or 0, and the rounds.\n{}, list({}),\n// A regular sequence, or a Noether normalisation.\n{})",
        only("equations")?,
        charts.collect::<Option<Vec<_>>>()?.join(","),
        of_winner(&["prime"]).first().map_or("intvec(0)", |step| &step.text),
        rounds.join(","),
        only("forms").unwrap_or("ideal(0)"),
    ))
}

fn node(nodes: &BTreeMap<Vec<i64>, &Step>, path: Vec<i64>, depth: usize) -> Option<String> {
    let step = nodes.get(&path)?;
    if step.kind == "node" {
        return Some(step.text.clone());
    }
    let children =
        (1..).map(|index| [path.as_slice(), &[index]].concat()).take_while(|child| nodes.contains_key(child));
    let children = children.map(|child| Some(format!("\n{:depth$}{}", "", node(nodes, child, depth + 1)?)));
    Some(format!("list({}, list({}))", step.text, children.collect::<Option<Vec<_>>>()?.join(",")))
}
