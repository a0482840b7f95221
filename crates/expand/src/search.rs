//! Expansion over a coefficient field, where a rank is found by elimination.

use std::ops::RangeInclusive;

use dvsf_field::Field;
use dvsf_linalg::Progress;
use dvsf_series::{Error, Expansion, Exponents, SearchBound, Valuation};

use crate::{Ranks, climb, dense, omega, sparse, sylvester_rank};

/// The Smith–McMillan exponents of a matrix of any shape, or those up to `bound`.
pub fn exponents<F: Field>(
    matrix: &dyn Expansion<F>,
    bound: Option<i64>,
    progress: &dyn Progress,
) -> Result<Exponents, Error> {
    search(matrix, SearchBound::of(matrix, bound)?, Hints::default(), progress)
}

/// ζ of a square matrix, if it is at most `bound`. Skew polynomials need no bound.
pub fn valuation<F: Field>(
    matrix: &dyn Expansion<F>,
    bound: Option<i64>,
    progress: &dyn Progress,
) -> Result<Valuation, Error> {
    let search_bound = SearchBound::of_determinant(matrix, bound)?;
    Ok(search_bound.valuation(&search(matrix, search_bound.clone(), Hints::default(), progress)?))
}

/// Ways to stop sooner that only the caller can vouch for.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Hints {
    /// The matrix is one of skew polynomials, and its expansion allows positive powers of s. A low rank
    /// then shows as soon as the rows' relations do.
    pub raises: bool,
    /// The matrix is square and nonsingular, with this ζ.
    pub valuation: Option<i64>,
}

/// The exponents of `matrix` as far as `search_bound`, by dense or sparse elimination as its pattern suggests.
pub fn search<F: Field>(
    matrix: &dyn Expansion<F>,
    search_bound: SearchBound,
    hints: Hints,
    progress: &dyn Progress,
) -> Result<Exponents, Error> {
    let top = -search_bound.lowest();
    let mut levels: Box<dyn Levels + '_> = match (is_dense(matrix), matrix.nature().commutes) {
        (true, true) => Box::new(dense::Toeplitz::new(matrix, top)?),
        (true, false) => Box::new(dense::Frontier::new(matrix, top)),
        (false, _) => Box::new(sparse::Whole { matrix, top, progress, rows_spent: 0 }),
    };
    climb(&mut Search { matrix, levels: &mut *levels, hints, progress }, search_bound, progress)
}

/// Whether arrays with a place for every entry cost little more than the entries themselves.
pub fn is_dense<F: Field>(matrix: &dyn Expansion<F>) -> bool {
    let (places, mut entries) = (matrix.row_count().saturating_mul(matrix.column_count()), 0);
    places <= 64 * 64
        || (0..matrix.row_count()).any(|row| {
            entries += matrix.signature(row).len();
            entries >= places / 8
        })
}

/// Whether the matrix is [dense](is_dense), and its powers so close that each can have a place in every entry.
pub fn is_compact<F: Field>(matrix: &dyn Expansion<F>) -> bool {
    is_dense(matrix) && powers(matrix).is_none_or(|powers| powers.end().abs_diff(*powers.start()) <= 64)
}

/// From the lowest power to the highest, or `None` for a zero matrix.
pub(crate) fn powers<F: Field>(matrix: &dyn Expansion<F>) -> Option<RangeInclusive<i64>> {
    let extents = (0..matrix.row_count()).flat_map(|row| matrix.signature(row));
    let ends = extents.map(|at| (at.order, at.degree)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    ends.map(|(bottom, top)| bottom..=top)
}

/// One way to find ω_μ, for μ = 1, 2, ... in turn.
pub(crate) trait Levels {
    fn rank(&mut self, mu: usize) -> Result<usize, Error>;

    /// The rank of the matrix, if the work so far happens to show it.
    fn settled(&self) -> Option<usize> {
        None
    }
}

struct Search<'a, F: Field> {
    matrix: &'a dyn Expansion<F>,
    levels: &'a mut dyn Levels,
    hints: Hints,
    progress: &'a dyn Progress,
}

impl<F: Field> Ranks for Search<'_, F> {
    type Error = Error;

    fn rank(&mut self, mu: usize) -> Result<usize, Error> {
        self.levels.rank(mu)
    }

    fn ceiling(&mut self, stalls: usize) -> Result<Option<usize>, Error> {
        if let settled @ Some(_) = self.levels.settled() {
            return Ok(settled);
        }
        if stalls == 2
            && let rank @ Some(_) = omega::rank_at_random_point(self.matrix, self.progress)?
        {
            return Ok(rank);
        }
        // Dense levels reuse their work, and cost less than these ranks would.
        if !self.hints.raises || stalls > 64 || is_dense(self.matrix) {
            return Ok(None);
        }
        let span = |count| sylvester_rank(self.matrix, count, self.progress);
        Ok(Some(span(stalls + 1)?.saturating_sub(span(stalls)?)))
    }

    fn valuation(&self) -> Option<i64> {
        self.hints.valuation
    }
}
