//! The valuation of the Dieudonné determinant.

use dvsf_certificate::find::{Finder, Question};
use dvsf_linalg::Progress;
use dvsf_model::{Local, Model};
use dvsf_modular::DetTask;
use dvsf_series::Valuation;
use dvsf_text::{Problem, read_point};
use rand::RngCore;
use serde::Serialize;

use crate::decide::{Decided, Decider, certificate};
use crate::{Answer, DetMethod, Error, Options};

/// What [`det`] is asked. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct DetQuery {
    /// The point at which the order is wanted, written as a constant of the problem. `None` asks for the degree.
    pub at: Option<String>,
    /// The largest valuation of interest. `root` needs one, and its problem must have been read with it too.
    pub bound: Option<i64>,
    /// The method.
    pub method: DetMethod,
}

/// What [`det`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Determinant {
    /// The order at the point, or minus the degree.
    pub valuation: Valuation,
    /// The matching bound: at least the degree, or at most the order. `None` if there is no perfect matching.
    pub structural: Option<i64>,
}

/// The degree of the Dieudonné determinant of a square problem, or its order at a point.
///
/// It takes the numbers exactly as written. [`Solver::det`](crate::Solver::det) also allows for rounding.
///
/// ```
/// let problem = "[[s, s^2], [1, s + 1]]".parse()?;
/// let answer = dvsf::det(&problem, &Default::default(), &Default::default(), &mut rand::rng(), &dvsf::Silent)?;
/// assert_eq!((answer.value.valuation, answer.value.structural), (dvsf::Valuation::Finite(-1), Some(2)));
/// # Ok::<(), dvsf::Error>(())
/// ```
pub fn det(
    problem: &Problem,
    query: &DetQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Determinant>, Error> {
    options.limited(|| answer(problem, query, options, rng, progress))
}

pub(crate) fn answer(
    model: &Model,
    query: &DetQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Determinant>, Error> {
    let at = query.at.as_deref();
    let local = Local::new(model, read_point(model, at)?.as_ref())?;
    model.require_square().map_err(|refusal| refusal.with_hint("`smith` takes any shape"))?;
    let question = Question { at, bound: query.bound, completion: local.completion(model, query.bound)? };
    let mut decider = Decider::new(&local, options, rng, progress)?;
    let task = DetTask::new(model, &local, decider.restriction(), query.bound, query.method)?;
    let exactly = |finder: Finder<'_>, guess: Option<&Valuation>| {
        if query.method == DetMethod::Auto || options.certificate {
            return Ok(Decided::proved(finder.det(question, guess.copied())?, |valuation| valuation));
        }
        Ok(task.run_exactly(finder.local, finder.progress)?.into())
    };
    let Decided { outcome, proof } = decider.decide(Some(&task), &exactly)?;

    let structural = task.structural().map(|degree| if at.is_some() { -degree } else { degree });
    let value = Determinant { valuation: outcome.value.up_to(query.bound), structural };
    Ok(Answer::new(value, outcome.certainty, outcome.algorithm, certificate(proof, model, options)?))
}
