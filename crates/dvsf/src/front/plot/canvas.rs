//! The few shapes that the plots are made of.

use std::fmt::Write;

use crate::front::report::printable;

const STYLE: &str = "\
text{font:12px sans-serif;fill:#222}.title{font-size:16px;font-weight:bold}.end{text-anchor:end}\
.middle{text-anchor:middle}.inverse{fill:#fff}.alert{fill:#c2410c;font-weight:bold}.paper{fill:#fff}\
.frame{fill:none;stroke:#888}.rule{fill:none;stroke:#e5e5e5}.entry{fill:#1e4f8a}.cancel{fill:#d9530f}\
.band{fill:#fde3d0}.block{fill:#dce8f5}.loose{fill:#eee}.outline{fill:none;stroke:#5b86b8}\
.curve{fill:none;stroke:#1e4f8a;stroke-width:2;stroke-linejoin:round}";

/// A generous width of a character of ordinary text.
pub(super) const CHARACTER: f64 = 7.5;
/// The height that the title and the line under it take.
pub(super) const HEADING: f64 = 64.0;
pub(super) const MARGIN: f64 = 20.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

/// An SVG document. Each `class` is one or more of those in [`STYLE`].
pub(super) struct Canvas(String);

impl Canvas {
    pub(super) fn new(width: f64, height: f64, title: &str, subtitle: &str) -> Self {
        let mut canvas = Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {width:.0} {height:.0}\">\n<title>{}</title>\n<style>{STYLE}</style>\n",
            escaped(title)
        ));
        let room = ((width - 2.0 * MARGIN) / CHARACTER) as usize;
        canvas.rectangles("paper", [Area { x: 0.0, y: 0.0, width, height }]);
        canvas.text("title", MARGIN, 26.0, &clipped(title, room * 3 / 4));
        canvas.text("", MARGIN, 48.0, &clipped(subtitle, room));
        canvas
    }

    /// Text whose middle is at the height `y`.
    pub(super) fn text(&mut self, class: &str, x: f64, y: f64, text: &str) {
        self.push(format_args!(
            "<text class=\"{class}\" x=\"{x:.1}\" y=\"{:.1}\">{}</text>\n",
            y + 4.0,
            escaped(text)
        ));
    }

    /// Text that runs upward from a point.
    pub(super) fn upright_text(&mut self, x: f64, y: f64, text: &str) {
        self.push(format_args!(
            "<text transform=\"translate({:.1} {y:.1}) rotate(-90)\">{}</text>\n",
            x + 4.0,
            escaped(text)
        ));
    }

    pub(super) fn rectangles(&mut self, class: &str, areas: impl IntoIterator<Item = Area>) {
        self.push(format_args!("<path class=\"{class}\" d=\"M0 0"));
        for Area { x, y, width, height } in areas {
            self.push(format_args!("M{x:.1} {y:.1}h{width:.1}v{height:.1}h-{width:.1}z"));
        }
        self.0.push_str("\"/>\n");
    }

    pub(super) fn line(&mut self, class: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        self.push(format_args!("<polyline class=\"{class}\" points=\""));
        points.into_iter().for_each(|(x, y)| self.push(format_args!("{x:.1},{y:.1} ")));
        self.0.push_str("\"/>\n");
    }

    pub(super) fn dot(&mut self, x: f64, y: f64) {
        self.push(format_args!("<circle class=\"entry\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3.5\"/>\n"));
    }

    pub(super) fn finish(self) -> String {
        self.0 + "</svg>\n"
    }

    fn push(&mut self, markup: std::fmt::Arguments<'_>) {
        self.0.write_fmt(markup).expect("a string takes any text");
    }
}

/// A few round numbers from `low` to `high`.
pub(super) fn ticks(low: i64, high: i64) -> impl Iterator<Item = i64> {
    let steps = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10i64.pow(power)));
    let step = steps.into_iter().find(|&step| high.abs_diff(low) / step as u64 <= 5).unwrap_or(i64::MAX);
    (low.div_euclid(step)..=high.div_euclid(step))
        .map(move |k| k.saturating_mul(step))
        .filter(move |&tick| tick >= low)
}

pub(super) fn clipped(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most.saturating_sub(1)).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// The text as XML character data. XML has no way to write U+FFFE and U+FFFF.
fn escaped(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
