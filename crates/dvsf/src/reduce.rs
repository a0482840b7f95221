//! An equivalent system on which structural analysis is right.

use dvsf_certificate::find::Finder;
use dvsf_field::Ring;
use dvsf_field::symbolic::Expr;
use dvsf_linalg::Progress;
use dvsf_model::{Local, Model, Time};
use dvsf_modular::parts::Guarded;
use dvsf_modular::{Restriction, Sampler};
use dvsf_series::{SkewMatrix, SkewRow, Term};
use dvsf_systems::CountTask;
use dvsf_systems::parts::reduce_with_guess;
use dvsf_text::Problem;
use rand::SeedableRng;
use rand::rngs::StdRng;

use crate::decide::{exactly, try_exactly};
use crate::{Error, SystemQuery};

/// Row operations on spare equations are taken to swell once they pass this many operations on small numbers, and
/// [`WORK_PER_TERM`] more for each term. That is a fraction of a second.
const SWELLING_BUDGET: u64 = 10_000_000;
const WORK_PER_TERM: u64 = 1000;

/// The system U A x = U b, for a unimodular U such that the matching count of U A is the true one.
///
/// The arithmetic is exact. U may divide by parameters or by functions of the variable, which the result lists as its
/// [`divisors`](Model::divisors).
///
/// ```
/// let problem = "unknowns: x, y\nequations:\nx' + y' + x = 0\nx' + y' = 1".parse()?;
/// let reduced = dvsf::reduce(&problem, &Default::default(), &dvsf::Silent)?;
/// assert_eq!(reduced.matrix().rows().iter().filter_map(|row| row.degree()).sum::<i64>(), 1);
/// # Ok::<(), dvsf::Error>(())
/// ```
pub fn reduce(problem: &Problem, query: &SystemQuery, progress: &dyn Progress) -> Result<Problem, Error> {
    answer(problem, query, progress)
}

pub(crate) fn answer(model: &Model, query: &SystemQuery, progress: &dyn Progress) -> Result<Problem, Error> {
    let (local, time) = Local::system(model, query.discrete)?;
    let has_right_side = |row| model.equations().is_some_and(|equations| !equations.is_homogeneous(row));
    let reduce = |finder: Finder<'_>| {
        let Local { ring, matrix } = finder.local;
        let filter = |tight: &_| (finder.filter)(ring.field(), tight);
        let guess = |tight: &_| (finder.guess)(ring.field(), tight);
        let reduced = reduce_with_guess(ring, matrix, time, Some(&filter), Some(&guess), finder.progress)?;
        let transform = reduced.transform(ring, has_right_side);
        Ok((reduced, transform))
    };
    let (rows, n) = (local.matrix.row_count(), local.matrix.column_count());
    let is_generic = local.parameter().is_some() || local.matrix.has_non_integer(Expr::has_functions);
    let mut found = None;
    if rows > n && time == Time::Continuous && !is_generic && !(0..rows).any(has_right_side) {
        found = try_exactly(
            SWELLING_BUDGET + WORK_PER_TERM * local.matrix.term_count() as u64,
            &local,
            progress,
            reduce,
        )?;
        if found.is_none() && has_only_the_zero_solution(&local, progress)? {
            progress.explain(format_args!(
                "the only solution is zero, so each unknown gets the equation that says so"
            ));
            let field = local.ring.field();
            let unit = |column| SkewRow::new(field, vec![Term { column, power: 0, coefficient: Expr::ONE }]);
            let identity = (0..rows).map(|row| if row < n { unit(row) } else { SkewRow::default() });
            let no_right_sides = SkewMatrix::new(rows, vec![SkewRow::default(); rows]);
            let identity = SkewMatrix::new(n, identity.collect());
            return Ok(local.written_back(model, identity, &no_right_sides, query.discrete)?.into());
        }
    }
    let (reduced, transform) = found.map_or_else(|| exactly(&local, progress, reduce), Ok)?;
    let divisors = reduced.divisors(local.ring.field());
    let mut model = local.written_back(model, reduced.matrix, &transform, query.discrete)?;
    model.divisors = divisors;
    Ok(model.into())
}

/// Whether one image proves that a differential system has no degree of freedom. It is then equivalent to x = 0, which
/// row operations reach only through very long numbers if the relation among its equations is deep.
fn has_only_the_zero_solution(local: &Local<'_>, progress: &dyn Progress) -> Result<bool, Error> {
    let Some(restriction) = Restriction::new(local)? else { return Ok(false) };
    let task = CountTask::new(local, Some(&restriction), Time::Continuous);
    let quiet = Guarded::quiet(progress, true);
    let found = Sampler::new(&restriction).guess(&task, &mut StdRng::seed_from_u64(0), &quiet)?;
    Ok(found.is_some_and(|found| found.certainty.is_proven() && found.value.dof == Some(0)))
}
