//! The noncommutative rank.

use crate::front::report::{Report, chance};
use crate::front::{Failure, Input, Reply, Session};
use crate::{NcRankQuery, Ranks};

pub fn ncrank(session: &mut Session, input: &Input, query: &NcRankQuery) -> Result<Reply, Failure> {
    let problem = session.problem(input, None)?;
    let mut answer = session.solve(|solver| solver.ncrank_with(&problem, query))?;
    let report = describe(&answer.value);
    session.answer(&mut answer, report)
}

fn describe(ranks: &Ranks) -> Report {
    let Ranks { lower, upper, commutative, commutative_certainty, term_rank, .. } = *ranks;
    let mut report = Report::new(match ranks.nc_rank() {
        Some(rank) => format!("nc-rank = {rank}"),
        None => format!("{lower} ≤ nc-rank ≤ {upper}"),
    });
    report.key("nc_rank", ranks.nc_rank()).key("nc_rank_bounds", [lower, upper]).key("term_rank", term_rank);
    report.key("rank", commutative).key("rank_error_bound", commutative_certainty.error_bound());
    if lower < upper {
        report.reason("Doubles cannot decide between these bounds. --method blowup always decides.");
    }
    let result = commutative.map_or("a denominator is zero".to_owned(), |rank| format!("the rank is {rank}"));
    report.reason(match commutative_certainty.error_bound() {
        0.0 => format!("With commuting symbols {result}."),
        bound => format!(
            "With commuting symbols {result}; the chance that this is wrong is at most {}.",
            chance(bound)
        ),
    });
    report
}
