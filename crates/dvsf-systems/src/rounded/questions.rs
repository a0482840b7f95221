//! Each question at one tolerance, on a balanced real matrix, and with the rows that cancelled.

use dvsf_series::{Exponents, Valuation};

use super::Error;
use super::exponents::{Known, Nonsingular, shuffle};
use super::index::index;
use super::judge::Judge;
use super::matrix::Real;
use super::rank::{Rank, rank};
use super::relaxation::{Relaxed, relax};
use crate::{Cancelling, Count, Time};

/// A count for the input, from that for its real form, which must have each part `copies` times.
fn per_copy(count: i64, copies: usize) -> Result<i64, Error> {
    if count % copies as i64 == 0 { Ok(count / copies as i64) } else { Err(Error::Inconsistent) }
}

/// Relaxes a square matrix, and finds the rank of any other.
fn relax_if_square(matrix: &Real, right_side: bool, judge: &mut Judge<'_>) -> Result<Relaxed, Error> {
    if matrix.rows.len() == matrix.columns {
        return relax(matrix, right_side, judge);
    }
    let found = rank(matrix, judge)?;
    judge.gap = judge.gap.and(found.gap);
    Ok(Relaxed::Singular(found))
}

pub(crate) fn count(
    mut matrix: Real,
    time: Time,
    judge: &mut Judge<'_>,
) -> Result<(Count, Cancelling), Error> {
    let (copies, unknowns) = (matrix.copies, matrix.columns / matrix.copies);
    let tight = match relax_if_square(&matrix, time == Time::Continuous, judge)? {
        Relaxed::Regular(tight) => tight,
        Relaxed::Singular(Rank { rank, .. }) if rank == matrix.columns => return Err(Error::Tall),
        Relaxed::Singular(Rank { rank, cancelling, .. }) => {
            let rank = per_copy(rank as i64, copies)? as usize;
            return Ok((
                Count { rank, degree: None, order: 0, index: None, is_structural: false },
                cancelling,
            ));
        }
    };
    let degree = per_copy(tight.structure.degree(), copies)?;
    let mut count =
        Count { rank: unknowns, degree: Some(degree), order: 0, index: None, is_structural: false };
    if time == Time::Continuous {
        count.index = Some(index(&tight, judge)?);
    }
    // The factors are freed here, before a second relaxation makes its own.
    let mut cancelling = { tight }.cancelling;
    if time == Time::Discrete {
        judge.progress.explain(format_args!("now the lowest powers"));
        matrix.rows.iter_mut().for_each(|row| super::rows::reflect(row));
        let Relaxed::Regular(lowest) = relax(&matrix, false, judge)? else { return Err(Error::Inconsistent) };
        count.order = per_copy(-lowest.structure.degree(), copies)?;
        cancelling = cancelling.merged(lowest.cancelling);
    }
    if count.order > degree { Err(Error::Inconsistent) } else { Ok((count, cancelling)) }
}

pub(crate) fn valuation(matrix: Real, judge: &mut Judge<'_>) -> Result<(Valuation, Cancelling), Error> {
    Ok(match relax(&matrix, false, judge)? {
        Relaxed::Regular(tight) => {
            (Valuation::Finite(per_copy(-tight.structure.degree(), matrix.copies)?), tight.cancelling)
        }
        Relaxed::Singular(rank) => (Valuation::Infinite, rank.cancelling),
    })
}

pub(crate) fn exponents(matrix: Real, judge: &mut Judge<'_>) -> Result<(Exponents, Cancelling), Error> {
    let copies = matrix.copies;
    let (values, cancelling) = match relax_if_square(&matrix, true, judge)? {
        Relaxed::Regular(tight) => {
            let (sum, last) = (-tight.structure.degree(), index(&tight, judge)? as i64 - 1);
            let cancelling = { tight }.cancelling;
            let known = Known { rank: matrix.columns, nonsingular: Some(Nonsingular { sum, last }) };
            (shuffle(matrix, known, judge)?.0, cancelling)
        }
        Relaxed::Singular(Rank { rank, cancelling, .. }) => {
            let (values, on_the_way) = shuffle(matrix, Known { rank, nonsingular: None }, judge)?;
            (values, cancelling.merged(on_the_way))
        }
    };
    values.chunk_by(i64::eq).try_for_each(|equal| per_copy(equal.len() as i64, copies).map(drop))?;
    Ok((Exponents::new(values.into_iter().step_by(copies).collect()), cancelling))
}
