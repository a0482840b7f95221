//! An equivalent system on which structural analysis is right.

use dvsf_field::Ring;
use dvsf_linalg::Progress;
use dvsf_model::{Local, Model};
use dvsf_text::Problem;

use crate::decide::exactly;
use crate::{Error, SystemQuery};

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
    let (reduced, transform) = exactly(&local, progress, |finder| {
        let Local { ring, matrix } = finder.local;
        let filter = |tight: &_| (finder.filter)(ring.field(), tight);
        let reduced = dvsf_systems::reduce(ring, matrix, time, Some(&filter), finder.progress)?;
        let transform = reduced.transform(ring, has_right_side);
        Ok((reduced, transform))
    })?;
    let divisors = reduced.divisors(local.ring.field());
    let mut model = local.written_back(model, reduced.matrix, &transform, query.discrete)?;
    model.divisors = divisors;
    Ok(model.into())
}
