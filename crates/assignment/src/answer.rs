//! An optimal matching with its dual solution.

use crate::matching::Matching;
use crate::number::{Number, nearest_double};
use crate::options::{Algorithm, Objective};
use crate::weight::Weight;

/// A number u for each row and v for each column: the dual solution.
///
/// In a minimisation u + v ≤ w on every edge of weight w, with equality on the matching, and no matched
/// vertex has a greater potential than an unmatched one of its side. In a maximisation both inequalities are
/// reversed. Either way, no other matching of the same size is better.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Potentials<P> {
    /// u, for each row.
    pub rows: Vec<P>,
    /// v, for each column.
    pub columns: Vec<P>,
}

impl<P: Number> Potentials<P> {
    /// Each potential as the nearest double. After rounding, the inequalities hold only approximately.
    pub fn to_f64(&self) -> Potentials<f64> {
        let rounded = |side: &[P]| side.iter().map(nearest_double).collect();
        Potentials { rows: rounded(&self.rows), columns: rounded(&self.columns) }
    }
}

/// The best among the largest matchings of a [`Costs`](crate::Costs).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assignment<W: Weight> {
    /// What was optimised.
    pub objective: Objective,
    /// The matching. No matching has more pairs.
    pub matching: Matching,
    /// For each of the [pairs](Matching::pairs), which edge joins it: its index in the order given.
    pub edges: Vec<usize>,
    /// The sum of those edges' weights.
    pub total: W::Total,
    /// The proof that no matching of this size has a better total.
    pub potentials: Potentials<W::Exact>,
    /// The algorithm that found it; never [`Algorithm::Auto`].
    pub algorithm: Algorithm,
}
