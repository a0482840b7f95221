//! The Smith–McMillan form.

use dvsf_certificate::find::{Finder, Question};
use dvsf_linalg::Progress;
use dvsf_model::{Local, Model};
use dvsf_modular::parts::MinorsTask;
use dvsf_modular::{SmithTask, Task};
use dvsf_text::{Problem, read_point};
use rand::RngCore;

use crate::decide::{Decided, Decider, certificate, less_sure};
use crate::{Answer, Error, Options, Smith, SmithMethod};

/// What [`smith`] is asked. Start from the default and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SmithQuery {
    /// The point, written as a constant of the problem. `None` is infinity.
    pub at: Option<String>,
    /// The largest exponent of interest. `root` needs one, and its problem must have been read with it too.
    pub bound: Option<i64>,
    /// The method for the exponents.
    pub method: SmithMethod,
    /// Also find minors that attain each ζ_k, which elimination does.
    pub minors: bool,
}

/// The exponents of the Smith–McMillan form of a problem of any shape, at infinity or at a point.
///
/// It takes the numbers exactly as written. [`Solver::smith`](crate::Solver::smith) also allows for rounding.
///
/// ```
/// let problem = "[[s, 1], [0, s]]".parse()?;
/// let mut query = dvsf::SmithQuery::default();
/// query.at = Some("0".into());
/// let answer = dvsf::smith(&problem, &query, &Default::default(), &mut rand::rng(), &dvsf::Silent)?;
/// assert_eq!(answer.value.exponents.values(), [0, 2]);
/// # Ok::<(), dvsf::Error>(())
/// ```
pub fn smith(
    problem: &Problem,
    query: &SmithQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Smith>, Error> {
    options.limited(|| answer(problem, query, options, rng, progress))
}

pub(crate) fn answer(
    model: &Model,
    query: &SmithQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Smith>, Error> {
    let at = query.at.as_deref();
    let local = Local::new(model, read_point(model, at)?.as_ref())?;
    let task = SmithTask::new(model, &local, query.bound, query.method)?;
    let question = Question { at, bound: query.bound, completion: local.completion(model, query.bound)? };
    let mut decider = Decider::new(&local, options, rng, progress)?;
    let exactly = |finder: Finder<'_>, guess: Option<&Smith>| {
        if query.method == SmithMethod::Auto || options.certificate {
            let rank = guess.and_then(|guess| guess.exponents.rank());
            return Ok(Decided::proved(finder.smith(question, rank)?, Smith::without_minors));
        }
        Ok(task.run_exactly(finder.local, finder.progress)?.into())
    };

    // Elimination finds minors on its way. After any other method they take a second task.
    let Decided { outcome, proof } = if !query.minors {
        decider.decide(Some(&task), &exactly)?
    } else if query.method == SmithMethod::Eliminate && !options.certificate {
        let elimination = task.with_minors(None);
        with_minors(&mut decider, &elimination, elimination)?
    } else {
        decider.share_error_among(2);
        let mut first = decider.decide(Some(&task), &exactly)?;
        decider.stop_certifying();
        let known = &first.outcome.value.exponents;
        let elimination = task.with_minors(Some(known));
        let second = with_minors(&mut decider, &MinorsTask { elimination, known }, elimination)?.outcome;
        first.outcome.value.minors = second.value.minors;
        first.outcome.certainty = less_sure(first.outcome.certainty, second.certainty);
        first
    };

    let mut value = outcome.value;
    value.exponents = value.exponents.up_to(query.bound);
    value.minors.iter_mut().for_each(|pivots| pivots.truncate(value.exponents.values().len()));
    Ok(Answer::new(value, outcome.certainty, outcome.algorithm, certificate(proof, model, options)?))
}

/// Runs `task` on images, or else the `elimination` in exact arithmetic.
fn with_minors(
    decider: &mut Decider<'_>,
    task: &impl Task<Value = Smith>,
    elimination: SmithTask,
) -> Result<Decided<Smith>, Error> {
    let on_images = decider.images_keep_rows().then_some(task);
    decider.decide(on_images, &|finder, _| Ok(elimination.run_exactly(finder.local, finder.progress)?.into()))
}
