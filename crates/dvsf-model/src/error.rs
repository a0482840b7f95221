//! Why a question has no answer.

use dvsf_linalg::memory::TooLarge;
use dvsf_linalg::{Cancelled, SparseError};
use serde::Serialize;

use crate::{Refusal, Setting};

/// Why a question has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input or the question is refused, with the cause, and with a place and a hint where it has them.
    #[error("{}", .0.message())]
    Refused(Refusal),
    /// The job would not fit in memory.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// The caller's progress callback asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// The kinds of [`Error`] that a program may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text or the data is malformed, or means nothing.
    InvalidInput,
    /// A [`Setting`] is missing, is out of range, or contradicts another.
    InvalidSetting,
    /// The input is sound, but this question or method does not apply to it, as a determinant needs a square.
    NotApplicable,
    /// The input passes a stated limit of size or of work.
    Limit,
    /// A proof was asked for, and none could be found. An answer with a chance of error may still be had.
    NoProof,
    /// The job would pass the memory limit.
    Memory,
    /// The caller's progress callback asked to stop.
    Cancelled,
}

impl Error {
    /// The kind of error.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Refused(refusal) => refusal.kind(),
            Self::TooLarge(_) => ErrorKind::Memory,
            Self::Cancelled(_) => ErrorKind::Cancelled,
        }
    }
}

impl ErrorKind {
    /// A refusal of this kind, with no place.
    pub fn because(self, cause: impl Into<String>) -> Refusal {
        Refusal::new(cause).of_kind(self)
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<dvsf_series::Error> for Error {
    fn from(error: dvsf_series::Error) -> Self {
        match error {
            dvsf_series::Error::Cancelled(cancelled) => cancelled.into(),
            dvsf_series::Error::TooLarge(too_large) => too_large.into(),
            dvsf_series::Error::NoBound => ErrorKind::InvalidSetting.because(error.to_string()).into(),
            other => ErrorKind::Limit.because(other.to_string()).into(),
        }
    }
}

impl From<SparseError> for Error {
    fn from(error: SparseError) -> Self {
        dvsf_series::Error::from(error).into()
    }
}

impl From<nc_rank::Error> for Error {
    fn from(error: nc_rank::Error) -> Self {
        let use_blow_ups = |kind: ErrorKind| {
            kind.because(error.to_string())
                .with_hint("use blow-ups, which always decide")
                .changing(Setting::Method)
        };
        match error {
            nc_rank::Error::Cancelled(cancelled) => cancelled.into(),
            nc_rank::Error::TooLarge(too_large) => too_large.into(),
            nc_rank::Error::NotRational | nc_rank::Error::NoDivisionAlgebra => {
                use_blow_ups(ErrorKind::NotApplicable).into()
            }
            nc_rank::Error::Undecided { .. } => use_blow_ups(ErrorKind::NoProof).into(),
            nc_rank::Error::TooManyFactors { .. } => ErrorKind::Limit.because(error.to_string()).into(),
            _ => Refusal::new(error.to_string()).into(),
        }
    }
}
