//! Why a valuation could not be computed.

use dvsf_linalg::Cancelled;
use dvsf_linalg::memory::TooLarge;

/// Why an algorithm gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The caller's progress callback asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// The job would not fit in memory.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// No bound on the valuation of a determinant is known for this ring, and the caller gave none.
    #[error("no bound on the valuation is known in this ring, so one must be given")]
    NoBound,
    /// Leading terms cancel through so many powers that the expansion reached its limit of work. Each level
    /// of the expansion examines one more power.
    #[error(
        "the expansion is still open after {levels} levels, which is the limit for a matrix of this size"
    )]
    TooDeep {
        /// The levels that were finished.
        levels: usize,
    },
}

impl From<dvsf_linalg::SparseError> for Error {
    fn from(error: dvsf_linalg::SparseError) -> Self {
        match error {
            dvsf_linalg::SparseError::TooLarge(error) => error.into(),
            dvsf_linalg::SparseError::Cancelled(cancelled) => cancelled.into(),
        }
    }
}
