//! The valuation of the determinant.

use dvsf_model::{Local, Time};

use crate::front::plot::{self, Marks};
use crate::front::rounding::{Comparable, Comparison, span};
use crate::front::{Failure, Input, Reply, Report, Session};
use crate::text::read_point;
use crate::{Checked, DetQuery, Valuation, cancelling};

pub fn det(session: &mut Session, input: &Input, query: &DetQuery) -> Result<Reply, Failure> {
    let problem = session.problem(input, query.bound)?;
    let Checked { as_written: mut answer, rounded: check, .. } =
        session.solve(|solver| solver.det_with(&problem, query))?;
    let written = Value { valuation: answer.value.valuation, at: query.at.as_deref() };
    let convert = |valuation| Value { valuation, ..written };
    let both = Comparison::new(&problem, session.settings.tolerance, written, check, convert).at(written.at);

    let mut report = describe(written, answer.value.structural);
    both.add_to(&mut report, "The leading terms nearly cancel in:", &[]);
    let near = both.leading().map(Marks::near);
    let caption = both.caption();
    let query = query.clone();
    Ok(session.answer(&mut answer, report)?.with_plot(move |session| {
        let title = session.input_name();
        let point = read_point(&problem, query.at.as_deref()).map_err(|error| session.failure(error))?;
        let local = Local::new(&problem, point.as_ref()).map_err(|error| session.failure(error))?;
        let draw = |marks: &Marks| {
            plot::pattern(&problem, &marks.within(&local, Time::Continuous), &title, &caption)
        };
        if let Some(marks) = &near {
            return Ok(draw(marks));
        }
        let groups = session.timed(|rng, progress| cancelling(&problem, &query, rng, progress))?;
        Ok(draw(&Marks::Exact(groups)))
    }))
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
