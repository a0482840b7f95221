//! Why no degree was returned.

use dvsf_linalg::Cancelled;
use dvsf_linalg::memory::TooLarge;

/// Why no degree was returned.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The caller's progress callback asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// An array would pass the memory limit.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// The oracle gave no rank.
    #[error(transparent)]
    Oracle(nc_rank::Error),
    /// Only a square matrix has a determinant.
    #[error("a determinant needs a square matrix, and this one is {rows} × {columns}")]
    NotSquare {
        /// The number of rows.
        rows: usize,
        /// The number of columns.
        columns: usize,
    },
    /// The degree might not fit an `i64`.
    #[error("the size times the largest power of s passes the limit of 2^61")]
    PowerTooLarge,
    /// Expansion takes time that grows with the powers themselves.
    #[error(
        "the weights are out of reach: expansion needs a block for each power of s, the powers span {span} steps, \
         and the limit at this size is {limit}"
    )]
    TooManyPowers {
        /// The range of the powers, divided by the gcd of their differences.
        span: u64,
        /// The largest range that is accepted for a matrix of this size.
        limit: u64,
    },
    /// The plain relaxation was still descending when it had done the most work allowed for large powers.
    #[error(
        "the weights are out of reach: the relaxation is still open after {rounds} rounds, and cost scaling settles \
         only a matrix in which each symbol, and the constant term, has one power of s"
    )]
    TooManyRounds {
        /// The rounds that were finished.
        rounds: u64,
    },
    /// The expansion of a matrix with numbers for its symbols failed.
    #[error(transparent)]
    Expansion(dvsf_series::Error),
}

impl From<nc_rank::Error> for Error {
    fn from(error: nc_rank::Error) -> Self {
        match error {
            nc_rank::Error::Cancelled(cancelled) => cancelled.into(),
            nc_rank::Error::TooLarge(too_large) => too_large.into(),
            other => Self::Oracle(other),
        }
    }
}

impl From<dvsf_series::Error> for Error {
    fn from(error: dvsf_series::Error) -> Self {
        match error {
            dvsf_series::Error::Cancelled(cancelled) => cancelled.into(),
            dvsf_series::Error::TooLarge(too_large) => too_large.into(),
            other => Self::Expansion(other),
        }
    }
}
