//! Why a command gave no answer.

use dvsf_linalg::memory::TooLarge;
use dvsf_linalg::{Cancelled, SparseError};

/// Why a command gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem or the question is refused, with the cause, and with its place and hint where it has them.
    #[error(transparent)]
    Refused(#[from] dvsf_text::Error),
    /// The job would not fit in memory.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// The caller's progress callback asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl Error {
    /// A refusal that has no one place.
    pub(crate) fn refused(cause: impl Into<String>, hint: impl Into<String>) -> Self {
        dvsf_text::Error::new(cause).with_hint(hint).into()
    }
}

impl From<dvsf_series::Error> for Error {
    fn from(error: dvsf_series::Error) -> Self {
        match error {
            dvsf_series::Error::Cancelled(cancelled) => cancelled.into(),
            dvsf_series::Error::TooLarge(too_large) => too_large.into(),
            other => dvsf_text::Error::new(other.to_string()).into(),
        }
    }
}

impl From<SparseError> for Error {
    fn from(error: SparseError) -> Self {
        dvsf_series::Error::from(error).into()
    }
}
