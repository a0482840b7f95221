//! The solvers' answers in a graph's own ids.

use std::fmt;
use std::ops::Deref;

use super::{Bipartite, Input, MatchedEdge, Pairs};
use crate::number::nearest_double;
use crate::{
    Block, DulmageMendelsohn, Error, HallViolator, Objective, Options, Pattern, Potentials, Proof, Side,
    Weight,
};

/// A largest matching of a graph, with the proofs that it cannot grow. It has the methods of [`Pairs`].
#[derive(Clone)]
pub struct Matching<G: Input> {
    pairs: Pairs<G>,
    cover: Vec<G::NodeId>,
    violator: Option<HallViolator<G::NodeId>>,
}

/// The best among the largest matchings of a graph.
#[derive(Clone)]
pub struct WeightedMatching<G: Input, W: Weight> {
    /// The matching.
    pub matching: Matching<G>,
    /// The sum of its edges' weights.
    pub total: W::Total,
    proof: Proof<W::Exact>,
}

/// A [`DulmageMendelsohn`] decomposition in node ids.
#[derive(Clone, Debug)]
pub struct Decomposition<N> {
    numbered: DulmageMendelsohn,
    rows: Vec<N>,
    columns: Vec<N>,
}

impl<G: Input> Bipartite<G> {
    /// As [`maximum_matching`](super::maximum_matching), for these sides.
    pub fn maximum_matching(&self) -> Matching<G> {
        let pattern = self.pattern();
        let numbered = pattern.maximum_matching();
        self.with_ids(&pattern, numbered, |_, _| true)
    }

    /// As [`dulmage_mendelsohn`](super::dulmage_mendelsohn), for these sides.
    pub fn dulmage_mendelsohn(&self) -> Decomposition<G::NodeId> {
        let numbered = self.pattern().dulmage_mendelsohn();
        let rows = self.nodes(Side::Rows, numbered.rows());
        Decomposition { rows, columns: self.nodes(Side::Columns, numbered.columns()), numbered }
    }

    /// As [`minimum_weight_matching`](super::minimum_weight_matching), for these sides.
    ///
    /// # Errors
    /// As for [`Costs::solve`](crate::Costs::solve).
    pub fn minimum_weight_matching<W: Weight>(
        &self,
        weight: impl FnMut(G::EdgeRef) -> W,
    ) -> Result<WeightedMatching<G, W>, Error<G::EdgeId>> {
        self.solve(weight, &Options::new(Objective::Minimize))
    }

    /// As [`maximum_weight_matching`](super::maximum_weight_matching), for these sides. Size comes first.
    ///
    /// # Errors
    /// As for [`Costs::solve`](crate::Costs::solve).
    pub fn maximum_weight_matching<W: Weight>(
        &self,
        weight: impl FnMut(G::EdgeRef) -> W,
    ) -> Result<WeightedMatching<G, W>, Error<G::EdgeId>> {
        self.solve(weight, &Options::new(Objective::Maximize))
    }

    /// The best among the largest matchings. `weight` is called once for each edge.
    ///
    /// # Errors
    /// As for [`Costs::solve`](crate::Costs::solve).
    ///
    /// # Panics
    /// If the potentials of a warm start have other numbers of rows and columns.
    pub fn solve<W: Weight>(
        &self,
        weight: impl FnMut(G::EdgeRef) -> W,
        options: &Options<'_, W>,
    ) -> Result<WeightedMatching<G, W>, Error<G::EdgeId>> {
        let costs = self.costs(weight);
        let answer = costs.solve_naming(options, |_, index| self.edge_id(index))?;
        let mut chosen = vec![None; self.rows().len()];
        answer.matching.pairs().zip(&answer.edges).for_each(|(pair, &index)| chosen[pair.row] = Some(index));
        let proof = costs.proof(&answer);
        let matching =
            self.with_ids(costs.pattern(), answer.matching, |row, index| chosen[row] == Some(index));
        Ok(WeightedMatching { matching, total: answer.total, proof })
    }

    /// A largest matching and its proofs in the graph's ids. `eligible` is as in [`Pairs::new`].
    fn with_ids(
        &self,
        pattern: &Pattern,
        numbered: crate::Matching,
        eligible: impl Fn(usize, usize) -> bool,
    ) -> Matching<G> {
        let cover = pattern.vertex_cover(&numbered);
        let cover = [self.nodes(Side::Rows, &cover.rows), self.nodes(Side::Columns, &cover.columns)].concat();
        let violator = pattern.hall_violator(&numbered).map(|HallViolator { side, members, neighbours }| {
            let other = if side == Side::Rows { Side::Columns } else { Side::Rows };
            HallViolator {
                side,
                members: self.nodes(side, &members),
                neighbours: self.nodes(other, &neighbours),
            }
        });
        Matching { pairs: Pairs::new(self, numbered, eligible), cover, violator }
    }
}

impl<G: Input> Matching<G> {
    /// The matched edges, in the order of their rows.
    pub fn edges(&self) -> &[MatchedEdge<G::NodeId, G::EdgeId>] {
        self.pairs.edges()
    }

    /// As [`Pairs::mate`].
    pub fn mate(&self, node: G::NodeId) -> Option<G::NodeId> {
        self.pairs.mate(node)
    }

    /// Whether every node of the smaller side is matched.
    ///
    /// In a graph of several components, that depends on the sides. Name them with [`Bipartite::with_rows`] or
    /// [`Bipartite::from_direction`].
    pub fn is_complete(&self) -> bool {
        self.violator.is_none()
    }

    /// Whether every node is matched.
    pub fn is_perfect(&self) -> bool {
        self.pairs.is_perfect()
    }

    /// One end of each matched edge, chosen so that they touch every edge of the graph (König's theorem).
    pub fn vertex_cover(&self) -> &[G::NodeId] {
        &self.cover
    }

    /// Why the matching is not complete, as in [`Pattern::hall_violator`].
    pub fn hall_violator(&self) -> Option<&HallViolator<G::NodeId>> {
        self.violator.as_ref()
    }

    /// The sides between which it was found.
    pub fn sides(&self) -> &Bipartite<G> {
        self.pairs.sides()
    }
}

impl<G: Input> Deref for Matching<G> {
    type Target = Pairs<G>;

    fn deref(&self) -> &Pairs<G> {
        &self.pairs
    }
}

impl<G: Input, W: Weight> WeightedMatching<G, W> {
    /// A node's value in the dual solution.
    ///
    /// # Panics
    /// If the node is not in the graph.
    pub fn potential(&self, node: G::NodeId) -> &W::Exact {
        self.matching.sides().value_of(node, self.potentials())
    }

    /// [`Self::potential`] as the nearest double.
    ///
    /// # Panics
    /// If the node is not in the graph.
    pub fn potential_f64(&self, node: G::NodeId) -> f64 {
        nearest_double(self.potential(node))
    }

    /// The dual solution by row and column numbers, as [`Options::warm_start`] takes it.
    pub fn potentials(&self) -> &Potentials<W::Exact> {
        &self.proof.potentials
    }

    /// The proof of optimality, which [`Costs::check`](crate::Costs::check) checks against
    /// [`Bipartite::costs`].
    pub fn proof(&self) -> &Proof<W::Exact> {
        &self.proof
    }
}

impl<N> Decomposition<N> {
    /// The columns that some maximum matching leaves out, and the fewer rows adjacent to them.
    pub fn underdetermined(&self) -> Block<'_, N> {
        self.numbered.underdetermined_span().of(&self.rows, &self.columns)
    }

    /// The part that every maximum matching matches perfectly: all [blocks](Self::blocks) together.
    pub fn square(&self) -> Block<'_, N> {
        self.numbered.square_span().of(&self.rows, &self.columns)
    }

    /// The rows that some maximum matching leaves out, and the fewer columns adjacent to them.
    pub fn overdetermined(&self) -> Block<'_, N> {
        self.numbered.overdetermined_span().of(&self.rows, &self.columns)
    }

    /// The irreducible blocks of the square part. A row has no edge to an earlier block.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = Block<'_, N>> + DoubleEndedIterator {
        (0..self.numbered.blocks().len()).map(|i| self.numbered.block_span(i).of(&self.rows, &self.columns))
    }
}

impl<G: Input<NodeId: fmt::Debug, EdgeId: fmt::Debug>> fmt::Debug for Matching<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matching").field("edges", &self.edges()).finish_non_exhaustive()
    }
}

impl<G: Input<NodeId: fmt::Debug, EdgeId: fmt::Debug>, W: Weight> fmt::Debug for WeightedMatching<G, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WeightedMatching")
            .field("matching", &self.matching)
            .field("total", &self.total)
            .finish_non_exhaustive()
    }
}
