//! An equivalent system on which structural analysis is right.

use super::dof::Count;
use crate::field::{Field, Ring};
use crate::front::monitor::Unexplained;
use crate::front::rounding::{self, Comparison};
use crate::front::session::System;
use crate::front::{Failure, Input, Reply, Report, Session};
use crate::rounded::{self, Check, Tolerance};
use crate::text::Problem;
use crate::{Algorithm, Certainty, Options, SystemQuery};

/// Exact reduction of rounded data can be slow, so `warn` hears of that first. Those warnings are not the report's.
pub fn reduce(
    session: &mut Session,
    input: &Input,
    query: &SystemQuery,
    warn: impl FnOnce(&[String]),
) -> Result<Reply, Failure> {
    let problem = match session.system(input)? {
        System::Nonlinear(problem) => return super::nonlinear::reduce(session, &problem, query),
        System::Circuit(circuit) => {
            crate::nodal::require_continuous(query)?;
            session.equations_of(*circuit, true)?
        }
        System::Linear(problem) => *problem,
    };
    let warnings = [session.netlist_warnings(), rounding_warnings(session, &problem, query)?].concat();
    warn(&warnings);
    let reduced = session.solve(|solver| solver.reduce_with(&problem, query))?;
    let file = reduced.to_string();
    let divisors: Vec<String> =
        reduced.divisors().iter().map(|x| reduced.operator().field().show(x)).collect();
    let mut report = Report::new("Reduced");
    report
        .key("problem", &file)
        .key("divided_by", divisors)
        .list_notes(warnings)
        .certainty(Certainty::Proven, Algorithm::Relaxation.name());
    report.show_only(session.comments() + &file);
    Ok(Reply { reduced: Some(reduced), ..session.reply(report) })
}

/// The reduction takes the numbers as written. This says so if rounded data has another count, or may have.
fn rounding_warnings(
    session: &mut Session,
    problem: &Problem,
    query: &SystemQuery,
) -> Result<Vec<String>, Failure> {
    let given = session.settings.tolerance;
    let tolerance = given.map_or(Tolerance::Auto, Tolerance::Given);
    let check = session
        .timed(|rng, progress| rounded::dof(problem, query, tolerance, rng, &Unexplained(progress)))?;
    if let Check::Prevented(obstacle) = check {
        return Ok(vec![rounding::unchecked(obstacle)]);
    } else if check == Check::NotSought {
        return Ok(Vec::new());
    }
    let answer = session.timed(|rng, progress| {
        crate::dof(problem, query, &Options::default(), rng, &Unexplained(progress))
    })?;
    let written = Count::of(&answer.value);
    Ok(Comparison::new(problem, given, written, check, |solutions| written.with(solutions)).warnings())
}
