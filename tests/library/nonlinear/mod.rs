//! Nonlinear systems: against the linear path, planted counts, known identities and solutions in closed form.

mod counts;
mod identities;
mod repairs;
mod signs;

use dvsf::text::NonlinearProblem;
use dvsf::{Error, NonlinearFreedom, Solver};

/// A text is written with ` | ` for its line breaks.
#[track_caller]
fn parse(text: &str) -> NonlinearProblem {
    text.replace(" | ", "\n").parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn try_count(text: &str) -> Result<NonlinearFreedom, Error> {
    let answer = Solver::new().seed(1).dof_nonlinear(&parse(text))?;
    assert!(!answer.certainty.is_proven() && answer.certainty.error_bound() <= 1e-9);
    Ok(answer.value)
}

#[track_caller]
fn count(text: &str) -> NonlinearFreedom {
    try_count(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}
