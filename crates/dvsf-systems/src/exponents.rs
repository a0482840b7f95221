//! The Smith–McMillan exponents, by the method that suits the matrix.

use dvsf_field::{Commuting, Field};
use dvsf_linalg::Progress;
use dvsf_series::{Error, Expansion, Exponents, SearchBound, SkewMatrix};
use expand::Hints;
use relax::Reduction;

use crate::SignatureMatrix;

/// Sparse expansion starts afresh at each level, so past this many it costs more than row operations.
const SHALLOW: i64 = 6;

/// The exponents of a matrix of skew polynomials, of any shape. The expansion must allow positive powers.
pub fn exponents<F: Field>(matrix: &dyn Expansion<F>, progress: &dyn Progress) -> Result<Exponents, Error> {
    // The last exponent of a long chain lies many levels down, and follows from the determinant.
    let is_chain_like = matrix.row_count() == matrix.column_count() && !expand::is_dense(matrix);
    let valuation =
        if is_chain_like { SignatureMatrix::new(matrix).attained(matrix, progress)? } else { None };
    with_hint(matrix, valuation, progress)
}

/// As [`exponents`], for a matrix that may be known to be nonsingular with this `valuation`.
pub(crate) fn with_hint<F: Field>(
    matrix: &dyn Expansion<F>,
    valuation: Option<i64>,
    progress: &dyn Progress,
) -> Result<Exponents, Error> {
    let mut hints = Hints::default();
    (hints.raises, hints.valuation) = (true, valuation);
    let search_bound = SearchBound::of(matrix, None)?;
    if !suits_rows(matrix) {
        return expand::search(matrix, search_bound, hints, progress);
    }
    if !expand::is_dense(matrix) {
        let shallow = SearchBound::of(matrix, Some(search_bound.lowest() + SHALLOW))?;
        let found = expand::search(matrix, shallow, hints, progress)?;
        if found.rank().is_some() {
            return Ok(found);
        }
    }
    let rank = if valuation.is_some() { matrix.row_count() } else { commuting_rank(matrix, progress)? };
    let found =
        Reduction::new(&Commuting(matrix.field().clone()), written_out(matrix), progress).exponents(rank)?;
    // Only an unlucky image has a lower rank than its true matrix's valuation implies.
    found.map_or_else(|| with_hint(matrix, None, progress), Ok)
}

/// The rank of a matrix in a commuting operator.
pub(crate) fn commuting_rank<F: Field>(
    matrix: &dyn Expansion<F>,
    progress: &dyn Progress,
) -> Result<usize, Error> {
    match expand::rank_at_random_point(matrix, progress)? {
        Some(rank) => Ok(rank),
        None => {
            Reduction::new(&Commuting(matrix.field().clone()), written_out(matrix), progress).reduce_rows()
        }
    }
}

/// Whether operations on rows of terms will beat expansion. They need a commuting operator, since the
/// coefficients of any other have lost their variable.
pub(crate) fn suits_rows<F: Field>(matrix: &dyn Expansion<F>) -> bool {
    matrix.nature().commutes && !expand::is_compact(matrix)
}

/// Every term of a matrix in a commuting operator.
pub(crate) fn written_out<F: Field>(matrix: &dyn Expansion<F>) -> SkewMatrix<F::Elem> {
    let rows = (0..matrix.row_count()).map(|row| matrix.row(row, 0, usize::MAX));
    SkewMatrix::new(matrix.column_count(), rows.collect())
}
