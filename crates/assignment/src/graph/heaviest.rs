//! The matching of greatest weight among all sizes.

use std::fmt;

use num_traits::Zero;

use super::{Bipartite, Input, Pairs};
use crate::number::{Number, nearest_double};
use crate::{Assignment, Costs, Error, Objective, Options, Potentials, Weight};

/// A matching whose total weight no other exceeds, of any size.
#[derive(Clone)]
pub struct HeaviestMatching<G: Input, W: Weight> {
    /// The matching.
    pub matching: Pairs<G>,
    /// The sum of its edges' weights.
    pub total: W::Total,
    potentials: Potentials<W::Exact>,
}

impl<G: Input> Bipartite<G> {
    /// As [`heaviest_matching`](super::heaviest_matching), for these sides.
    ///
    /// # Errors
    /// As for [`Costs::solve`].
    pub fn heaviest_matching<W: Weight>(
        &self,
        mut weight: impl FnMut(G::EdgeRef) -> W,
    ) -> Result<HeaviestMatching<G, W>, Error<G::EdgeId>> {
        // Each row gets a spare column of its own, at weight 0, which it takes to stay unmatched.
        let (rows, columns) = (self.rows().len(), self.columns().len());
        let edges = self.edges().map(|(pair, edge)| (pair.row, pair.column, weight(edge)));
        let spares = (0..rows).map(|row| (row, columns + row, W::weightless()));
        let costs = Costs::from_edges(rows, columns + rows, edges.chain(spares));
        let Assignment { matching: padded, edges, total, mut potentials, .. } =
            costs.solve_naming(&Options::new(Objective::Maximize), |_, index| self.edge_id(index))?;

        // Shift the potentials so that the free columns have 0, and add each spare column's to its row's.
        let free = (0..columns + rows).filter(|&column| padded.row_of(column).is_none());
        let level = free.map(|column| &potentials.columns[column]).max().or(potentials.columns.iter().min());
        let level = level.cloned().unwrap_or_else(Zero::zero);
        potentials.columns.iter_mut().for_each(|v| *v = v.minus(&level).max(Zero::zero()));
        for (u, spare) in potentials.rows.iter_mut().zip(potentials.columns.drain(columns..)) {
            *u += &(spare + &level);
        }

        let mut numbered = crate::Matching::empty(rows, columns);
        for pair in padded.pairs().filter(|pair| pair.column < columns) {
            numbered.join(pair.row as u32, pair.column as u32);
        }
        let matching = Pairs::new(self, numbered, |row, index| edges[row] == index);
        Ok(HeaviestMatching { matching, total, potentials })
    }
}

impl<G: Input, W: Weight> HeaviestMatching<G, W> {
    /// A node's value in the dual solution, which is the proof. The values are at least 0, those of an edge's ends add
    /// up to at least its weight, and all of them add up to the total.
    ///
    /// # Panics
    /// If the node is not in the graph.
    pub fn potential(&self, node: G::NodeId) -> &W::Exact {
        self.matching.sides().value_of(node, &self.potentials)
    }

    /// [`Self::potential`] as the nearest double.
    ///
    /// # Panics
    /// If the node is not in the graph.
    pub fn potential_f64(&self, node: G::NodeId) -> f64 {
        nearest_double(self.potential(node))
    }
}

impl<G: Input<NodeId: fmt::Debug, EdgeId: fmt::Debug>, W: Weight> fmt::Debug for HeaviestMatching<G, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HeaviestMatching")
            .field("matching", &self.matching)
            .field("total", &self.total)
            .finish_non_exhaustive()
    }
}
