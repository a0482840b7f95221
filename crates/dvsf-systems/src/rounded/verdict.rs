//! How many runs an answer takes: one if its gap is wide, and otherwise a second opinion and other tolerances.

use dvsf_linalg::Progress;

use super::judge::{Judge, RANGE, Strategy, WORK_IN_DOUBT};
use super::matrix::Real;
use super::{Alternative, Error, Judged, Matrix, Options};
use crate::Cancelling;

/// The work that a limited run may take: a few seconds, and a few microseconds more for each term.
const WORK: u64 = 3_000_000_000;
const WORK_PER_TERM: u64 = 3000;

/// Each further run may take this many times the work of the first.
const FURTHER_WORK: u64 = 5;

/// If a real quantity comes within this factor of the tolerance, another may have fallen below it unseen.
const NARROW: f64 = 3e3;

/// Answers `question`, and again without any coefficients that may be nothing but noise.
pub(crate) fn judged<T: PartialEq>(
    matrix: &Matrix,
    options: &Options,
    progress: &dyn Progress,
    question: impl Fn(Real, &mut Judge<'_>) -> Result<(T, Cancelling), Error>,
) -> Result<Judged<T>, Error> {
    let mut answer = weighed(matrix, options, progress, &question)?;
    if let Some(cleaned) = matrix.without_tiny() {
        progress.explain(format_args!("once more, without the tiny coefficients"));
        match weighed(&cleaned, &Options { limits_work: true, ..*options }, progress, &question) {
            Ok(other) if other.is_clear && other.value != answer.value => {
                answer.without_tiny = Some(other.value)
            }
            Err(cancelled @ Error::Cancelled(_)) => return Err(cancelled),
            _ => {}
        }
    }
    Ok(answer)
}

/// Answers `question`, and says whether the answer is clear.
fn weighed<T: PartialEq>(
    matrix: &Matrix,
    options: &Options,
    progress: &dyn Progress,
    question: impl Fn(Real, &mut Judge<'_>) -> Result<(T, Cancelling), Error>,
) -> Result<Judged<T>, Error> {
    let &Options { tolerance, limits_work, seed } = options;
    if !(tolerance > 0.0 && tolerance < 1.0) {
        return Err(Error::Tolerance);
    }
    let work_limit = if limits_work { WORK + WORK_PER_TERM * matrix.term_count() as u64 } else { u64::MAX };
    let mut judge = Judge::new(tolerance, Strategy::Sparse, work_limit, seed, progress);
    let first = match once(matrix, &mut judge, &question) {
        Ok(answer) if answer.is_clear && answer.kept >= NARROW * tolerance => return Ok(answer),
        Ok(answer) => Some(answer),
        Err(Error::Inconsistent) => None,
        Err(error) => return Err(error),
    };
    let work_limit = work_limit.min(judge.work().saturating_mul(FURTHER_WORK) + WORK_IN_DOUBT);
    let again = |tolerance: f64, strategy: Strategy| match once(
        matrix,
        &mut Judge::new(tolerance, strategy, work_limit, seed, progress),
        &question,
    ) {
        Err(cancelled @ Error::Cancelled(_)) => Err(cancelled),
        outcome => Ok(outcome.ok()),
    };

    // A clear answer stands unless the other strategy clearly disagrees. The careful one needs the other's support.
    let mut answers = match (first, again(tolerance, Strategy::Careful)?) {
        (Some(first), Some(second)) if second.is_clear && first.value == second.value => {
            return Ok(if first.is_clear && first.kept > second.kept { first } else { second });
        }
        (Some(first), second) if first.is_clear && second.as_ref().is_none_or(|second| !second.is_clear) => {
            return Ok(first);
        }
        (first, second) => Vec::from_iter(first.into_iter().chain(second)),
    };
    answers.sort_by_key(|answer| !answer.is_clear);
    answers.dedup_by(|a, b| a.value == b.value);

    let distance = |answer: &Judged<T>| (answer.tolerance / tolerance).ln().abs();

    // On each side, the first of these factors at which there is an answer. The last drops nothing but exact zeros.
    for side in [[RANGE, 1e2, 1e4, 1e1, 1e6], [1.0 / RANGE, 1e-2, 1e-1, 1e-4, 1e-30]] {
        // Twelve digits keep a power of ten one.
        let others = side.map(|factor| format!("{:.12e}", tolerance * factor).parse().unwrap_or(1.0));
        for other in others.into_iter().filter(|&other| other < 1.0) {
            if let Some(answer) = again(other, Strategy::Sparse)? {
                answers.push(answer);
                break;
            }
        }
    }
    answers.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let mut answers = answers.into_iter();
    let first = answers.next().ok_or(Error::Inconsistent)?;
    let alternatives =
        answers.map(|Judged { tolerance, value, .. }| Alternative { tolerance, value }).collect();
    Ok(Judged { is_clear: false, alternatives, ..first })
}

/// Answers at the judge's tolerance.
fn once<T>(
    matrix: &Matrix,
    judge: &mut Judge<'_>,
    question: impl Fn(Real, &mut Judge<'_>) -> Result<(T, Cancelling), Error>,
) -> Result<Judged<T>, Error> {
    let tolerance = judge.tolerance;
    judge.progress.explain(format_args!("now as rounded data, with a tolerance of {tolerance:e}"));
    let mut real = matrix.perturbed(judge)?;
    real.balance();
    let copies = real.copies;
    let (value, mut cancelling) = question(real, judge)?;
    for group in &mut cancelling.groups {
        group.iter_mut().for_each(|row| *row /= copies);
        group.dedup();
    }
    Ok(Judged {
        value,
        tolerance,
        dropped: judge.gap.dropped,
        kept: judge.gap.kept,
        is_clear: judge.gap.is_clear(tolerance),
        cancelling: cancelling.merged(Cancelling::default()),
        alternatives: Vec::new(),
        without_tiny: None,
    })
}
