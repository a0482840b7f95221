//! Expansion over a coefficient field, where a rank is found by elimination.

use std::fmt;
use std::ops::RangeInclusive;

use dvsf_field::Field;
use dvsf_linalg::Progress;
use dvsf_series::{Error, Expansion, Exponents, SearchBound, Valuation};

use crate::heads::Heads;
use crate::{Ranks, climb, dense, omega, sparse, sylvester_rank};

/// A matrix with at most this many rows × columns counts as dense, since a full array of it is small anyway.
const SMALL_AREA: usize = 64 * 64;
/// A larger matrix counts as dense if one entry in this many is nonzero, which bounds the share of stored
/// zeros.
const AREA_PER_NONZERO: usize = 8;
/// The widest range of powers in a compact matrix. Dense expansion stores a full block for each power in the
/// range, even for one that does not occur.
const MAX_COMPACT_SPAN: u64 = 64;
/// After this many levels in a row without a new exponent, the rank is computed at a random point. That costs
/// a factorisation and gives the same rank at any level, so it is done only once in each such run. It must be
/// a power of two, since [`Ranks::ceiling`] is asked only then.
const STALLS_BEFORE_RANDOM_RANK: usize = 2;
/// After more levels than this without a new exponent, Sylvester ranks are no longer tried: their matrices
/// have a copy of every row for each such level.
const MAX_STALLS_FOR_SYLVESTER: usize = 64;

/// The Smith–McMillan exponents of a matrix of any shape, or those up to `bound`.
///
/// Only skew polynomials can do without a bound. For another ring, `None` gives [`Error::NoBound`].
///
/// ```
/// use dvsf_field::{Commuting, PrimeField};
/// use dvsf_linalg::Silent;
/// use dvsf_series::{Exact, SkewMatrix};
///
/// // [[s, s], [s, s + 1]] has an entry of degree 1 and a determinant of degree 1.
/// let field = PrimeField::new(101)?;
/// let matrix = SkewMatrix::from_fn(&field, 2, 2, |i, j| vec![(i * j) as u64, 1]);
/// let exponents = expand::exponents(&Exact::ore(&Commuting(field), &matrix), None, &Silent)?;
/// assert_eq!(exponents.values(), [-1, 0]);
/// assert_eq!(exponents.rank(), Some(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn exponents<F: Field>(
    matrix: &dyn Expansion<F>,
    bound: Option<i64>,
    progress: &dyn Progress,
) -> Result<Exponents, Error> {
    search(matrix, SearchBound::of(matrix, bound)?, Hints::default(), progress)
}

/// The valuation ζ of the Dieudonné determinant, if it is at most `bound`. At infinity, ζ is minus the
/// degree.
///
/// Skew polynomials need no bound. Panics unless the matrix is square.
///
/// ```
/// use dvsf_field::{Commuting, PrimeField};
/// use dvsf_linalg::Silent;
/// use dvsf_series::{Exact, SkewMatrix, Valuation};
///
/// // The determinant of [[s, s], [s, s + 1]] is s.
/// let field = PrimeField::new(101)?;
/// let matrix = SkewMatrix::from_fn(&field, 2, 2, |i, j| vec![(i * j) as u64, 1]);
/// let expansion = Exact::ore(&Commuting(field), &matrix);
/// assert_eq!(expand::valuation(&expansion, None, &Silent)?, Valuation::Finite(-1));
/// assert_eq!(expand::valuation(&expansion, Some(-2), &Silent)?, Valuation::SingularOrAbove(-2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn valuation<F: Field>(
    matrix: &dyn Expansion<F>,
    bound: Option<i64>,
    progress: &dyn Progress,
) -> Result<Valuation, Error> {
    let search_bound = SearchBound::of_determinant(matrix, bound)?;
    Ok(search_bound.valuation(&search(matrix, search_bound.clone(), Hints::default(), progress)?))
}

/// Facts about the matrix that let the search stop sooner. They are not checked.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Hints {
    /// The matrix is one of skew polynomials, and its expansion allows positive powers of s. The search can
    /// then bound the rank by [`sylvester_rank`], and stop early on a matrix that lacks full rank.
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
    Staircase::start(matrix, search_bound, false, progress)?.exponents(hints)
}

/// A search that can also say which rows cause its last exponent.
pub struct Staircase<'a, F: Field> {
    matrix: &'a dyn Expansion<F>,
    search_bound: SearchBound,
    levels: Box<dyn Levels + 'a>,
    progress: &'a dyn Progress,
}

impl<'a, F: Field> Staircase<'a, F> {
    /// Prepares a search as far as `search_bound`.
    pub fn new(
        matrix: &'a dyn Expansion<F>,
        search_bound: SearchBound,
        progress: &'a dyn Progress,
    ) -> Result<Self, Error> {
        Self::start(matrix, search_bound, true, progress)
    }

    fn start(
        matrix: &'a dyn Expansion<F>,
        search_bound: SearchBound,
        follows_heads: bool,
        progress: &'a dyn Progress,
    ) -> Result<Self, Error> {
        let top = -search_bound.lowest();
        let heads = follows_heads.then(|| Heads::new(matrix.field(), matrix.row_count()));
        let levels: Box<dyn Levels> = match (is_dense(matrix), matrix.nature().commutes) {
            (true, true) => Box::new(dense::Toeplitz::new(matrix, top, heads)?),
            (true, false) => Box::new(dense::Truncated::new(matrix, top, heads)),
            (false, _) => Box::new(sparse::FromScratch { matrix, top, progress, rows_spent: 0 }),
        };
        Ok(Self { matrix, search_bound, levels, progress })
    }

    /// The exponents. It may be called once.
    pub fn exponents(&mut self, hints: Hints) -> Result<Exponents, Error> {
        let Self { matrix, progress, .. } = *self;
        climb(
            &mut Search { matrix, levels: &mut *self.levels, hints, progress },
            self.search_bound.clone(),
            progress,
        )
    }

    /// For a nonsingular A whose `last` exponent is above its first: the columns of A^-1 that have the degree `last`.
    ///
    /// They are the rows that occur in the heads of the deepest cancellations. On a dense matrix this reuses the
    /// work of [`exponents`](Self::exponents).
    pub fn deepest_rows(mut self, last: i64) -> Result<Vec<usize>, Error> {
        self.levels.head_rows((last - self.search_bound.lowest()).max(0) as usize, self.progress)
    }
}

impl<F: Field> fmt::Debug for Staircase<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Staircase").field("matrix", &self.matrix).finish_non_exhaustive()
    }
}

/// Whether the matrix is small enough, or has enough nonzero entries, to be stored as a full array.
pub fn is_dense<F: Field>(matrix: &dyn Expansion<F>) -> bool {
    let places = matrix.row_count().saturating_mul(matrix.column_count());
    let mut entries = 0;
    places <= SMALL_AREA
        || (0..matrix.row_count()).any(|row| {
            entries += matrix.signature(row).len();
            entries >= places / AREA_PER_NONZERO
        })
}

/// Whether the matrix is [dense](is_dense), and its range of powers is narrow enough to store a full
/// coefficient matrix for each power.
pub fn is_compact<F: Field>(matrix: &dyn Expansion<F>) -> bool {
    is_dense(matrix)
        && powers(matrix).is_none_or(|powers| powers.end().abs_diff(*powers.start()) <= MAX_COMPACT_SPAN)
}

/// The range from the lowest power of s in the matrix to the highest, or `None` for a zero matrix.
pub(crate) fn powers<F: Field>(matrix: &dyn Expansion<F>) -> Option<RangeInclusive<i64>> {
    let ends = matrix
        .column_extents()
        .into_iter()
        .map(|at| (at.order, at.degree))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    ends.map(|(bottom, top)| bottom..=top)
}

/// One way to find ω_μ, the rank of the expanded matrix Ω_μ, for μ = 1, 2, ... in turn.
pub(crate) trait Levels {
    fn rank(&mut self, mu: usize) -> Result<usize, Error>;

    /// The rows in the first block of the left kernel of Ω_μ, where μ is the last level at which there are any.
    fn head_rows(&mut self, mu: usize, progress: &dyn Progress) -> Result<Vec<usize>, Error>;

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
        if stalls == STALLS_BEFORE_RANDOM_RANK
            && let rank @ Some(_) = omega::rank_at_random_point(self.matrix, self.progress)?
        {
            return Ok(rank);
        }
        // On a dense matrix each level reuses the last one's elimination, so more levels cost less than
        // Sylvester ranks would.
        if !self.hints.raises || stalls > MAX_STALLS_FOR_SYLVESTER || is_dense(self.matrix) {
            return Ok(None);
        }
        let span = |count| sylvester_rank(self.matrix, count, self.progress);
        Ok(Some(span(stalls + 1)?.saturating_sub(span(stalls)?)))
    }

    fn valuation(&self) -> Option<i64> {
        self.hints.valuation
    }
}
