//! Speed-up against workers, both on logarithmic scales.

use super::html::{Html, number};
use crate::report::scaling::Prediction;

const LEFT: f64 = 56.0;
const TOP: f64 = 30.0;
const WIDTH: f64 = 420.0;
const HEIGHT: f64 = 300.0;

/// `predictions` is not empty. `measured` is the run's own workers and seconds.
pub fn plot(predictions: &[Prediction], measured: (usize, f64)) -> Html {
    let base = predictions[0].speedup * predictions[0].seconds;
    let speedup = |seconds: f64| (base / seconds).clamp(1e-3, 1e9);
    let times =
        predictions.iter().flat_map(|p| [p.seconds, p.seconds_if_slower.unwrap_or(p.seconds)]).chain([measured.1]);
    let powers = times.map(|seconds| speedup(seconds).log2());
    let (low, high) = powers.fold((0.0, 2.0), |(low, high), power| (power.min(low), power.max(high)));
    let (low, high) = ((low + 0.1).floor(), (high + 0.1).ceil());
    let right = (predictions[predictions.len() - 1].workers as f64).log2().max(1.0);
    let x = |workers: f64| LEFT + WIDTH * workers.max(1.0).log2() / right;
    let y = |speedup: f64| TOP + HEIGHT * (high - speedup.log2()) / (high - low);
    let line = |class: &str, (x1, y1): (f64, f64), (x2, y2): (f64, f64)| {
        format!("<path class=\"{class}\" d=\"M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}\"/>")
    };
    let label = |anchor: &str, x: f64, y: f64, text: &str| {
        format!("<text text-anchor=\"{anchor}\" x=\"{x:.1}\" y=\"{y:.1}\">{text}</text>")
    };

    let mut svg =
        label("middle", LEFT + WIDTH / 2.0, TOP + HEIGHT + 38.0, "workers") + &label("start", 4.0, 14.0, "speed-up");
    for workers in (0..=right as i32).map(|power| 2_f64.powi(power)) {
        svg += &line("grid", (x(workers), TOP), (x(workers), TOP + HEIGHT));
        svg += &label("middle", x(workers), TOP + HEIGHT + 20.0, &workers.to_string());
    }
    for speedup in (low as i32..=high as i32).map(|power| 2_f64.powi(power)) {
        svg += &line("grid", (LEFT, y(speedup)), (LEFT + WIDTH, y(speedup)));
        svg += &label("end", LEFT - 9.0, y(speedup) + 4.0, &speedup.to_string());
    }
    let far = high.min(right).exp2();
    svg += &(line("linear", (x(1.0), y(1.0)), (x(far), y(far))) + &label("middle", x(far), y(far) - 6.0, "linear"));
    let point = |p: &Prediction| (x(p.workers as f64), y(speedup(p.seconds)));
    svg.extend(predictions.windows(2).map(|pair| line("curve", point(&pair[0]), point(&pair[1]))));
    for p in predictions {
        let (cx, cy) = point(p);
        if let Some(end) = p.seconds_if_slower.map(|slower| y(speedup(slower))).filter(|end| (end - cy).abs() > 2.0) {
            svg += &(line("whisker", (cx, cy), (cx, end)) + &line("whisker", (cx - 4.0, end), (cx + 4.0, end)));
        }
        let (class, title) =
            (if p.is_guessed() { "guessed" } else { "known" }, format!("{} on {}", number(p.speedup), p.workers));
        svg += &format!(
            "<circle class=\"{class}\" cx=\"{cx:.1}\" cy=\"{cy:.1}\" r=\"4.5\"><title>{title}</title></circle>"
        );
    }
    let (cx, cy) = (x(measured.0 as f64), y(speedup(measured.1)));
    svg += &format!("<path class=\"measured\" d=\"M{cx:.1} {cy:.1}m-7 -7l14 14m0 -14l-14 14\"/>");
    svg += &label("start", cx + 10.0, cy + if cy > TOP + HEIGHT - 20.0 { -8.0 } else { 18.0 }, "this run");
    let (width, height) = (LEFT + WIDTH + 30.0, TOP + HEIGHT + 46.0);
    Html::trusted(format!(
        "<svg class=\"plot\" role=\"img\" aria-label=\"Speed-up against workers\" width=\"{width}\" viewBox=\"0 0 {width} {height}\">{svg}</svg>"
    ))
}
