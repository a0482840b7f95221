//! The diagnosis of a system, as keys and as lines for a person.

use crate::text::Problem;
use crate::{Certainty, Diagnosis, Freedom, Special};

use crate::front::groups;
use crate::front::report::{Report, chance, count, list};

/// A person is shown this many requirements, and this many conditions.
const MOST_LINES: usize = 5;
/// The characters of an expression that a person is shown.
const LONGEST_EXPRESSION: usize = 160;

pub(crate) fn add_keys(report: &mut Report, diagnosis: &Diagnosis) {
    report.key("undetermined", &diagnosis.undetermined).key("dependent", &diagnosis.dependent);
    report.key("dependent_is_complete", diagnosis.dependent_is_complete);
    report.key("consistent", diagnosis.consistent).key("requirements", &diagnosis.requirements);
    report.key("differentiated", &diagnosis.differentiated).key("special", &diagnosis.special);
    report.key("diagnosis", diagnosis.certainty);
}

/// The headline of a system that has no solution.
pub(crate) fn contradiction(diagnosis: &Diagnosis, problem: &Problem) -> Option<String> {
    let violated = diagnosis.requirements.first().filter(|requirement| requirement.is_violated)?;
    let verb = if violated.equations.len() == 1 { "cannot hold" } else { "contradict each other" };
    Some(format!("No solution: {} {verb}", groups::name(&violated.equations, problem)))
}

/// What a system that is singular, or is not square, lacks and has to spare.
pub(crate) fn dependencies(freedom: &Freedom, problem: &Problem) -> Vec<String> {
    let diagnosis = &freedom.diagnosis;
    let (equations, unknowns) = (problem.row_count(), problem.column_count());
    if freedom.rank == equations.max(unknowns) {
        return Vec::new();
    }
    let shape = format!("{} in {}", count(equations, "equation"), count(unknowns, "unknown"));
    let mut lines = vec![match equations - freedom.rank {
        0 => format!("The system has {shape}, and full row rank."),
        spare => format!(
            "The system has {shape}, and rank {}: it has {}.",
            freedom.rank,
            count(spare, "redundant equation")
        ),
    }];
    match (diagnosis.undetermined.as_deref(), problem.equations()) {
        (None, _) => lines.push("Finding the undetermined unknowns passed the limit of work.".into()),
        (Some([]), _) => {}
        (Some(columns), Some(equations)) => {
            lines.push(format!(
                "Undetermined: {}",
                list(columns.iter().map(|&column| &equations.unknowns()[column]))
            ));
        }
        (Some(columns), None) => {
            lines.push(format!("Undetermined: {}", groups::numbered("column", columns, 1)))
        }
    }
    if freedom.rank == equations {
        return lines;
    }
    let heading = "The left-hand sides are dependent in:";
    lines.extend(groups::describe(heading, &diagnosis.dependent, diagnosis.dependent_is_complete, problem));
    if diagnosis.dependent.is_empty() {
        lines.push("Finding the dependent equations passed the limit of work.".into());
    }
    lines.push(match diagnosis.consistent {
        Some(true) => "Their right-hand sides agree.".into(),
        Some(false) if diagnosis.requirements.is_empty() => "Their right-hand sides do not agree.".into(),
        Some(false) => "Their right-hand sides do not agree:".into(),
        None if diagnosis.requirements.is_empty() => {
            "The count holds for right-hand sides that are consistent.".into()
        }
        None => "There is a solution, and the count holds, only if:".into(),
    });
    let is_contradictory = diagnosis.consistent == Some(false);
    let shown =
        diagnosis.requirements.iter().filter(|requirement| requirement.is_violated == is_contradictory);
    lines.extend(indented(shown.map(|requirement| {
        format!("0 = {}, from {}", clipped(&requirement.zero), groups::name(&requirement.equations, problem))
    })));
    lines
}

/// The equations that raise the index.
pub(crate) fn differentiated(freedom: &Freedom, problem: &Problem) -> Vec<String> {
    let Some(index @ 2..) = freedom.index else { return Vec::new() };
    let Some(rows) = &freedom.diagnosis.differentiated else {
        return vec!["Finding the equations that raise the index passed the limit of work.".into()];
    };
    let times = match index - 1 {
        1 => "once".to_owned(),
        2 => "twice".to_owned(),
        times => format!("{times} times"),
    };
    vec![
        format!("The index is {index} because these must be differentiated {times}:"),
        format!("  {}", groups::name(rows, problem)),
    ]
}

pub(crate) fn special(special: &Special) -> Vec<String> {
    let mut lines = Vec::new();
    match special.vanishing.as_slice() {
        [] => lines.push("No single parameter changes the count by being 0.".to_owned()),
        [name] => lines.push(format!("The count changes if {name} is 0.")),
        names => lines.push(format!("The count changes if any one of these is 0: {}", list(names))),
    }
    if !special.undefined.is_empty() {
        let names = list(&special.undefined);
        lines.push(format!("The equations divide by these, so multiply through to ask about 0: {names}"));
    }
    if !special.conditions.is_empty() {
        lines.push("It differs from the generic count where:".to_owned());
        lines.extend(indented(special.conditions.iter().map(|condition| clipped(condition))));
    }
    lines.extend((!special.fixed.is_empty()).then(|| {
        format!("Not examined, since they are set, derived or exponents: {}", list(&special.fixed))
    }));
    lines.push(match special.is_complete {
        true => "There are no other special values.".to_owned(),
        false => "There may be other special values, which dvsf could not write out.".to_owned(),
    });
    lines
}

/// How sure the diagnosis is, unless it is proven.
pub(crate) fn certainty(certainty: Certainty) -> Option<String> {
    (!certainty.is_proven()).then(|| {
        format!("The chance that this diagnosis is wrong is at most {}.", chance(certainty.error_bound()))
    })
}

/// The first few lines, and how many more there are.
fn indented(mut lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut shown: Vec<String> = lines.by_ref().take(MOST_LINES).map(|line| format!("  {line}")).collect();
    let more = lines.count();
    shown.extend((more > 0).then(|| format!("  and {more} more, which --json lists")));
    shown
}

fn clipped(expression: &str) -> String {
    match expression.char_indices().nth(LONGEST_EXPRESSION) {
        Some((end, _)) => format!("{}... (--json has the rest)", &expression[..end]),
        None => expression.to_owned(),
    }
}
