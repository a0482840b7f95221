//! `dvsf smith`.

use std::path::PathBuf;

use clap::Args;
use dvsf::{Checked, Exponents, Pivot, SmithMethod, SmithQuery, memory};
use serde::Serialize;

use crate::args::{Certify, Point, choice};
use crate::failure::Failure;
use crate::input::Input;
use crate::plot;
use crate::report::{Report, count, list};
use crate::rounding::{Comparable, Rounding, span};
use crate::session::{Outcome, Session};

const EXAMPLES: &str = "\
Examples:
  dvsf smith -e '[[1/(s + 1), 1], [0, s]]'
  dvsf smith -e '[[s - 2, 1], [0, s - 2]]' --at 2 --minors
  dvsf smith --pencil E.mtx A.mtx --plot staircase.svg";

const METHODS: [(&str, SmithMethod); 3] =
    [("auto", SmithMethod::Auto), ("expand", SmithMethod::Expand), ("eliminate", SmithMethod::Eliminate)];

/// Up to this rank, every exponent is written out.
const SHORT: usize = 10;

/// The Smith–McMillan form at infinity or at a point, for a matrix of any shape
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Smith {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    point: Point,
    /// Also give rows and columns whose minors have the least valuation of each size
    #[arg(long)]
    minors: bool,
    /// The algorithm; a named one runs alone, except that it does not make the certificate
    #[arg(long, default_value = "auto", value_parser = choice(METHODS))]
    method: SmithMethod,
    #[command(flatten)]
    rounding: Rounding,
    #[command(flatten)]
    certify: Certify,
    /// Draw the exponents, their partial sums, and the ranks of the expanded matrices
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Smith {
    pub(crate) fn run(self, session: &mut Session) -> Outcome {
        session.writes(&self.input.origin, self.certify.certificate.as_deref(), self.plot.as_deref())?;
        let problem = session.problem(&self.input, self.point.reading_bound())?;
        let mut query = SmithQuery::default();
        (query.at, query.bound) = (self.point.at, self.point.bound);
        (query.method, query.minors) = (self.method, self.minors);
        let Checked { as_written: answer, rounded: check, .. } =
            session.solve(|solver| self.rounding.applied_to(solver).smith_with(&problem, &query))?;
        let (exponents, at) = (&answer.value.exponents, query.at.as_deref());
        let form = |exponents| Form { exponents, at };
        let both = self.rounding.compare(&problem, form(exponents.clone()), check, form).at(at);

        let mut report = describe(exponents, at);
        if let Some(pivots) = &answer.value.minors {
            describe_minors(&mut report, pivots, session.is_json())?;
        }
        both.add_to(&mut report, "The leading terms nearly cancel in:", &[]);
        let drawn = both.leading().map_or(exponents, |rounded| &rounded.value.exponents);
        session.plot(|session| Ok(plot::staircase(drawn, &session.input_name(), &both.caption())))?;
        session.answer(answer, report)
    }
}

/// The exponents, and the point where they were taken.
#[derive(PartialEq)]
struct Form<'a> {
    exponents: Exponents,
    at: Option<&'a str>,
}

impl Comparable for Form<'_> {
    fn describe(&self) -> Report {
        describe(&self.exponents, self.at)
    }

    fn range(answers: &[&Self]) -> Option<String> {
        span(answers.iter().map(|answer| answer.exponents.rank())).map(|span| format!("the rank is {span}"))
    }
}

fn describe(exponents: &Exponents, at: Option<&str>) -> Report {
    let (values, zeta) = (exponents.values(), exponents.zeta());
    let rank = exponents.rank().map_or_else(|| format!("at least {}", values.len()), |rank| rank.to_string());
    let run = |equal: &[i64]| match equal.len() {
        1 => equal[0].to_string(),
        times => format!("{} ({times} times)", equal[0]),
    };
    let written = match values.len() {
        0 => "none".to_owned(),
        1..=SHORT => list(values),
        _ => list(values.chunk_by(i64::eq).map(run).collect::<Vec<_>>()),
    };
    let mut report =
        Report::new(format!("Rank {rank}; exponents at {}: {written}", at.unwrap_or("infinity")));
    report.key("rank", exponents.rank()).key("exponents", values).key("zeta", &zeta);
    report.result(match values.len() {
        0..=SHORT => format!("Least valuation of a minor of each size from 0: {}", list(&zeta)),
        size => format!("Least valuation of a minor of size {size}: {}", zeta[size]),
    });
    if exponents.rank().is_none() {
        report.reason("There may be more exponents. A larger --bound searches further.");
    }
    if at.is_none() {
        report.reason("At infinity, a valuation is minus a degree.");
    }
    report
}

fn describe_minors(report: &mut Report, pivots: &[Pivot], json: bool) -> Result<(), Failure> {
    #[derive(Serialize)]
    struct Minor<'a> {
        rows: &'a [usize],
        columns: &'a [usize],
    }
    let (rows, columns): (Vec<_>, Vec<_>) = pivots.iter().map(|pivot| (pivot.row, pivot.column)).unzip();
    if json {
        memory::check::<[u8; 24]>(&[rows.len(), rows.len()]).map_err(|error| {
            Failure::new(format!("cannot list {} in JSON: {error}", count(rows.len(), "minor")))
        })?;
        let minor = |size| Minor { rows: &rows[..size], columns: &columns[..size] };
        report.key("minors", (0..=pivots.len()).map(minor).collect::<Vec<_>>());
    } else if !pivots.is_empty() {
        let numbers =
            |indices: &[usize]| indices.iter().map(|i| (i + 1).to_string()).collect::<Vec<_>>().join(", ");
        report.reason("The first k of these rows and columns give a least minor of size k:");
        report
            .reason(format!("  rows {}", numbers(&rows)))
            .reason(format!("  columns {}", numbers(&columns)));
    }
    Ok(())
}
