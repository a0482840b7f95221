//! Groups of equations, as lines for a person.

use dvsf::text::Problem;

use crate::report::{count, list};

/// A person is shown this many groups.
const MOST_GROUPS: usize = 5;

/// The `heading` and the first few groups of rows, or nothing if there is no group.
pub(crate) fn describe(
    heading: &str,
    groups: &[impl AsRef<[usize]>],
    is_complete: bool,
    problem: &Problem,
) -> Vec<String> {
    if groups.is_empty() {
        return Vec::new();
    }
    let noun = if problem.equations().is_some() { "equation" } else { "row" };
    let plural = |noun: &str, items: &[usize]| {
        format!("{noun}{} {}", if items.len() == 1 { "" } else { "s" }, list(items))
    };
    let mut shown = vec![heading.to_owned()];
    for group in groups.iter().take(MOST_GROUPS).map(AsRef::as_ref) {
        let mut lines: Vec<usize> = group.iter().filter_map(|&row| problem.line(row)).collect();
        lines.dedup();
        let rows = plural(noun, &group.iter().map(|row| row + 1).collect::<Vec<_>>());
        shown.push(if lines.is_empty() {
            format!("  {rows}")
        } else {
            format!("  {rows} ({})", plural("line", &lines))
        });
    }
    shown.extend(match (groups.len().saturating_sub(MOST_GROUPS), is_complete) {
        (0, true) => None,
        (0, false) => Some("  and in further groups".to_owned()),
        (more, true) => Some(format!("  and {}, which --json lists", count(more, "more group"))),
        (more, false) => {
            Some(format!("  and over {}, of which --json lists the first", count(more, "more group")))
        }
    });
    shown
}
