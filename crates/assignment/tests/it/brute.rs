//! Small random problems, and their answers by enumeration.

use assignment::{Algorithm, Objective};
use num_rational::BigRational;
use num_traits::Zero;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

pub(crate) const ALGORITHMS: [Algorithm; 3] =
    [Algorithm::Auto, Algorithm::ShortestPaths, Algorithm::CostScaling];
pub(crate) const OBJECTIVES: [Objective; 2] = [Objective::Minimize, Objective::Maximize];

pub(crate) fn seeds(count: u64) -> impl Iterator<Item = StdRng> {
    (0..count).map(StdRng::seed_from_u64)
}

#[derive(Debug)]
pub(crate) struct Graph {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) edges: Vec<(usize, usize)>,
}

impl Graph {
    /// Of any shape and density, with parallel edges, in no order.
    pub(crate) fn random(rng: &mut StdRng, most: usize) -> Self {
        let rows = rng.random_range(0..=most);
        let columns = if rng.random() { rows } else { rng.random_range(0..=most) };
        let count = rng.random_range(0..=rows * columns);
        let edges = (0..count).map(|_| (rng.random_range(0..rows), rng.random_range(0..columns))).collect();
        Self { rows, columns, edges }
    }

    /// The largest size of a matching, and the best total at that size.
    pub(crate) fn best(&self, weights: &[BigRational], objective: Objective) -> (usize, BigRational) {
        let sign = |x: BigRational| if objective == Objective::Minimize { -x } else { x };
        let mut by_columns = vec![None; 1 << self.columns];
        by_columns[0] = Some((0, BigRational::zero()));
        for row in 0..self.rows {
            for (used, best) in by_columns.clone().into_iter().enumerate() {
                let Some((size, gain)) = best else { continue };
                for (&(_, column), weight) in self.edges.iter().zip(weights).filter(|(edge, _)| edge.0 == row)
                {
                    if used >> column & 1 == 0 {
                        let slot = &mut by_columns[used | 1 << column];
                        *slot = slot.take().max(Some((size + 1, &gain + sign(weight.clone()))));
                    }
                }
            }
        }
        let (size, gain) = by_columns.into_iter().flatten().max().unwrap();
        (size, sign(gain))
    }

    /// The size of a maximum matching among the edges that `keep` accepts.
    pub(crate) fn matching_number(&self, keep: impl Fn(usize, usize) -> bool) -> usize {
        let edges: Vec<_> = self.edges.iter().copied().filter(|&(row, column)| keep(row, column)).collect();
        let weights = vec![BigRational::zero(); edges.len()];
        Self { edges, ..*self }.best(&weights, Objective::Minimize).0
    }
}
