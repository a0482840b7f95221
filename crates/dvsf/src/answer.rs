//! An answer, and how sure it is.

use crate::Certificate;

/// How sure an answer is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Certainty {
    /// It is right, whatever the random draws were.
    Proven,
    /// It rests on random draws.
    Probable {
        /// An upper bound on the chance that they gave a wrong answer.
        error_bound: f64,
    },
}

impl Certainty {
    /// Proven if `error_bound` is 0. A bound that is only too small for a double must be rounded up first.
    pub(crate) fn within(error_bound: f64) -> Self {
        if error_bound == 0.0 { Self::Proven } else { Self::Probable { error_bound } }
    }

    /// How sure two answers are together.
    pub(crate) fn and(self, other: Self) -> Self {
        Self::within(self.error_bound() + other.error_bound())
    }

    /// Whether the answer is proven.
    pub fn is_proven(self) -> bool {
        self == Self::Proven
    }

    /// An upper bound on the chance that the answer is wrong: 0 if it is proven.
    pub fn error_bound(self) -> f64 {
        if let Self::Probable { error_bound } = self { error_bound } else { 0.0 }
    }
}

/// What a command found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer<T> {
    /// The result.
    pub value: T,
    /// How sure it is.
    pub certainty: Certainty,
    /// The name of the algorithm that found it.
    pub method: &'static str,
    /// The proof, if [`Options::certificate`](crate::Options::certificate) asked for one.
    pub certificate: Option<Certificate>,
}
