//! An equivalent system on which structural analysis is right.

use dvsf_field::Ring;
use dvsf_field::symbolic::Expr;
use dvsf_linalg::Progress;
use dvsf_series::SkewMatrix;
use dvsf_text::{Key, Problem};

use crate::decide::exactly;
use crate::local::Local;
use crate::modular::dependent_rows;
use crate::rewrite::{shift_of, substitute};
use crate::{Error, SystemQuery};

/// The system U A x = U b, for a unimodular U such that the matching count of U A is the true one.
///
/// The arithmetic is exact. Parameters are refused, since U may divide by something that a value makes zero.
pub fn reduce(problem: &Problem, query: &SystemQuery, progress: &dyn Progress) -> Result<Problem, Error> {
    let (local, time) = Local::system(problem, query.discrete)?;
    if let Some(name) = local.parameter() {
        let cause = format!("the reduced system can depend on the value of the parameter `{name}`");
        return Err(problem
            .refuse(Key::Parameters, cause)
            .with_hint(format!("give one with --set {name}=VALUE"))
            .into());
    }
    let (matrix, transform) = exactly(&local, progress, |Local { ring, matrix }, progress| {
        let filter = |tight: &_| dependent_rows(ring.field(), tight);
        let reduced = dvsf_systems::reduce(ring, matrix, time, Some(&filter), progress)?;
        let transform =
            reduced.transform(ring, |row| problem.right_side(row).is_some_and(|side| side != "0"));
        Ok((reduced.matrix, transform))
    })?;
    let Some((_, step)) = shift_of(problem.operator()) else {
        return Ok(problem.with_rows(matrix, &transform, query.discrete));
    };

    // A difference operator has no inverse, so each row is shifted forward until it needs none.
    let lowest =
        |i: usize| [&matrix, &transform].iter().filter_map(|m| m.rows()[i].order()).fold(0, i64::min);
    let in_differences = |shifts: &SkewMatrix<Expr>| {
        let rows = shifts.rows().iter().enumerate().map(|(i, row)| row.shifted(&local.ring, -lowest(i)));
        let forward = SkewMatrix::new(shifts.column_count(), rows.collect());
        substitute(&forward, problem.operator(), [Expr::ONE, step.clone()])
    };
    Ok(problem.with_rows(in_differences(&matrix)?, &in_differences(&transform)?, true))
}
