//! `dvsf ncrank`.

use clap::Args;
use dvsf::{NcRankMethod, NcRankQuery, Ranks};

use crate::args::{Certify, choice};
use crate::input::Input;
use crate::report::{Report, chance};
use crate::session::{Outcome, Session};

const EXAMPLES: &str = "\
Examples:
  dvsf ncrank examples/skew.dvsf
  dvsf ncrank examples/hua.dvsf --method deterministic --certificate proof.json";

pub(super) const METHODS: [(&str, NcRankMethod); 4] = [
    ("auto", NcRankMethod::BlowUp),
    ("blowup", NcRankMethod::BlowUp),
    ("scaling", NcRankMethod::Scaling),
    ("deterministic", NcRankMethod::Deterministic),
];

/// The rank of a matrix in symbols that do not commute
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Ncrank {
    #[command(flatten)]
    input: Input,
    /// The algorithm; a named one runs alone, with no fallback
    #[arg(long, default_value = "auto", value_parser = choice(METHODS))]
    method: NcRankMethod,
    #[command(flatten)]
    certify: Certify,
}

impl Ncrank {
    pub(crate) fn run(self, session: &mut Session) -> Outcome {
        session.writes(&self.input.origin, self.certify.certificate.as_deref(), None)?;
        let problem = session.problem(&self.input, None)?;
        let mut query = NcRankQuery::default();
        query.method = self.method;
        let answer = session.solve(|solver| solver.ncrank_with(&problem, &query))?;
        let report = describe(&answer.value);
        session.answer(answer, report)
    }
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
