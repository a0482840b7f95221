//! The values of the parameters at which the count of a system changes.

use dvsf_field::Ring;
use dvsf_linalg::Progress;
use dvsf_model::{Local, Time};
use dvsf_modular::parts::Guarded;
use dvsf_systems::CountTask;
use dvsf_systems::parts::{Conditions, Effect, Family, Oracle, SlopesTask, Zeros, conditions};
use rand::RngCore;
use serde::Serialize;

use crate::decide::{ADVICE_BUDGET, Decider, less_sure, try_exactly};
use crate::diagnosis::Counted;
use crate::{Certainty, Error, Options, Solutions, dof};

/// The values of the parameters at which the degrees of freedom, or the number of free functions, change.
///
/// It covers the parameters that a text gives numbers to. Each is set to 0 while the others keep theirs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Special {
    /// The sorted names of the parameters that change the count when they alone are 0.
    pub vanishing: Vec<String>,
    /// The sorted names of those that cannot be 0, because the equations would divide by zero.
    pub undefined: Vec<String>,
    /// The sorted names of those that kept their values: the ones that the caller set, that the text defines by other
    /// parameters, or that stand in an exponent or in the operator.
    pub fixed: Vec<String>,
    /// The other conditions under which the count differs from the generic one, such as `La*Lb - M^2 = 0`. They are
    /// sought in the small blocks of a square nonsingular system.
    pub conditions: Vec<String>,
    /// Whether there are no further conditions.
    #[serde(rename = "conditions_are_complete")]
    pub is_complete: bool,
}

/// The special values, and how sure they are. They take half of the allowed error.
pub(crate) fn answer(
    system: Counted<'_>,
    options: &Options,
    rng: &mut dyn RngCore,
) -> Result<(Special, Certainty), Error> {
    system.progress.explain(format_args!("now the special values of the parameters"));
    let progress = &Guarded::quiet(system.progress, true);
    let freed = dvsf_text::with_free_parameters(system.model);
    let model = freed.as_ref().map_or(system.model, |freed| &freed.model);
    let names = &model.operator().field().names().parameters;
    let values = freed.as_ref().map_or_else(|| vec![None; names.len()], |freed| freed.values.clone());
    let (local, time) = Local::system(model, system.discrete)?;
    let family = Family { local: &local, time, values: &values, count: system.solutions };

    let mut options = *options;
    options.exact |= std::mem::take(&mut options.certificate);
    let shares = 2 * family.most_problems();
    let mut solves = Solves {
        time,
        discrete: system.discrete,
        options,
        shares,
        certainty: Certainty::Proven,
        rng,
        progress,
    };
    let is_parameter = |index: usize| Some(&names[index]) != model.interpretation().pi.as_ref();
    let Zeros { vanishing, undefined } = family.zeros(is_parameter, &mut solves)?;
    let sorted = |indices: Vec<usize>| {
        let mut chosen: Vec<String> = indices.into_iter().map(|index| names[index].clone()).collect();
        chosen.sort_unstable();
        chosen
    };

    let mut found = Conditions { equations: Vec::new(), is_complete: local.parameter().is_none() };
    if !found.is_complete && local.matrix.row_count() == local.matrix.column_count() {
        let exactly = try_exactly(ADVICE_BUDGET, &local, progress, |finder| {
            conditions(finder.local, time, finder.progress)
        });
        found = exactly?.unwrap_or(found);
    }
    let mut fixed: Vec<String> = model.values.iter().map(|(name, _)| name.clone()).collect();
    fixed.sort_unstable();
    let special = Special {
        fixed,
        vanishing: sorted(vanishing),
        undefined: sorted(undefined),
        conditions: found.equations,
        is_complete: found.is_complete,
    };
    Ok((special, solves.certainty))
}

/// Solves the problems of a search, each with an equal share of the allowed error.
struct Solves<'a> {
    time: Time,
    discrete: bool,
    options: Options,
    shares: usize,
    certainty: Certainty,
    rng: &'a mut dyn RngCore,
    progress: &'a dyn Progress,
}

impl Oracle for Solves<'_> {
    fn count(&mut self, local: &Local<'_>) -> Result<Solutions, Error> {
        let mut decider = Decider::new(local, &self.options, self.rng, self.progress)?;
        decider.share_error_among(self.shares);
        let task = CountTask::new(local, decider.restriction(), self.time);
        let outcome = dof::count(&mut decider, &task, self.discrete, self.time)?.outcome;
        self.certainty = less_sure(self.certainty, outcome.certainty);
        Ok(outcome.value)
    }

    fn slopes(&mut self, local: &Local<'_>, task: &SlopesTask) -> Result<Option<Vec<Effect>>, Error> {
        let mut decider = Decider::new(local, &self.options, self.rng, self.progress)?;
        decider.share_error_among(self.shares);
        let outcome = if decider.is_exact() { None } else { decider.sample(task)? };
        let Some(outcome) = outcome else { return Ok(None) };
        self.certainty = less_sure(self.certainty, outcome.certainty);
        Ok(outcome.value)
    }
}
