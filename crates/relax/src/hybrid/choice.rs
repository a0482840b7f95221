//! The choice between relaxation and expansion. `expand` has its own thresholds, for dense and sparse elimination.

use dvsf_field::Field;
use dvsf_series::Expansion;

/// Sparse expansion starts afresh at each level, so past this many levels it costs more than row operations.
const SHALLOW_LEVELS: i64 = 6;

/// One of the two algorithms. Where both took part in a result, the greater one is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Method {
    /// Combinatorial relaxation: a matching, and row operations wherever leading terms cancel.
    Relaxation,
    /// Matrix expansion: the ranks of block matrices of coefficients.
    Expansion,
}

/// A result, and the algorithm that found it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found<T> {
    /// The result.
    pub value: T,
    /// The algorithm.
    pub method: Method,
}

impl Method {
    /// The faster algorithm for a matrix whose leading terms cancel.
    ///
    /// Row operations keep a sparse matrix sparse, and skip long runs of absent powers. They need an operator that
    /// commutes, since in the image of any other the coefficients have lost their variable.
    pub fn suiting<F: Field>(matrix: &dyn Expansion<F>) -> Self {
        if matrix.nature().commutes && !suits_dense_storage(matrix) {
            Self::Relaxation
        } else {
            Self::Expansion
        }
    }

    /// A result of this algorithm.
    pub fn found<T>(self, value: T) -> Found<T> {
        Found { value, method: self }
    }
}

impl<T> Found<T> {
    /// Another value that the same work gave.
    pub fn map<U>(self, f: impl FnOnce(T) -> U) -> Found<U> {
        self.method.found(f(self.value))
    }
}

/// For the exponents of a matrix that suits row operations: how many levels of expansion to try before them.
pub(super) fn levels_to_try<F: Field>(matrix: &dyn Expansion<F>) -> Option<i64> {
    (!expand::is_dense(matrix)).then_some(SHALLOW_LEVELS)
}

/// Whether to seek ζ by a matching before the exponents. The last exponent of a long sparse chain lies many levels
/// down, and follows from ζ and the others.
pub(super) fn needs_valuation_first<F: Field>(matrix: &dyn Expansion<F>) -> bool {
    matrix.row_count() == matrix.column_count() && !expand::is_dense(matrix)
}

/// Whether a matrix has so few zeros and so few absent powers that it is best stored with a place for every
/// coefficient. It then has no diagonal blocks worth finding, and its relaxation runs on dense series.
pub fn suits_dense_storage<F: Field>(matrix: &dyn Expansion<F>) -> bool {
    expand::is_compact(matrix)
}

/// The faster algorithm for the rank and the degree of a system that is singular, or is not square.
pub fn for_irregular_system<F: Field>(matrix: &dyn Expansion<F>) -> Method {
    // With spare rows, expansion starts afresh for each degree that a relation among them may have.
    let has_spare_rows = matrix.row_count() > matrix.column_count();
    if has_spare_rows && matrix.nature().commutes { Method::Relaxation } else { Method::suiting(matrix) }
}
