//! `dvsf edmonds`.

use clap::Args;
use dvsf::{Degrees, EdmondsMethod, EdmondsQuery, NcRankMethod};

use crate::args::{Certify, choice};
use crate::input::Input;
use crate::report::{Report, list};
use crate::session::{Outcome, Session};

const EXAMPLES: &str = "\
Examples:
  dvsf edmonds examples/triangles.dvsf
  dvsf edmonds examples/triangles.dvsf --commutative --minors";

const METHODS: [(&str, EdmondsMethod); 3] =
    [("auto", EdmondsMethod::Auto), ("relax", EdmondsMethod::Relax), ("expand", EdmondsMethod::Expand)];

/// Weighted Edmonds' problem: the degree of the determinant of a matrix in symbols
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Edmonds {
    #[command(flatten)]
    input: Input,
    /// Let the symbols commute
    #[arg(long)]
    commutative: bool,
    /// Also give the largest degree of the minors of each size, for a matrix of any shape
    #[arg(long)]
    minors: bool,
    /// The algorithm; a named one runs alone, except that relaxation makes every proof
    #[arg(long, default_value = "auto", value_parser = choice(METHODS))]
    method: EdmondsMethod,
    /// What finds each nc-rank; `scaling` needs --method expand
    #[arg(long, default_value = "auto", value_parser = choice(super::ncrank::METHODS), conflicts_with = "commutative")]
    oracle: NcRankMethod,
    #[command(flatten)]
    certify: Certify,
}

impl Edmonds {
    pub(crate) fn run(self, session: &mut Session) -> Outcome {
        session.writes(&self.input.origin, self.certify.certificate.as_deref(), None)?;
        let problem = session.problem(&self.input, None)?;
        let mut query = EdmondsQuery::default();
        (query.commutative, query.minors) = (self.commutative, self.minors);
        (query.method, query.oracle) = (self.method, self.oracle);
        let answer = session.solve(|solver| solver.edmonds_with(&problem, &query))?;
        let is_square = problem.row_count() == problem.column_count();
        let report = describe(&answer.value, is_square, if self.commutative { "det" } else { "Det" });
        session.answer(answer, report)
    }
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
