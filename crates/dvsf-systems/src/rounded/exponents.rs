//! The Smith–McMillan exponents at infinity, by Luenberger's shuffle.
//!
//! At each level, the rank of the leading coefficients of the rows that reach it counts the exponents up to there.
//! Every row that cancels drops to a lower level, where it joins in again.

use dvsf_linalg::SparseMatrix;

use super::Error;
use super::judge::Judge;
use super::lu::{Factors, Kernel};
use super::matrix::Real;
use super::rows::{BATCH, Rows, degree};
use crate::Cancelling;

/// What is known of the exponents before the shuffle.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Known {
    pub(crate) rank: usize,
    pub(crate) nonsingular: Option<Nonsingular>,
}

/// What the determinant and the index say of the exponents.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nonsingular {
    pub(crate) sum: i64,
    /// No exponent is greater, and some exponent equals it unless it is negative.
    pub(crate) last: i64,
}

impl Known {
    /// The exponents after `found`, none below `least`, if their number and their sum leave no choice.
    ///
    /// That spares the last levels, where a mass matrix would make the rows dense.
    fn rest(&self, found: &[i64], least: i64) -> Result<Option<Vec<i64>>, Error> {
        let count = self.rank.checked_sub(found.len()).ok_or(Error::Inconsistent)?;
        let Some(Nonsingular { sum, last }) = self.nonsingular else {
            return Ok((count == 0).then(Vec::new));
        };
        let excess = sum - found.iter().sum::<i64>() - count as i64 * least;
        let room = last - least;
        let most_excess = room.saturating_mul(count as i64);
        if excess < 0 || excess > most_excess {
            return Err(Error::Inconsistent);
        }
        let mut rest = vec![least; count];
        if count == 1 || excess <= 1 || room == excess && last >= 0 {
            rest.last_mut().into_iter().for_each(|exponent| *exponent += excess);
        } else if excess == most_excess {
            rest.fill(last);
        } else if room == 1 {
            rest[..excess as usize].fill(last);
        } else {
            return Ok(None);
        }
        Ok(Some(rest))
    }
}

/// The exponents, and the rows that cancelled on the way.
pub(crate) fn shuffle(
    matrix: Real,
    known: Known,
    judge: &mut Judge<'_>,
) -> Result<(Vec<i64>, Cancelling), Error> {
    let lowest = matrix.rows.iter().flatten().map(|term| term.power).min().unwrap_or(0);
    let columns = matrix.columns;
    let mut rows = Rows::new(matrix.rows, columns);
    let mut degrees: Vec<Option<i64>> = rows.rows.iter().map(|row| degree(row)).collect();
    // The level that a row has reached is its degree plus this.
    let mut lifts = vec![0; degrees.len()];
    let mut found = Vec::new();
    let mut level = degrees.iter().flatten().copied().max().unwrap_or(0);
    loop {
        if let Some(rest) = known.rest(&found, -level)? {
            found.extend(rest);
            break;
        }
        // No minor of the next size has a degree below that size times the lowest power.
        if level - found.iter().sum::<i64>() < lowest.saturating_mul(found.len() as i64 + 1) {
            return Err(Error::Inconsistent);
        }
        judge.next_round()?;
        judge.spend(rows.term_count())?;
        let active: Vec<(usize, i64)> = (degrees.iter().enumerate())
            .filter_map(|(row, degree)| {
                Some((row, (*degree)?)).filter(|(_, degree)| degree + lifts[row] >= level)
            })
            .collect();
        let mut leading = SparseMatrix::new(columns);
        for &(row, degree) in &active {
            let terms = rows.rows[row].iter().filter(|term| term.power == degree);
            leading.push_row(terms.map(|term| (term.column, term.coefficient)));
        }
        let factors = Factors::whole(&leading, judge)?;
        judge.progress.explain(format_args!("{} exponents are at most {}", factors.rank(), -level));
        if factors.rank() < found.len() {
            return Err(Error::Inconsistent);
        }
        found.resize(factors.rank(), -level);
        if let Some(rest) = known.rest(&found, 1 - level)? {
            found.extend(rest);
            break;
        }

        let mut kernel = Kernel::new(&factors);
        for batch in factors.dependent().chunks(BATCH) {
            let mut dependencies = kernel.dependencies(batch, judge)?;
            dependencies.iter_mut().flatten().for_each(|(place, _)| *place = active[*place].0);
            let offset = |row: usize| -degrees[row].expect("an active row is not zero");
            rows.replace(&dependencies, offset, |_, power| power == 0, judge)?;
            for (row, old_degree) in batch.iter().map(|&(place, _)| active[place]) {
                (degrees[row], lifts[row]) = (degree(&rows.rows[row]), level - old_degree);
            }
        }
        let reached = degrees.iter().zip(&lifts).filter_map(|(degree, lift)| Some((*degree)? + lift));
        level = reached.filter(|&reached| reached < level).max().ok_or(Error::Inconsistent)?;
    }
    Ok((found, rows.origins.into_groups()))
}
