//! Why no rank was returned.

use dvsf_linalg::Cancelled;
use dvsf_linalg::memory::TooLarge;

/// Why no rank was returned.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The caller's progress callback asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// A blow-up or another array would pass the memory limit.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// Operator scaling was asked for over a field other than Q.
    #[error("operator scaling works in floating point, so it needs the field Q")]
    NotRational,
    /// Operator scaling proved two bounds that do not meet.
    #[error(
        "doubles cannot decide: operator scaling proves only that the nc-rank is from {lower} to {upper}"
    )]
    Undecided {
        /// The proven lower bound.
        lower: usize,
        /// The proven upper bound.
        upper: usize,
    },
    /// The deterministic method was asked for over an infinite field other than Q.
    #[error("the deterministic method needs Q or a finite field")]
    NoDivisionAlgebra,
    /// An expression divides by something that is zero in the free skew field.
    #[error("the entry in row {}, column {} inverts an expression that is zero", .row + 1, .column + 1)]
    InverseOfZero {
        /// The row of the entry, from 0.
        row: usize,
        /// The column of the entry, from 0.
        column: usize,
        /// Which of the [denominators](crate::Linearised::denominators) is zero.
        denominator: usize,
    },
    /// Linearising the entries would add more rows than the limit.
    #[error("linearising the entries would add more than the limit of {limit} rows")]
    TooManyFactors {
        /// The most rows that may be added.
        limit: usize,
    },
}

impl From<dvsf_linalg::SparseError> for Error {
    fn from(error: dvsf_linalg::SparseError) -> Self {
        match error {
            dvsf_linalg::SparseError::Cancelled(cancelled) => cancelled.into(),
            dvsf_linalg::SparseError::TooLarge(too_large) => too_large.into(),
        }
    }
}
