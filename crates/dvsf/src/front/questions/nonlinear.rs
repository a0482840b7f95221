//! `dof` and `reduce` for a nonlinear system, with what their answers assume.

use dvsf_model::Local;

use super::dof::{compare_with_structure, with_keys};
use crate::front::plot::{self, Marks};
use crate::front::report::chance;
use crate::front::{Failure, Reply, Report, Session, diagnosis, groups};
use crate::text::{NonlinearProblem, Problem};
use crate::{ErrorKind, NonlinearFreedom, SystemQuery};

const AS_WRITTEN: &str = "Some decimals are long, and were taken exactly as written. If a program rounded them, terms that cancel in \
    the model may not cancel here; write such values as formulas.";

fn check_options(session: &Session, query: &SystemQuery) -> Result<(), Failure> {
    let has_tolerance = session.settings.tolerance.is_some_and(|tolerance| tolerance > 0.0);
    let given =
        [("--discrete", query.discrete), ("--special", query.special), ("--tolerance", has_tolerance)];
    match given.into_iter().find(|(_, is_given)| *is_given) {
        Some((flag, _)) => {
            let failure = Failure::new(format!("{flag} needs a linear system with exact coefficients"));
            Err(failure.of_kind(ErrorKind::NotApplicable).with_hint("leave it out"))
        }
        None => Ok(()),
    }
}

pub(super) fn dof(
    session: &mut Session,
    problem: &NonlinearProblem,
    query: &SystemQuery,
) -> Result<Reply, Failure> {
    check_options(session, query)?;
    let (mut answer, pattern) = session.solve(|solver| solver.dof_and_pattern(problem))?;
    let (found, pattern) = (&answer.value, Problem::from(pattern));
    let freedom = &found.freedom;
    let mut report = with_keys(freedom);
    report.key("nonlinear", true).key("is_linear", found.is_linear).key("rounded", ());
    report
        .key("generic_equations", &found.generic_equations)
        .key("violated_equations", &found.violated_equations);
    report
        .key("divided_equations", &found.divided_equations)
        .key("assumes_positive_factors", found.assumes_positive_factors);
    report
        .key("branches", found.branches)
        .key("least_index", found.least_index)
        .key("has_other_branches", found.has_other_branches);
    report.list_notes([]).certainty_keys(answer.certainty, answer.method);

    if !found.violated_equations.is_empty() {
        let count = report.replace_headline(format!(
            "No solution: with the others, {} cannot hold",
            groups::name(&found.violated_equations, &pattern)
        ));
        report.result(format!("With right-hand sides that agree: {count}"));
    } else if freedom.dof.is_some_and(|dof| dof > 0)
        && !found.generic_equations.is_empty()
        && !found.is_linear
    {
        let count = report.headline().to_owned();
        report.replace_headline(format!("At most {count}"));
    }
    conditions(found, &pattern).into_iter().for_each(|line| _ = report.result(line));
    report.result(format!(
        "The chance that the random point was unlucky is at most {}.",
        chance(answer.certainty.error_bound())
    ));
    report.reasons(diagnosis::dependencies(freedom, &pattern));
    compare_with_structure(&mut report, freedom, &pattern);
    report.reasons(diagnosis::differentiated(freedom, &pattern));
    if problem.digits.is_long {
        report.note(AS_WRITTEN);
    }
    let (marks, caption) =
        (Marks::Exact(std::mem::take(&mut answer.value.freedom.cancelling)), report.headline().to_owned());
    Ok(session.reply(report).with_plot(move |session| {
        let (local, time) = Local::system(&pattern, false).map_err(|error| session.failure(error))?;
        Ok(plot::pattern(&pattern, &marks.within(&local, time), &session.input_name(), &caption))
    }))
}

/// Where the count holds.
fn conditions(found: &NonlinearFreedom, pattern: &Problem) -> Vec<String> {
    let positive = found
        .assumes_positive_factors
        .then(|| "It takes each factor under a root or a logarithm to be positive.".to_owned());
    if found.is_linear {
        let line = "The system is linear, and this is its count at a random point. It holds for almost all values of the variable and the parameters.";
        return [line.to_owned()].into_iter().chain(positive).collect();
    }
    let mut lines = vec![match &found.generic_equations[..] {
        [] => "This is the count of the linearisation at a random point that satisfies every equation."
            .to_owned(),
        rows => format!(
            "This is the count of the linearisation at a random point that satisfies all but {}.",
            groups::name(rows, pattern)
        ),
    }];
    lines.push(match found.freedom.dof {
        Some(_) => "It holds near each consistent point where no pivot is 0, and is an upper bound wherever the linearisation is nonsingular.".to_owned(),
        None => "It holds near each consistent point around which the linearisation keeps its rank.".to_owned(),
    });
    lines.extend(
        (!found.generic_equations.is_empty() && found.violated_equations.is_empty())
            .then(|| "It does not say that there is a solution.".to_owned()),
    );
    lines.extend((!found.divided_equations.is_empty()).then(|| {
        format!(
            "All this leaves out any solution with a zero in the coefficient that was divided by to solve {}.",
            groups::name(&found.divided_equations, pattern)
        )
    }));
    lines.extend(positive);
    match found.least_index.zip(found.freedom.index) {
        _ if found.has_other_branches => lines.push(
            "The degrees of freedom are the same on every branch. The index may differ on some.".to_owned(),
        ),
        Some((least, index)) if least < index => lines.push(format!(
            "The degrees of freedom are the same on every branch, and the index is from {least} to {index}."
        )),
        _ => lines.extend((found.branches > 1).then(|| "It is the same on every branch.".to_owned())),
    }
    lines
}

pub(super) fn reduce(
    session: &mut Session,
    problem: &NonlinearProblem,
    query: &SystemQuery,
) -> Result<Reply, Failure> {
    check_options(session, query)?;
    let answer = session.solve(|solver| solver.reduce_nonlinear(problem))?;
    let (repaired, new) = (&answer.value, &answer.value.unknowns()[problem.unknowns().len()..]);
    let mut comments = session.comments();
    if !new.is_empty() {
        comments += "# This has the same solutions near the start, for as long as the equations at the end can be solved for the new\n";
        comments += &format!("# unknowns: {}\n", crate::front::report::list(new));
    }
    let mut notes = repaired.interpretation().notes.clone();
    notes.extend(problem.digits.is_long.then(|| AS_WRITTEN.to_owned()));
    let (file, mut report) = (repaired.to_string(), Report::new("Reduced"));
    report
        .key("problem", &file)
        .key("divided_by", repaired.divisors())
        .key("nonlinear", true)
        .key("new_unknowns", new);
    report.warn_in_json(notes.clone()).list_notes(notes).certainty_keys(answer.certainty, answer.method);
    report.show_only(comments + &file);
    Ok(session.reply(report))
}
