//! Groups of equations, as lines for a person.

use crate::text::Problem;

use crate::front::report::{count, list};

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
    let mut shown = vec![heading.to_owned()];
    shown.extend(groups.iter().take(MOST_GROUPS).map(|group| format!("  {}", name(group.as_ref(), problem))));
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

/// `x`, `v(out)` or `column 3`.
pub(crate) fn unknown(column: usize, problem: &Problem) -> String {
    match (&problem.labels, problem.equations()) {
        (Some(labels), _) => labels.unknown(column),
        (None, Some(equations)) => equations.unknowns()[column].clone(),
        (None, None) => format!("column {}", column + 1),
    }
}

/// `equations 1, 2 (lines 7, 8)`, `row 3`, or `the equations of node a, V1`.
pub(crate) fn name(group: &[usize], problem: &Problem) -> String {
    if let Some(labels) = &problem.labels {
        let names = list(group.iter().map(|&row| labels.equation(row)));
        return format!("the equation{} of {names}", if group.len() == 1 { "" } else { "s" });
    }
    let rows = numbered(if problem.equations().is_some() { "equation" } else { "row" }, group, 1);
    let mut lines: Vec<usize> = group.iter().filter_map(|&row| problem.line(row)).collect();
    lines.dedup();
    if lines.is_empty() { rows } else { format!("{rows} ({})", numbered("line", &lines, 0)) }
}

/// `column 3`, or `columns 3, 4`, with `offset` added to each number.
pub(crate) fn numbered(noun: &str, numbers: &[usize], offset: usize) -> String {
    format!(
        "{noun}{} {}",
        if numbers.len() == 1 { "" } else { "s" },
        list(numbers.iter().map(|number| number + offset))
    )
}
