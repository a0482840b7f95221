//! Weighted Edmonds' problem.

use crate::front::report::{Report, list};
use crate::front::{Failure, Input, Reply, Session};
use crate::{Degrees, EdmondsQuery};

pub fn edmonds(session: &mut Session, input: &Input, query: &EdmondsQuery) -> Result<Reply, Failure> {
    let problem = session.problem(input, None)?;
    let mut answer = session.solve(|solver| solver.edmonds_with(&problem, query))?;
    let is_square = problem.row_count() == problem.column_count();
    let report = describe(&answer.value, is_square, if query.commutative { "det" } else { "Det" });
    session.answer(&mut answer, report)
}

fn describe(degrees: &Degrees, is_square: bool, determinant: &str) -> Report {
    let Degrees { degree, structural, minors, .. } = degrees;
    let rank = minors.as_ref().map(|minors| minors.len() - 1);
    let mut report = Report::new(match (degree, rank) {
        (Some(degree), _) => format!("deg {determinant} = {degree}"),
        (None, Some(rank)) if !is_square => format!("rank = {rank}"),
        (None, _) => format!("Singular: {determinant} = 0"),
    });
    report
        .key("singular", is_square.then_some(degree.is_none()))
        .key("degree", degree)
        .key("structural", structural);
    if let Some(minors) = minors {
        report.key("rank", rank).key("minor_degrees", minors);
        report.result(format!("Largest degrees of minors, from size 0: {}", list(minors)));
    }
    match (structural, degree) {
        _ if !is_square => &mut report,
        (None, _) => report.reason("The nonzero entries hold no perfect matching."),
        (Some(bound), None) => report.reason(format!("The matching bound is {bound}, but all terms cancel.")),
        (Some(bound), _) if structural != degree => {
            report.reason(format!("The matching bound is {bound}, but the leading terms cancel."))
        }
        _ => report.reason("That is the matching bound: the leading terms do not cancel."),
    };
    report
}
