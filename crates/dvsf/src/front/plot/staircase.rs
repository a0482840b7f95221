//! The exponents of a Smith–McMillan form, and the two sequences that are Legendre conjugates.

use crate::Exponents;
use expand::legendre::concave_conjugate;

use super::canvas::{Area, Canvas, HEADING, MARGIN, ticks};

const PANEL: f64 = 260.0;
/// The room to the left of a panel, for its numbers.
const GUTTER: f64 = 64.0;
/// A sequence of no more values than this has a dot on each.
const MOST_DOTS: usize = 40;
/// A longer sequence is drawn through this many of its values.
const MOST_POINTS: usize = 520;

type Point = (i64, i64);

struct Panel {
    title: &'static str,
    variable: &'static str,
    points: Vec<Point>,
    is_staircase: bool,
}

pub(crate) fn staircase(exponents: &Exponents, title: &str, result: &str) -> String {
    let (values, zeta) = (exponents.values(), exponents.zeta());
    let rank = values.len() as i64;
    let (least, greatest) = (values.first().map_or(0, |&v| v), values.last().map_or(0, |&v| v));
    let panels = [
        Panel {
            title: "exponents α(k)",
            variable: "k",
            points: sample(1, rank).map(|k| (k, values[k as usize - 1])).collect(),
            is_staircase: true,
        },
        Panel {
            title: "ζ(k), the least valuation of a k × k minor",
            variable: "k",
            points: sample(0, rank).map(|k| (k, zeta[k as usize])).collect(),
            is_staircase: false,
        },
        Panel {
            title: "ω(μ) = max of kμ − ζ(k), its conjugate",
            variable: "μ",
            points: sample(least - 1, greatest + 1)
                .filter_map(|mu| Some((mu, -concave_conjugate(&zeta, mu)?)))
                .collect(),
            is_staircase: false,
        },
    ];
    let width = 3.0 * (GUTTER + PANEL) + 2.0 * MARGIN;
    let mut canvas = Canvas::new(width, HEADING + PANEL + 4.0 * MARGIN, title, result);
    for (index, panel) in panels.iter().enumerate() {
        let x = GUTTER + index as f64 * (GUTTER + PANEL);
        panel.draw(&mut canvas, Area { x, y: HEADING + 1.5 * MARGIN, width: PANEL, height: PANEL });
    }
    canvas.finish()
}

/// The integers from `low` to `high`, or evenly spaced ones with both ends.
fn sample(low: i64, high: i64) -> impl Iterator<Item = i64> {
    let step = high.abs_diff(low) as usize / MOST_POINTS + 1;
    (low..high).step_by(step).chain((low <= high).then_some(high))
}

impl Panel {
    fn draw(&self, canvas: &mut Canvas, area: Area) {
        let range = |pick: fn(&Point) -> i64| {
            let values = || self.points.iter().map(pick);
            (values().min().unwrap_or(0), values().max().unwrap_or(0))
        };
        let ((left, right), (low, high)) = (range(|point| point.0), range(|point| point.1));
        // From 0 to 1, with some air at both ends.
        let share = |value: i64, from: i64, to: i64| match to.abs_diff(from) {
            0 => 0.5,
            length => 0.06 + 0.88 * value.abs_diff(from) as f64 / length as f64,
        };
        let x = |value| area.x + area.width * share(value, left, right);
        let y = |value| area.y + area.height * (1.0 - share(value, low, high));
        let bottom = area.y + area.height;
        for tick in ticks(left, right) {
            canvas.line("rule", [(x(tick), area.y), (x(tick), bottom)]);
            canvas.text("middle", x(tick), bottom + 12.0, &tick.to_string());
        }
        for tick in ticks(low, high) {
            canvas.line("rule", [(area.x, y(tick)), (area.x + area.width, y(tick))]);
            canvas.text("end", area.x - 6.0, y(tick), &tick.to_string());
        }
        canvas.rectangles("frame", [area]);
        canvas.text("middle", area.x + area.width / 2.0, area.y - 14.0, self.title);
        canvas.text("middle", area.x + area.width / 2.0, bottom + 30.0, self.variable);

        let mut path: Vec<(f64, f64)> = Vec::new();
        for &(across, up) in &self.points {
            if let Some(&(before, level)) = path.last().filter(|_| self.is_staircase) {
                let middle = before.midpoint(x(across));
                path.extend([(middle, level), (middle, y(up))]);
            }
            path.push((x(across), y(up)));
        }
        canvas.line("curve", path);
        if self.points.len() <= MOST_DOTS {
            self.points.iter().for_each(|&(across, up)| canvas.dot(x(across), y(up)));
        }
    }
}
