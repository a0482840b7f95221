//! What to optimise, and how.

use std::fmt;

use crate::answer::Potentials;
use crate::weight::Weight;

/// Which of the largest matchings is the best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Objective {
    /// The one of least total weight.
    #[default]
    Minimize,
    /// The one of greatest total weight.
    Maximize,
}

/// How to find the best matching. All give the same total.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Starts with shortest paths. If they do not finish soon, the two algorithms take turns until one does.
    /// On a large table they first try a shortlist of each row's best edges. A table of floats is solved in floating
    /// point, and exact arithmetic is kept for its near ties.
    #[default]
    Auto,
    /// Shortest augmenting paths (Jonker and Volgenant), with Hopcroft–Karp phases where weights tie.
    /// O(n m log n) time for n vertices and m edges, and O(n³) on a table.
    ShortestPaths,
    /// Cost scaling, by Bertsekas's auction. O(n m log(n C)) time for integer weights up to C.
    CostScaling,
}

/// The settings of [`Costs::solve`](crate::Costs::solve).
pub struct Options<'a, W: Weight> {
    pub(crate) objective: Objective,
    pub(crate) algorithm: Algorithm,
    pub(crate) start: Option<&'a Potentials<W::Exact>>,
    pub(crate) cancelled: &'a dyn Fn() -> bool,
}

impl<'a, W: Weight> Options<'a, W> {
    /// Optimises `objective` from scratch, with [`Algorithm::Auto`].
    pub fn new(objective: Objective) -> Self {
        Self { objective, algorithm: Algorithm::Auto, start: None, cancelled: &|| false }
    }

    /// Uses this algorithm.
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Starts the shortest paths from the potentials of an earlier problem of the same shape.
    ///
    /// They need not be feasible any more. Good ones save time, and bad ones never change the total.
    #[must_use]
    pub fn warm_start(self, potentials: &'a Potentials<W::Exact>) -> Self {
        Self { start: Some(potentials), ..self }
    }

    /// Asks `cancelled` every few passes over the edges, and stops with an error once it says `true`.
    #[must_use]
    pub fn cancel_when(self, cancelled: &'a dyn Fn() -> bool) -> Self {
        Self { cancelled, ..self }
    }

    /// Whether a dense table may be solved in floating point first.
    pub(crate) fn allows_floating_point(&self) -> bool {
        self.algorithm == Algorithm::Auto
    }
}

impl<W: Weight> fmt::Debug for Options<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("objective", &self.objective)
            .field("algorithm", &self.algorithm)
            .field("warm_start", &self.start)
            .finish_non_exhaustive()
    }
}
