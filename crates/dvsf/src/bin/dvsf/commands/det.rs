//! `dvsf det`.

use std::path::PathBuf;

use clap::Args;
use dvsf::text::read_point;
use dvsf::{Checked, DetMethod, DetQuery, Valuation};
use dvsf_model::{Local, Time};

use crate::args::{Certify, Point, choice};
use crate::input::Input;
use crate::plot::{self, Marks};
use crate::report::Report;
use crate::rounding::{Comparable, Rounding, span};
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
    /// The algorithm; a named one runs alone, except that it does not make the certificate
    #[arg(long, default_value = "auto", value_parser = choice(METHODS))]
    method: DetMethod,
    #[command(flatten)]
    rounding: Rounding,
    #[command(flatten)]
    certify: Certify,
    /// Draw the block triangular pattern, with the entries that cancel marked
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Det {
    pub(crate) fn run(self, session: &mut Session) -> Outcome {
        session.writes(&self.input.origin, self.certify.certificate.as_deref(), self.plot.as_deref())?;
        let problem = session.problem(&self.input, self.point.reading_bound())?;
        let mut query = DetQuery::default();
        (query.at, query.bound, query.method) = (self.point.at, self.point.bound, self.method);
        let Checked { as_written: answer, rounded: check, .. } =
            session.solve(|solver| self.rounding.applied_to(solver).det_with(&problem, &query))?;
        let written = Value { valuation: answer.value.valuation, at: query.at.as_deref() };
        let both = self
            .rounding
            .compare(&problem, written, check, |valuation| Value { valuation, ..written })
            .at(written.at);

        let mut report = describe(written, answer.value.structural);
        both.add_to(&mut report, "The leading terms nearly cancel in:", &[]);
        session.plot(|session| {
            let title = session.input_name();
            let point = read_point(&problem, written.at).map_err(|error| session.failure(error))?;
            let local = Local::new(&problem, point.as_ref()).map_err(|error| session.failure(error))?;
            let draw = |marks: Marks<'_>| {
                plot::pattern(&problem, &marks.within(&local, Time::Continuous), &title, &both.caption())
            };
            if let Some(rounded) = both.leading() {
                return Ok(draw(Marks::near(rounded)));
            }
            let cancelling =
                session.timed(|rng, progress| dvsf::cancelling(&problem, &query, rng, progress))?;
            Ok(draw(Marks::Exact(&cancelling)))
        })?;
        session.answer(answer, report)
    }
}

/// A valuation, and the point where it was taken.
#[derive(Clone, Copy, PartialEq)]
struct Value<'a> {
    valuation: Valuation,
    at: Option<&'a str>,
}

impl Value<'_> {
    /// The degree, or the order at the point.
    fn number(&self) -> Option<i64> {
        self.valuation.finite().map(|zeta| if self.at.is_some() { zeta } else { -zeta })
    }

    fn quantity(&self) -> String {
        self.at.map_or("deg Det".to_owned(), |at| format!("ord Det at {at}"))
    }

    fn is_singular(&self) -> Option<bool> {
        match self.valuation {
            Valuation::SingularOrAbove(_) => None,
            valuation => Some(valuation == Valuation::Infinite),
        }
    }
}

impl Comparable for Value<'_> {
    fn describe(&self) -> Report {
        let quantity = self.quantity();
        let mut report = Report::new(match (self.valuation, self.number()) {
            (_, Some(value)) => format!("{quantity} = {value}"),
            (Valuation::SingularOrAbove(bound), _) if self.at.is_some() => {
                format!("Singular, or {quantity} > {bound}")
            }
            (Valuation::SingularOrAbove(bound), _) => format!("Singular, or {quantity} < {}", -bound),
            _ => "Singular: Det = 0".to_owned(),
        });
        report.key("singular", self.is_singular());
        report.key(if self.at.is_some() { "order" } else { "degree" }, self.number());
        report
    }

    fn range(answers: &[&Self]) -> Option<String> {
        span(answers.iter().map(|answer| answer.number()))
            .map(|span| format!("{} is {span}", answers[0].quantity()))
    }
}

fn describe(value: Value<'_>, structural: Option<i64>) -> Report {
    let mut report = value.describe();
    report.key("structural", structural);
    report.reason(match (structural, value.is_singular()) {
        (None, _) => "The nonzero entries hold no perfect matching.".to_owned(),
        (bound, _) if bound == value.number() => {
            "That is the matching bound: the leading terms do not cancel.".to_owned()
        }
        (Some(bound), Some(true)) => format!("The matching bound is {bound}, but all terms cancel."),
        (Some(bound), Some(false)) => format!("The matching bound is {bound}, but the leading terms cancel."),
        (Some(bound), None) => format!("The matching bound is {bound}. A larger --bound searches further."),
    });
    report
}
