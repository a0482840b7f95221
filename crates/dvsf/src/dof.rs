//! The degrees of freedom and the index of a system, and why structural analysis missed them.

use dvsf_field::Ring;
use dvsf_linalg::Progress;
use dvsf_series::{Exact, Expansion};
use dvsf_systems::{Cancelling, System, Time};
use dvsf_text::Problem;
use rand::RngCore;

use crate::certificate::{self, DofProof};
use crate::decide::{Decided, Decider};
use crate::local::Local;
use crate::modular::{Image, Residues, Task, Trial, dependent_rows, outline};
use crate::watch::Noting;
use crate::{Answer, DetQuery, Error, Options};

/// What [`dof`] and [`reduce`](crate::reduce) are asked. Start from the default and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SystemQuery {
    /// Read a commuting operator as the shift, and not as d/dt.
    pub discrete: bool,
}

/// What [`dof`] found. It holds for generic values of the variable, the parameters and the functions.
#[derive(Clone, Debug, PartialEq, Eq)]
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
    /// Where that count is wrong: least groups of equations whose highest derivatives cancel.
    pub cancelling: Vec<Vec<usize>>,
    /// False if groups were left out, because together they would be far larger than the system.
    pub cancelling_is_complete: bool,
    /// Whether the system was read as one of difference equations.
    pub is_discrete: bool,
}

/// The part of a [`Freedom`] that a certificate proves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Solutions {
    pub(crate) dof: Option<u64>,
    pub(crate) index: Option<u64>,
    pub(crate) rank: usize,
}

/// The dimension of the solution space of a linear differential or difference system, and its index.
pub fn dof(
    problem: &Problem,
    query: &SystemQuery,
    options: &Options,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Answer<Freedom>, Error> {
    let (local, time) = Local::system(problem, query.discrete)?;
    let noting = Noting::new(progress);
    let mut decider = Decider::new(&local, options, rng, &noting)?;
    decider.options.error /= 2.0;

    let written = System::new(&outline(local.ring.field(), &local.matrix), time);
    let repeated = decider
        .plain
        .as_ref()
        .filter(|plain| plain.copies > 1)
        .map(|plain| System::new(&plain.signature(), time));
    let task = CountTask { system: repeated.as_ref().unwrap_or(&written), time };
    let exactly = |local: &Local<'_>, guess: Option<&Solutions>, progress: &dyn Progress| {
        DofProof::find(local, time, guess.map(|guess| guess.rank), progress)
            .map(|(value, proof)| (value, Some(proof)))
    };
    let Decided { value, mut certainty, proof } = decider.decide(Some(&task), &exactly)?;

    let (structural, mut groups) = (written.structural(), Cancelling::default());
    if structural.is_some() && structural != value.dof.and_then(|dof| dof.try_into().ok()) {
        let found = diagnose(&mut decider, &written)?;
        (groups, certainty) = (found.value, certainty.and(found.certainty));
    }
    let free_functions = local.matrix.column_count() - value.rank;
    let certificate = proof
        .filter(|_| options.certificate)
        .map(|proof| certificate::of_dof(problem, query, value, proof))
        .transpose()?;
    let value = Freedom {
        dof: value.dof,
        index: value.index,
        rank: value.rank,
        free_functions,
        structural,
        cancelling: groups.groups,
        cancelling_is_complete: !groups.is_cut_short,
        is_discrete: time == Time::Discrete,
    };
    Ok(Answer { value, certainty, method: noting.method(), certificate })
}

/// Least groups of rows whose leading terms cancel, at the point of a `query`.
///
/// The chance that a group does not cancel is within the default [`Options::error`].
pub fn cancelling(
    problem: &Problem,
    query: &DetQuery,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Vec<Vec<usize>>, Error> {
    let local = Local::new(problem, query.at.as_deref())?;
    let system = System::new(&outline(local.ring.field(), &local.matrix), Time::Continuous);
    Ok(diagnose(&mut Decider::new(&local, &Options::default(), rng, progress)?, &system)?.value.groups)
}

fn diagnose(decider: &mut Decider<'_>, system: &System) -> Result<Decided<Cancelling, ()>, Error> {
    decider.stop_certifying();
    decider.progress.explain(format_args!("now the equations that cancel"));
    let exactly = |Local { ring, matrix }: &Local<'_>, _: Option<&Cancelling>, progress: &dyn Progress| {
        let filter = |tight: &_| dependent_rows(ring.field(), tight);
        Ok((system.cancelling(&Exact::ore(ring, matrix), Some(&filter), progress)?, None))
    };
    // The groups of a matrix over the centre are not the problem's own.
    let has_image = decider.plain.as_ref().is_some_and(|plain| plain.copies == 1);
    decider.decide(has_image.then_some(&CancellingTask(system)), &exactly)
}

struct CountTask<'a> {
    system: &'a System,
    time: Time,
}

impl Task for CountTask<'_> {
    type Value = Solutions;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Solutions>, dvsf_series::Error> {
        let (count, copies) = (self.system.count(image, progress)?, image.plain.copies);
        let value = Solutions {
            dof: count.dof().map(|dof| dof / copies as u64),
            index: count.index,
            rank: count.rank / copies,
        };
        let (rows, matrix) = (image.row_count() as f64, &image.plain.matrix);
        let (minors, weight) = match (image.plain.commutes(), self.time) {
            (false, _) => (8.0, 1.0),
            _ if value.dof.is_some() && image.row_count() > count.rank => (
                1.0,
                10.0 * (rows * (matrix.degree().unwrap_or(0) - matrix.order().unwrap_or(0)) as f64 + 1.0),
            ),
            (true, Time::Continuous) => (2.0, 1.0),
            (true, Time::Discrete) => (1.0, 2.0),
        };
        Ok(Trial::new(value, count.is_structural).resting_on(minors, weight))
    }
}

struct CancellingTask<'a>(&'a System);

impl Task for CancellingTask<'_> {
    type Value = Cancelling;

    const NEEDS_A_WITNESS: bool = true;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Cancelling>, dvsf_series::Error> {
        let found = self.0.cancelling(image, None, progress)?;
        let is_regular = found == Cancelling::default();
        Ok(Trial::new(found, is_regular))
    }
}
