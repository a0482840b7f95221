//! The Smith–McMillan exponents, by the method that suits the matrix.

use dvsf_field::{Commuting, Field};
use dvsf_linalg::Progress;
use dvsf_series::{Error, Expansion, Exponents, SearchBound, SkewMatrix};
use expand::Hints;

use super::{Found, Method, SignatureMatrix, choice};
use crate::Reduction;

/// The exponents of a matrix of skew polynomials, of any shape.
pub fn exponents<F: Field>(
    matrix: &dyn Expansion<F>,
    progress: &dyn Progress,
) -> Result<Found<Exponents>, Error> {
    let valuation = if !choice::needs_valuation_first(matrix) {
        None
    } else if matrix.nature().commutes {
        // Row operations factor matrices of the size of A, where the level that they save has twice that or more.
        SignatureMatrix::new(matrix).valuation(matrix, progress)?.finite()
    } else {
        SignatureMatrix::new(matrix).attained(matrix, progress)?
    };
    with_valuation(matrix, valuation, progress)
}

/// As [`exponents`], for a matrix that may be known to be nonsingular with this `valuation`.
pub fn with_valuation<F: Field>(
    matrix: &dyn Expansion<F>,
    valuation: Option<i64>,
    progress: &dyn Progress,
) -> Result<Found<Exponents>, Error> {
    let mut hints = Hints::default();
    hints.raises = true;
    hints.valuation = valuation;
    let search_bound = SearchBound::of(matrix, None)?;
    if Method::suiting(matrix) == Method::Expansion {
        return Ok(Method::Expansion.found(expand::search(matrix, search_bound, hints, progress)?));
    }
    if let Some(levels) = choice::levels_to_try(matrix) {
        let shallow = SearchBound::of(matrix, Some(search_bound.lowest() + levels))?;
        let found = expand::search(matrix, shallow, hints, progress)?;
        if found.rank().is_some() {
            return Ok(Method::Expansion.found(found));
        }
    }
    let rank = if valuation.is_some() { matrix.row_count() } else { commuting_rank(matrix, progress)? };
    match Reduction::new(&Commuting(matrix.field().clone()), written_out(matrix), progress).exponents(rank)? {
        Some(exponents) => Ok(Method::Relaxation.found(exponents)),
        // Only an unlucky image has a lower rank than the valuation of its true matrix implies.
        None => with_valuation(matrix, None, progress),
    }
}

/// The rank of a matrix in a commuting operator.
pub fn commuting_rank<F: Field>(matrix: &dyn Expansion<F>, progress: &dyn Progress) -> Result<usize, Error> {
    match expand::rank_at_random_point(matrix, progress)? {
        Some(rank) => Ok(rank),
        None => {
            Reduction::new(&Commuting(matrix.field().clone()), written_out(matrix), progress).reduce_rows()
        }
    }
}

/// Whether a square matrix is singular with a random value for s. False if the expansion is not randomised.
pub fn is_singular_at_random_point<F: Field>(
    matrix: &dyn Expansion<F>,
    progress: &dyn Progress,
) -> Result<bool, Error> {
    Ok(expand::rank_at_random_point(matrix, progress)?.is_some_and(|rank| rank < matrix.row_count()))
}

/// Every term of a matrix in a commuting operator.
pub fn written_out<F: Field>(matrix: &dyn Expansion<F>) -> SkewMatrix<F::Elem> {
    let rows = (0..matrix.row_count()).map(|row| matrix.row(row, 0, usize::MAX));
    SkewMatrix::new(matrix.column_count(), rows.collect())
}
