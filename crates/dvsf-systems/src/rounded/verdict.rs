//! How many runs an answer takes: one if its gap is wide, and otherwise a second opinion and other tolerances.

use dvsf_linalg::Progress;

use super::judge::{Judge, RANGE, Strategy};
use super::matrix::Real;
use super::{Alternative, Error, Judged, Matrix, Options};
use crate::Cancelling;

/// The work that a limited run may take: a few seconds, and a few microseconds more for each term.
const WORK: u64 = 3_000_000_000;
const WORK_PER_TERM: u64 = 3000;

/// The further runs together may take this many times the work of the first, and a fraction of a second.
const FURTHER_WORK: u64 = 10;
const FURTHER_AT_LEAST: u64 = 200_000_000;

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
    let tolerance = options.tolerance;
    if !Options::TOLERANCES.contains(&tolerance) {
        return Err(Error::Tolerance);
    }
    let work_limit =
        if options.limits_work { WORK + WORK_PER_TERM * matrix.term_count() as u64 } else { u64::MAX };
    let mut judge = Judge::new(options, Strategy::Sparse, work_limit, progress);
    let first = match once(matrix, &mut judge, &question) {
        Ok(answer) if answer.is_clear && answer.kept >= NARROW * tolerance && !judge.has_lost_rank => {
            return Ok(answer);
        }
        Ok(answer) => Some(answer),
        Err(Error::Inconsistent) => None,
        Err(error) => return Err(error),
    };

    // No further run may take more than half of the work that is left for them all.
    let mut work_left = work_limit.min(judge.work().saturating_mul(FURTHER_WORK) + FURTHER_AT_LEAST);
    let mut again = |tolerance: f64, strategy: Strategy| {
        let options = Options { tolerance, seed: options.seed.wrapping_add(1), ..*options };
        let mut judge = Judge::new(&options, strategy, work_left / 2, progress);
        let outcome = once(matrix, &mut judge, &question);
        work_left = work_left.saturating_sub(judge.work());
        match outcome {
            Err(cancelled @ Error::Cancelled(_)) => Err(cancelled),
            outcome => Ok(outcome.ok()),
        }
    };

    // A clear answer stands unless the careful strategy disagrees, and that one needs the other's support.
    let mut answers = match (first, again(tolerance, Strategy::Careful)?) {
        (Some(first), Some(second)) if first.value == second.value => {
            let is_first = first.is_clear && first.kept > second.kept || !second.is_clear;
            vec![if is_first { first } else { second }]
        }
        // Significant pivots are better evidence than the failure to find any.
        (Some(first), Some(second)) if judge.has_lost_rank => vec![second, first],
        (Some(first), Some(second)) if first.is_clear && !second.is_clear => vec![first],
        (Some(first), Some(second)) if second.is_clear && !first.is_clear => vec![second, first],
        (Some(first), second) => Vec::from_iter([first].into_iter().chain(second)),
        (None, second) => Vec::from_iter(second.map(|second| Judged { is_clear: false, ..second })),
    };
    if answers.len() == 1 && answers[0].is_clear {
        return Ok(answers.remove(0));
    }

    // On each side, the first of these factors at which there is an answer. The last drops only exact zeros.
    let mut unanswered = Vec::from_iter(answers.is_empty().then_some(tolerance));
    for side in [&[1.0 / RANGE, 1e-2, 1e-4, 1e-30][..], &[RANGE, 1e1]] {
        // Twelve digits keep a power of ten one.
        let others = side.iter().map(|factor| format!("{:.12e}", tolerance * factor).parse().unwrap_or(1.0));
        for other in others.filter(|&other| other < 1.0) {
            if let Some(answer) = again(other, Strategy::Sparse)? {
                answers.push(answer);
                break;
            }
            unanswered.push(other);
        }
    }
    let mut answers = answers.into_iter();
    let first = answers.next().ok_or(Error::Inconsistent)?;
    let alternatives =
        answers.map(|Judged { tolerance, value, .. }| Alternative { tolerance, value }).collect();
    Ok(Judged { is_clear: false, alternatives, unanswered, ..first })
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
        is_clear: judge.is_clear(judge.gap),
        cancelling: cancelling.merged(Cancelling::default()),
        alternatives: Vec::new(),
        unanswered: Vec::new(),
        without_tiny: None,
    })
}
