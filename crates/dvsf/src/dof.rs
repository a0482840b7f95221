//! The degrees of freedom and the index of a system, and why structural analysis missed them.

use dvsf_certificate::find::Finder;
use dvsf_field::Ring;
use dvsf_linalg::Progress;
use dvsf_model::{Local, Model, Time};
use dvsf_modular::Outcome;
use dvsf_modular::parts::signature_of;
use dvsf_systems::{Cancelling, CancellingTask, CountTask, System};
use dvsf_text::{Problem, read_point};
use rand::RngCore;
use serde::Serialize;

use crate::decide::{Decided, Decider, certificate, less_sure};
use crate::diagnosis::Counted;
use crate::{Algorithm, Answer, DetQuery, Diagnosis, Error, Options, Solutions, special};

/// What [`dof`] and [`reduce`](crate::reduce) are asked. Start from the default and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SystemQuery {
    /// Read a commuting operator as the shift, and not as d/dt.
    pub discrete: bool,
    /// For [`dof`]: also find the [special values](crate::Special) of the parameters.
    pub special: bool,
}

/// What [`dof`] found. It holds for generic values of the variable, the parameters and the functions.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Freedom {
    /// The dimension of the solution space, or `None` if there is a free function.
    pub dof: Option<u64>,
    /// For a square nonsingular differential system: one more than the highest derivative of the right-hand
    /// side that a solution needs, or 0.
    pub index: Option<u64>,
    /// The number of independent equations.
    pub rank: usize,
    /// The number of unknowns beyond the rank.
    pub free_functions: usize,
    /// The dimension as structural analysis counts it, or `None` if no matching covers the unknowns.
    pub structural: Option<i64>,
    /// Where that count is wrong: minimal groups of equations whose highest derivatives cancel.
    pub cancelling: Vec<Vec<usize>>,
    /// False if groups were left out, because together they would be far larger than the system.
    pub cancelling_is_complete: bool,
    /// Whether the system was read as one of difference equations.
    #[serde(rename = "discrete")]
    pub is_discrete: bool,
    /// Which part of the system causes the count.
    #[serde(flatten)]
    pub diagnosis: Diagnosis,
}

impl Freedom {
    /// The part that a certificate proves, and that the check for rounding answers too.
    pub fn solutions(&self) -> Solutions {
        Solutions::new(self.dof, self.index, self.rank, self.rank + self.free_functions)
    }
}

/// The dimension of the solution space of a linear differential or difference system, and its index.
///
/// It takes the numbers exactly as written. [`Solver::dof`](crate::Solver::dof) also allows for rounding.
///
/// ```
/// let problem = "unknowns: x, y\nequations:\nx + t*y = 0\nx' + t*y' = 0".parse()?;
/// let answer = dvsf::dof(&problem, &Default::default(), &Default::default(), &mut rand::rng(), &dvsf::Silent)?;
/// assert_eq!((answer.value.dof, answer.value.index, answer.value.structural), (Some(0), Some(2), Some(1)));
/// # Ok::<(), dvsf::Error>(())
/// ```
pub fn dof(
    problem: &Problem,
    query: &SystemQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Freedom>, Error> {
    options.limited(|| answer(problem, query, options, rng, progress))
}

pub(crate) fn answer(
    model: &Model,
    query: &SystemQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Freedom>, Error> {
    let (local, time) = Local::system(model, query.discrete)?;
    let mut decider = Decider::new(&local, options, rng, progress)?;
    decider.share_error_among(2);
    let task = CountTask::new(&local, decider.restriction(), time);
    // A proof for a dense matrix takes many primes, and the diagnosis would slow each of them.
    let task = if decider.is_exact() && decider.is_dense() { task } else { task.with_differentiated() };
    let Decided { outcome, proof } = count(&mut decider, &task, query.discrete, time)?;
    let Solutions { dof, index, rank, free_functions, .. } = outcome.value;

    let structural = task.system().structural();
    let mut certainty = outcome.certainty;
    let mut groups = Cancelling::default();
    if structural.is_some() && structural != dof.and_then(|dof| dof.try_into().ok()) {
        let found = match task.proven_cancelling() {
            Some(groups) => Outcome::proven(groups.clone(), Algorithm::Relaxation),
            None => find_cancelling(&mut decider, task.system(), progress)?,
        };
        certainty = less_sure(certainty, found.certainty);
        groups = found.value;
    }
    let counted =
        Counted { model, local: &local, discrete: query.discrete, solutions: outcome.value, progress };
    let mut diagnosis = counted.diagnosis(&mut decider, &task)?;
    if query.special {
        let (special, certainty) = special::answer(counted, options, rng)?;
        diagnosis.special = Some(special);
        diagnosis.certainty = less_sure(diagnosis.certainty, certainty);
    }
    let value = Freedom {
        dof,
        index,
        rank,
        free_functions,
        structural,
        cancelling: groups.groups,
        cancelling_is_complete: !groups.is_cut_short,
        is_discrete: time == Time::Discrete,
        diagnosis,
    };
    Ok(Answer::new(value, certainty, outcome.algorithm, certificate(proof, model, options)?))
}

/// The count of the system of a `decider`.
pub(crate) fn count(
    decider: &mut Decider<'_>,
    task: &CountTask,
    discrete: bool,
    time: Time,
) -> Result<Decided<Solutions>, Error> {
    let exactly = |finder: Finder<'_>, guess: Option<&Solutions>| {
        Ok(Decided::proved(finder.dof(discrete, time, guess.map(|guess| guess.rank))?, |count| count))
    };
    decider.decide(Some(task), &exactly)
}

/// Minimal groups of rows whose leading terms cancel, at the point of a `query`.
///
/// The chance that a group does not cancel is within the default [`Options::error`].
pub fn cancelling(
    problem: &Problem,
    query: &DetQuery,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Vec<Vec<usize>>, Error> {
    let local = Local::new(problem, read_point(problem, query.at.as_deref())?.as_ref())?;
    let system = System::new(&signature_of(local.ring.field(), &local.matrix), Time::Continuous);
    let mut decider = Decider::new(&local, &Options::default(), rng, progress)?;
    Ok(find_cancelling(&mut decider, &system, progress)?.value.groups)
}

fn find_cancelling(
    decider: &mut Decider<'_>,
    system: &System,
    progress: &dyn Progress,
) -> Result<Outcome<Cancelling>, Error> {
    decider.stop_certifying();
    progress.explain(format_args!("now the equations that cancel"));
    let task = CancellingTask(system);
    let on_images = decider.images_keep_rows().then_some(&task);
    Ok(decider
        .decide(on_images, &|finder, _| Ok(task.run_exactly(finder.local, finder.progress)?.into()))?
        .outcome)
}
