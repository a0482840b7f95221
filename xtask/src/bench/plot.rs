//! Time against size on logarithmic axes, as SVG.

const WIDTH: f64 = 1040.0;
const HEIGHT: f64 = 480.0;
/// The frame's left and right edges, and its bottom and top. The legend stands right of it.
const FRAME: [[f64; 2]; 2] = [[70.0, 630.0], [430.0, 20.0]];
/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

pub(super) struct Curve {
    pub(super) name: String,
    /// Sizes, each with its seconds.
    pub(super) points: Vec<[f64; 2]>,
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}

fn line(points: &[[f64; 2]], style: &str) -> String {
    let points: Vec<String> = points.iter().map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    format!(r#"<polyline points="{}" fill="none" {style}/>"#, points.join(" "))
}

pub(super) fn draw(curves: &[Curve]) -> String {
    let decades = [0, 1].map(|axis| {
        let logs = || curves.iter().flat_map(|curve| &curve.points).map(|point| point[axis].log10());
        let least = logs().fold(f64::INFINITY, f64::min).floor();
        least as i32..=logs().fold(least + 1.0, f64::max).ceil() as i32
    });
    let place = |axis: usize, log: f64| {
        let ([from, to], first, last) = (FRAME[axis], *decades[axis].start(), *decades[axis].end());
        from + (to - from) * (log - f64::from(first)) / f64::from(last - first)
    };
    let [[left, right], [bottom, top]] = FRAME;
    let mut parts = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="13">"#
        ),
        format!(r#"<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>"#),
        text((left + right) / 2.0, bottom + 40.0, "middle", "n"),
    ];
    for decade in decades[0].clone() {
        let x = place(0, decade.into());
        parts.push(line(&[[x, bottom], [x, top]], r##"stroke="#ddd""##));
        parts.push(text(x, bottom + 18.0, "middle", &10f64.powi(decade).to_string()));
    }
    for decade in decades[1].clone() {
        let y = place(1, decade.into());
        let (power, unit) = if decade < 0 { (decade + 3, "ms") } else { (decade, "s") };
        parts.push(line(&[[left, y], [right, y]], r##"stroke="#ddd""##));
        parts.push(text(left - 8.0, y + 4.0, "end", &format!("{} {unit}", 10f64.powi(power))));
    }
    for (index, curve) in curves.iter().enumerate() {
        let (colour, y) = (COLOURS[index % COLOURS.len()], top + 10.0 + 22.0 * index as f64);
        let dashes = if index < COLOURS.len() { "none" } else { "6 4" };
        let style = format!(r#"stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}""#);
        let points: Vec<_> =
            curve.points.iter().map(|point| [0, 1].map(|axis| place(axis, point[axis].log10()))).collect();
        parts.push(line(&points, &style));
        parts.extend(
            points.iter().map(|[x, y]| format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#)),
        );
        parts.push(line(&[[right + 20.0, y], [right + 46.0, y]], &style));
        parts.push(text(right + 52.0, y + 4.0, "start", &curve.name));
    }
    parts.join("\n") + "\n</svg>\n"
}
