//! The report as one HTML page that needs no network. Only the timeline needs its script.

mod html;
mod plot;
mod sections;
mod timeline;

use std::collections::HashMap;

use html::Html;

use super::Report;
use super::draw::{Figure, svg};

/// The page may use what it holds, and may fetch nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

impl Report<'_> {
    pub fn page(&self, name: &str) -> String {
        let title = Html::text(format!("singflow: {name}"));
        let sections = [
            ("result", "Result", sections::result(self)),
            ("timeline", "Timeline", timeline::timeline(self)),
            ("transitions", "Time by transition", sections::transitions(self)),
            ("critical", "Critical path", sections::critical_path(self)),
            ("scaling", "Predicted scaling", sections::scaling(self)),
            ("net", "The net", self.nets()),
        ];
        let links: String =
            sections.iter().map(|(id, heading, _)| format!("<a href=\"#{id}\">{heading}</a>")).collect();
        let body =
            sections.map(|(id, heading, body)| format!("<section id=\"{id}\"><h2>{heading}</h2>\n{body}</section>\n"));
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><link rel=\"icon\" href=\"data:,\">\n\
             <title>{title}</title>\n<style>\n{style}</style></head>\n<body><h1>{title}</h1><nav>{links}</nav>\n\
             {body}<script>\n{script}</script></body></html>\n",
            style = include_str!("page.css"),
            body = body.concat(),
            script = include_str!("timeline.js"),
        )
    }

    fn nets(&self) -> Html {
        let figure =
            Figure::new(self.trace.history.nets.iter().map(|workflow| (&*workflow.name, &workflow.net)), usize::MAX);
        Html::trusted(format!("<div class=\"scroll\">{}</div>", svg(&figure)))
    }
}

/// The colour of the transition that is `rank`th by time: first those that the colour-blind tell apart best.
fn colour(rank: usize) -> String {
    const FIRST: [&str; 10] =
        ["#4477aa", "#ee9933", "#228833", "#aa3377", "#66ccee", "#ccbb44", "#ee7788", "#44aa99", "#886644", "#9988dd"];
    FIRST.get(rank).map_or_else(|| format!("hsl({}, 45%, 58%)", rank * 137 % 360), |&colour| colour.into())
}

/// How the page shows a transition.
#[derive(Clone, Default, serde::Serialize)]
struct Key<'a> {
    path: &'a str,
    /// The end of the path that tells it from all others.
    name: &'a str,
    colour: String,
}

impl Report<'_> {
    /// By transition.
    fn keys(&self) -> Vec<Key<'_>> {
        let mut uses: HashMap<&str, usize> = HashMap::new();
        self.transitions
            .iter()
            .flat_map(|total| endings(&total.transition))
            .for_each(|end| *uses.entry(end).or_default() += 1);
        let mut keys = vec![Key::default(); self.transitions.len()];
        for (rank, total) in self.transitions.iter().enumerate() {
            let path = &*total.transition;
            keys[total.id] =
                Key { path, name: endings(path).find(|end| uses[end] == 1).unwrap_or(path), colour: colour(rank) };
        }
        keys
    }
}

/// `c`, `b/c` and `a/b/c`.
fn endings(path: &str) -> impl Iterator<Item = &str> {
    path.rmatch_indices('/').map(|(slash, _)| &path[slash + 1..]).chain([path])
}
