//! The degrees of freedom, the index and a repair of a nonlinear system.

use dvsf_linalg::Progress;
use dvsf_model::NonlinearModel;
use dvsf_systems::nonlinear::{Analysis, Count, analyse, repair};
use dvsf_text::NonlinearProblem;
use rand::RngCore;
use serde::Serialize;

use crate::{
    Algorithm, Answer, Certainty, Diagnosis, Error, ErrorKind, Freedom, Model, Options, Setting, Solutions,
};

/// What [`Solver::dof_nonlinear`](crate::Solver::dof_nonlinear) found.
///
/// The count is that of the linearisation at a random point that satisfies all equations but the generic ones. It bounds
/// the degrees of freedom near any solution whose linearisation is nonsingular, and is attained near each consistent
/// point at which no pivot is 0. It does not say that there is a solution.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NonlinearFreedom {
    /// The count and its diagnosis.
    #[serde(flatten)]
    pub freedom: Freedom,
    /// Whether the system is linear after all. The count is then exact, and the generic equations do not matter.
    pub is_linear: bool,
    /// The equations that the point does not satisfy.
    pub generic_equations: Vec<usize>,
    /// The equations that cannot hold where the others that the point satisfies do.
    pub violated_equations: Vec<usize>,
    /// The equations that were solved by dividing by something that holds an unknown. Solutions on which that is 0 are not
    /// covered.
    pub divided_equations: Vec<usize>,
    /// Whether a root or a logarithm of a product was split, as if each factor were positive.
    pub assumes_positive_factors: bool,
    /// The combinations of the branches of `abs`, `sign`, `min` and `max` that were counted. The index is the highest.
    pub branches: usize,
    /// The least index on those branches.
    pub least_index: Option<u64>,
    /// Whether there are other branches. They have the same degrees of freedom, but may have another index.
    pub has_other_branches: bool,
}

fn allowed_error(options: &Options) -> Result<f64, Error> {
    options.allowed_error()?.ok_or_else(|| {
        let refusal = ErrorKind::NoProof.because("a nonlinear system, or one with irrational coefficients, is answered at a random point, and has no proof");
        refusal.with_hint("allow a chance of error, and ask for no certificate").changing(Setting::Exact).into()
    })
}

/// The answer, and a linear system with the same names and the same signature matrix.
pub(crate) fn dof(
    model: &NonlinearModel,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<(Answer<NonlinearFreedom>, Model), Error> {
    let Analysis { count, branches, least_index, has_other_branches } =
        analyse(model, allowed_error(options)?, rng, progress)?;
    let Count {
        solutions: Solutions { dof, index, rank, free_functions, .. }, structural, cancelling, ..
    } = count;
    let certainty = Certainty::within(count.error_bound);
    let (undetermined, dependent) = count
        .dependencies
        .map_or((Some(Vec::new()), Default::default()), |found| (found.undetermined, found.dependent));
    let diagnosis = Diagnosis {
        undetermined,
        dependent_is_complete: !dependent.is_cut_short,
        dependent: dependent.groups,
        consistent: if count.violated.is_empty() {
            (count.generic.is_empty() || rank == model.equation_count()).then_some(true)
        } else {
            Some(false)
        },
        requirements: Vec::new(),
        differentiated: if index >= Some(2) { count.differentiated } else { Some(Vec::new()) },
        special: None,
        certainty,
    };
    let (cancelling_is_complete, cancelling) = (!cancelling.is_cut_short, cancelling.groups);
    let value = NonlinearFreedom {
        freedom: Freedom {
            dof,
            index,
            rank,
            free_functions,
            structural,
            cancelling,
            cancelling_is_complete,
            is_discrete: false,
            diagnosis,
        },
        is_linear: count.is_linear,
        generic_equations: count.generic,
        violated_equations: count.violated,
        divided_equations: count.divided,
        assumes_positive_factors: count.assumes_positive_factors,
        branches,
        least_index,
        has_other_branches,
    };
    Ok((Answer::new(value, certainty, count.algorithm, None), count.pattern))
}

pub(crate) fn reduce(
    model: &NonlinearModel,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<NonlinearProblem>, Error> {
    let (repaired, error_bound) = repair(model, allowed_error(options)?, rng, progress)?;
    Ok(Answer::new(repaired.into(), Certainty::within(error_bound), Algorithm::Relaxation, None))
}
