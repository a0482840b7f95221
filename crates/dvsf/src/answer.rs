//! An answer, and what it rests on.

use serde::Serialize;

use crate::rounded::Check;
use crate::{Algorithm, Certainty, Certificate};

/// The answer to a question about the numbers exactly as they were given.
///
/// It serialises as one object, with the keys of the value beside `proven`, `error_bound` and `method`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Answer<T> {
    /// The result.
    #[serde(flatten)]
    pub value: T,
    /// How sure it is.
    #[serde(flatten)]
    pub certainty: Certainty,
    /// The algorithm that established it. If a certificate was asked for, that is the one that made the proof.
    #[serde(skip)]
    pub algorithm: Algorithm,
    /// The [name](Algorithm::name) of that algorithm.
    pub method: &'static str,
    /// The proof, if [`Options::certificate`](crate::Options::certificate) asked for one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Certificate>,
}

impl<T> Answer<T> {
    pub(crate) fn new(
        value: T,
        certainty: Certainty,
        algorithm: Algorithm,
        certificate: Option<Certificate>,
    ) -> Self {
        Self { value, certainty, algorithm, method: algorithm.name(), certificate }
    }
}

/// An answer that allows for rounding in the data, beside the one for the numbers exactly as written.
///
/// A matrix that was assembled in floating point has lost its exact cancellations, so that exact arithmetic on it
/// counts states which the model does not have. [`value`](Self::value) is the answer for the model.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Checked<T, W> {
    /// The answer for rounded data if there is one, and otherwise the answer as written.
    pub value: T,
    /// Which of the two it is, and whether it can be trusted.
    pub basis: Basis,
    /// The answer for the numbers exactly as written, with its details and its certainty.
    pub as_written: Answer<W>,
    /// What came of the check for rounding, with its evidence.
    pub rounded: Check<T>,
}

/// What the value of a [`Checked`] answer rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Basis {
    /// The numbers were taken to be exact, so the value is as sure as the answer as written says.
    Exact,
    /// The numbers were taken to be rounded, and a clear gap separates what is zero from what is not. It is no proof.
    Rounded,
    /// The numbers were taken to be rounded, and the value may be wrong. Either there is no clear gap, or the value
    /// rests on [tiny coefficients](crate::rounded::Judged::without_tiny) that may be noise.
    Unclear,
    /// The numbers may be rounded, but the check could not run. The value is the one as written, and may be wrong.
    Unchecked,
}

impl<T: Clone, W> Checked<T, W> {
    /// `written` is the part of `as_written` that the check for rounding answers too.
    pub(crate) fn new(written: T, as_written: Answer<W>, rounded: Check<T>) -> Self {
        let (value, basis) = match &rounded {
            Check::Done(judged) => (
                judged.value.clone(),
                if judged.is_clear && judged.without_tiny.is_none() {
                    Basis::Rounded
                } else {
                    Basis::Unclear
                },
            ),
            Check::NotSought => (written, Basis::Exact),
            _ => (written, Basis::Unchecked),
        };
        Self { value, basis, as_written, rounded }
    }
}

impl<T, W> Checked<T, W> {
    /// Whether the data decides the value: it is exact, or rounded with a clear gap.
    pub fn is_reliable(&self) -> bool {
        matches!(self.basis, Basis::Exact | Basis::Rounded)
    }
}
