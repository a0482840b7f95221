//! `dvsf det`.

use std::path::PathBuf;

use clap::Args;
use dvsf::{DetMethod, DetQuery, Determinant, Valuation};

use crate::args::{Certify, Point, choice};
use crate::input::Input;
use crate::plot;
use crate::report::Report;
use crate::session::{Outcome, Session};

const EXAMPLES: &str = "\
Examples:
  dvsf det -e '[[s, s^2], [1, s + 1]]'
  dvsf det -e '[[s - 2, 1], [0, s - 2]]' --at 2
  dvsf det A0.mtx A1.mtx A2.mtx --certificate proof.json";

const METHODS: [(&str, DetMethod); 4] = [
    ("auto", DetMethod::Auto),
    ("relax", DetMethod::Relax),
    ("faithful", DetMethod::Faithful),
    ("expand", DetMethod::Expand),
];

/// The degree of the Dieudonné determinant, or its order at a point
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Det {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    point: Point,
    /// The algorithm; a named one runs alone, with no fallback
    #[arg(long, default_value = "auto", value_parser = choice(METHODS))]
    method: DetMethod,
    #[command(flatten)]
    certify: Certify,
    /// Draw the block triangular pattern, with the rows that cancel marked
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Det {
    pub(crate) fn run(self, session: &mut Session) -> Outcome {
        session.writes(&self.input.origin, self.certify.certificate.as_deref(), self.plot.as_deref())?;
        let problem = session.problem(&self.input, self.point.reading_bound())?;
        let mut query = DetQuery::default();
        (query.at, query.bound, query.method) = (self.point.at, self.point.bound, self.method);
        let answer =
            session.solve(|options, rng, progress| dvsf::det(&problem, &query, options, rng, progress))?;
        let report = describe(&answer.value, query.at.as_deref());
        session.plot(|session| {
            let cancelling =
                session.solve(|_, rng, progress| dvsf::cancelling(&problem, &query, rng, progress))?;
            Ok(plot::pattern(&problem, &cancelling, &session.input_name(), report.headline()))
        })?;
        session.answer(answer, report)
    }
}

fn describe(determinant: &Determinant, at: Option<&str>) -> Report {
    let value = determinant.valuation.finite().map(|zeta| if at.is_some() { zeta } else { -zeta });
    let (key, quantity) =
        at.map_or(("degree", "deg Det".to_owned()), |at| ("order", format!("ord Det at {at}")));
    let (headline, singular) = match (determinant.valuation, value) {
        (_, Some(value)) => (format!("{quantity} = {value}"), Some(false)),
        (Valuation::SingularOrAbove(bound), _) if at.is_some() => {
            (format!("Singular, or {quantity} > {bound}"), None)
        }
        (Valuation::SingularOrAbove(bound), _) => (format!("Singular, or {quantity} < {}", -bound), None),
        _ => ("Singular: Det = 0".to_owned(), Some(true)),
    };
    let mut report = Report::new(headline);
    report.key("singular", singular).key(key, value).key("structural", determinant.structural);
    report.reason(match (determinant.structural, singular) {
        (None, _) => "The nonzero entries hold no perfect matching.".to_owned(),
        (bound, _) if bound == value => {
            "That is the matching bound: the leading terms do not cancel.".to_owned()
        }
        (Some(bound), Some(true)) => format!("The matching bound is {bound}, but all terms cancel."),
        (Some(bound), Some(false)) => format!("The matching bound is {bound}, but the leading terms cancel."),
        (Some(bound), None) => format!("The matching bound is {bound}. A larger --bound searches further."),
    });
    report
}
