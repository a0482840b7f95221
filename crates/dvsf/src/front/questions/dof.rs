//! The degrees of freedom and the index.

use dvsf_model::Local;

use super::circuit::Found;
use crate::field::symbolic::Rule;
use crate::front::plot::{self, Marks};
use crate::front::report::{Report, count};
use crate::front::rounding::{Comparable, Comparison, span};
use crate::front::session::System;
use crate::front::{Failure, Input, Reply, Session, diagnosis, groups};
use crate::text::Problem;
use crate::{Checked, CircuitAnswer, Freedom, Solutions, SystemQuery};

pub fn dof(session: &mut Session, input: &Input, query: &SystemQuery) -> Result<Reply, Failure> {
    let circuit = match session.system(input)? {
        System::Circuit(circuit) => circuit,
        System::Nonlinear(problem) => return super::nonlinear::dof(session, &problem, query),
        System::Linear(problem) => {
            let checked = session.solve(|solver| solver.dof_with(&problem, query))?;
            let mut report = with_keys(&checked.as_written.value);
            explain(&mut report, &checked.as_written.value, &problem);
            return reply(session, *problem, checked, report, query);
        }
    };
    let CircuitAnswer { equations, findings, certainty } =
        session.solve(|solver| solver.circuit_with(&circuit, query))?;
    let found = Found { circuit: &circuit, findings: &findings, certainty };
    let mut report = with_keys(&equations.as_written.value);
    found.explain(&mut report, &equations.as_written.value);
    if session.settings.needs_keys {
        found.add_keys(&mut report);
    }
    reply(session, circuit.into_problem(), equations, report, query)
}

/// Adds the answer for rounded data, the certainty and the plot.
fn reply(
    session: &Session,
    problem: Problem,
    Checked { as_written: mut answer, rounded: check, .. }: Checked<Solutions, Freedom>,
    mut report: Report,
    query: &SystemQuery,
) -> Result<Reply, Failure> {
    let freedom = &answer.value;
    let written = Count::of(freedom);
    let convert = |solutions| written.with(solutions);
    let both = Comparison::new(&problem, session.settings.tolerance, written, check, convert);

    let heading = match both.leading() {
        Some(answer) if answer.value.solutions.dof.is_none() => "These are nearly dependent:".to_owned(),
        _ => format!("{} nearly cancel in:", leading_terms(freedom)),
    };
    both.add_to(&mut report, &heading, &freedom.cancelling);
    let (marks, caption) = match both.leading() {
        Some(rounded) => (Marks::near(rounded), both.caption()),
        None => (Marks::Exact(freedom.cancelling.clone()), report.headline().to_owned()),
    };
    let discrete = query.discrete;
    Ok(session.answer(&mut answer, report)?.with_plot(move |session| {
        let (local, time) = Local::system(&problem, discrete).map_err(|error| session.failure(error))?;
        Ok(plot::pattern(&problem, &marks.within(&local, time), &session.input_name(), &caption))
    }))
}

/// What the answer for rounded data shares with the one for the numbers as written.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Count {
    solutions: Solutions,
    is_discrete: bool,
}

impl Count {
    pub(super) fn of(freedom: &Freedom) -> Self {
        Self { solutions: freedom.solutions(), is_discrete: freedom.is_discrete }
    }

    /// Another count for the same system.
    pub(super) fn with(self, solutions: Solutions) -> Self {
        Self { solutions, ..self }
    }
}

impl Comparable for Count {
    fn describe(&self) -> Report {
        let free = if self.is_discrete { "free sequence" } else { "free function" };
        let Solutions { dof, index, rank, free_functions, .. } = self.solutions;
        let mut report = Report::new(match (dof, index) {
            (Some(dof), Some(index)) => format!("{} of freedom, index {index}", count(dof, "degree")),
            (Some(dof), None) => format!("{} of freedom", count(dof, "degree")),
            (None, _) => format!("Infinitely many degrees of freedom: {}", count(free_functions, free)),
        });
        report.key("dof", dof).key("index", index).key("rank", rank);
        report.key("free_functions", free_functions);
        report
    }

    fn range(answers: &[&Self]) -> Option<String> {
        span(answers.iter().map(|answer| answer.solutions.dof))
            .map(|span| format!("{span} degrees of freedom"))
    }
}

/// The headline and the keys.
pub(super) fn with_keys(freedom: &Freedom) -> Report {
    let mut report = Count::of(freedom).describe();
    report.key("structural", freedom.structural);
    report
        .key("cancelling", &freedom.cancelling)
        .key("cancelling_is_complete", freedom.cancelling_is_complete);
    report.key("discrete", freedom.is_discrete);
    diagnosis::add_keys(&mut report, &freedom.diagnosis);
    report
}

fn explain(report: &mut Report, freedom: &Freedom, problem: &Problem) {
    report.reasons(diagnosis::dependencies(freedom, problem));
    match diagnosis::contradiction(&freedom.diagnosis, problem) {
        Some(headline) => {
            let count = report.replace_headline(headline);
            report.reason(format!("With right-hand sides that agree: {count}"));
            if problem.digits().is_long || problem.digits().medium.is_some() {
                report.note(
                    "The right-hand sides were compared exactly, so rounding alone may make them disagree.",
                );
            }
        }
        None => compare_with_structure(report, freedom, problem),
    }
    report.reasons(diagnosis::differentiated(freedom, problem));
    report.reasons(freedom.diagnosis.special.iter().flat_map(diagnosis::special));
    report.reasons(diagnosis::certainty(freedom.diagnosis.certainty));
    if problem.operator().name() == "z"
        && *problem.operator().rule() == Rule::Commuting
        && !freedom.is_discrete
    {
        report.note("The operator z was read as d/dt. If it is the shift, give --discrete.");
    }
}

/// Sets the structural count beside the true one, and names the equations that cancel.
pub(super) fn compare_with_structure(report: &mut Report, freedom: &Freedom, problem: &Problem) {
    report.reasons(freedom.structural.map(|counted| match u64::try_from(counted).ok() == freedom.dof {
        true => "Structural analysis counts the same.".to_owned(),
        false => format!("Structural analysis counts {counted}, which is wrong."),
    }));
    let heading = format!("{} cancel in:", leading_terms(freedom));
    report.reasons(groups::describe(&heading, &freedom.cancelling, freedom.cancelling_is_complete, problem));
}

fn leading_terms(freedom: &Freedom) -> &'static str {
    if freedom.is_discrete { "The highest or lowest shifts" } else { "The highest derivatives" }
}
