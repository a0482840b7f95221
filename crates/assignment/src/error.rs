//! Why a weighted problem has no answer.

use crate::pattern::Pair;

/// Why [`Costs::solve`](crate::Costs::solve) gave no answer. `E` names an edge.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error<E = Pair> {
    /// This edge's weight is NaN.
    #[error("the weight of {0:?} is NaN")]
    NotANumber(E),
    /// This edge's weight is -∞ in a minimisation or +∞ in a maximisation.
    #[error("the weight of {0:?} is infinite in the direction that is optimised")]
    Unbounded(E),
    /// The total or a potential does not fit its type.
    #[error("the total weight or a potential does not fit its type")]
    Overflow,
    /// The callback given to [`Options::cancel_when`](crate::Options::cancel_when) returned `true`.
    #[error("cancelled")]
    Cancelled,
}
