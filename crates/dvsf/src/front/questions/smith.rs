//! The Smith–McMillan form.

use serde::Serialize;

use crate::front::report::{Report, count, list};
use crate::front::rounding::{Comparable, Comparison, span};
use crate::front::{Failure, Input, Reply, Session, plot};
use crate::{Checked, ErrorKind, Exponents, Pivot, SmithQuery, memory};

/// Up to this rank, every exponent is written out.
const SHORT: usize = 10;

pub fn smith(session: &mut Session, input: &Input, query: &SmithQuery) -> Result<Reply, Failure> {
    let problem = session.problem(input, query.bound)?;
    let Checked { as_written: mut answer, rounded: check, .. } =
        session.solve(|solver| solver.smith_with(&problem, query))?;
    let (exponents, at) = (&answer.value.exponents, query.at.as_deref());
    let form = |exponents| Form { exponents, at };
    let both =
        Comparison::new(&problem, session.settings.tolerance, form(exponents.clone()), check, form).at(at);

    let mut report = describe(exponents, at);
    if let Some(pivots) = &answer.value.minors {
        describe_minors(&mut report, pivots, session.settings.needs_keys)?;
    }
    both.add_to(&mut report, "The leading terms nearly cancel in:", &[]);
    let drawn = both.leading().map_or(exponents, |rounded| &rounded.value.exponents).clone();
    let caption = both.caption();
    let reply = session.answer(&mut answer, report)?;
    Ok(reply.with_plot(move |session| Ok(plot::staircase(&drawn, &session.input_name(), &caption))))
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

fn describe_minors(report: &mut Report, pivots: &[Pivot], needs_keys: bool) -> Result<(), Failure> {
    #[derive(Serialize)]
    struct Minor<'a> {
        rows: &'a [usize],
        columns: &'a [usize],
    }
    let (rows, columns): (Vec<_>, Vec<_>) = pivots.iter().map(|pivot| (pivot.row, pivot.column)).unzip();
    if needs_keys {
        memory::check::<[u8; 24]>(&[rows.len(), rows.len()]).map_err(|error| {
            Failure::new(format!("cannot list {} in JSON: {error}", count(rows.len(), "minor")))
                .of_kind(ErrorKind::Memory)
        })?;
        let minor = |size| Minor { rows: &rows[..size], columns: &columns[..size] };
        report.key("minors", (0..=pivots.len()).map(minor).collect::<Vec<_>>());
    }
    if !pivots.is_empty() {
        let numbers =
            |indices: &[usize]| indices.iter().map(|i| (i + 1).to_string()).collect::<Vec<_>>().join(", ");
        report.reason("The first k of these rows and columns give a least minor of size k:");
        report
            .reason(format!("  rows {}", numbers(&rows)))
            .reason(format!("  columns {}", numbers(&columns)));
    }
    Ok(())
}
