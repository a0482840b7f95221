//! Small random problems, and their answers by enumeration.

use assignment::{Algorithm, Costs, Objective, Pattern, Weight};
use num_rational::BigRational;
use num_traits::Zero;
use proptest::collection::vec;
use proptest::prelude::*;

pub(crate) const ALGORITHMS: [Algorithm; 3] =
    [Algorithm::Auto, Algorithm::ShortestPaths, Algorithm::CostScaling];
pub(crate) const OBJECTIVES: [Objective; 2] = [Objective::Minimize, Objective::Maximize];

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) edges: Vec<(usize, usize)>,
}

/// A graph of any shape with a weight for each edge. The edges may be parallel, and come in no order.
///
/// Each side has at most `most` vertices, and a row has on average at most `degree` edges.
pub(crate) fn weighted_graphs<S: Strategy + Clone>(
    most: usize,
    degree: usize,
    weight: S,
) -> impl Strategy<Value = (Graph, Vec<S::Value>)> {
    (0..=most, proptest::option::of(0..=most)).prop_flat_map(move |(rows, columns)| {
        let columns = columns.unwrap_or(rows);
        let edge = ((0..rows.max(1), 0..columns.max(1)), weight.clone());
        vec(edge, 0..=rows * columns.min(degree)).prop_map(move |edges| {
            let (edges, weights) = edges.into_iter().unzip();
            (Graph { rows, columns, edges }, weights)
        })
    })
}

pub(crate) fn graphs(most: usize, degree: usize) -> impl Strategy<Value = Graph> {
    weighted_graphs(most, degree, Just(())).prop_map(|(graph, _)| graph)
}

impl Graph {
    pub(crate) fn pattern(&self) -> Pattern {
        Pattern::new(self.rows, self.columns, self.edges.iter().copied())
    }

    /// The problem on the first edges, as many as there are `weights`.
    pub(crate) fn costs<W: Weight>(&self, weights: &[W]) -> Costs<W> {
        let edges = self.edges.iter().zip(weights).map(|(&(row, column), w)| (row, column, w.clone()));
        Costs::from_edges(self.rows, self.columns, edges)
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
