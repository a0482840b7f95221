//! A matching of any size in a graph's own ids.

use std::fmt;

use petgraph::visit::EdgeRef;

use super::{Bipartite, Input};
use crate::{Pair, Side};

/// An edge of a matching, with its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MatchedEdge<N, E> {
    /// The end among the rows.
    pub row: N,
    /// The end among the columns.
    pub column: N,
    /// The edge. Of parallel edges it is a best one.
    pub id: E,
}

/// A matching of any size, with the methods of [`petgraph::algo::Matching`].
#[derive(Clone)]
pub struct Pairs<G: Input> {
    sides: Bipartite<G>,
    numbered: crate::Matching,
    edges: Vec<MatchedEdge<G::NodeId, G::EdgeId>>,
}

impl<G: Input> Pairs<G> {
    /// Translates a matching into the graph's ids. Of the parallel edges from a row to its mate, it takes the first
    /// for which `eligible(row, edge index)` holds.
    pub(super) fn new(
        sides: &Bipartite<G>,
        numbered: crate::Matching,
        eligible: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let mut by_row = vec![None; sides.rows().len()];
        for (index, (Pair { row, column }, edge)) in sides.edges().enumerate() {
            if numbered.column_of(row) == Some(column) && eligible(row, index) {
                let column = sides.columns()[column];
                by_row[row].get_or_insert(MatchedEdge { row: sides.rows()[row], column, id: edge.id() });
            }
        }
        Self { sides: sides.clone(), numbered, edges: by_row.into_iter().flatten().collect() }
    }

    /// The node that is matched with `node`. `None` also for a node that was removed or is filtered out.
    ///
    /// Asked about a name that it lacks, a `GraphMap` panics. That is caught here, but its message is still printed.
    /// To avoid that, ask the map's `contains_node` first.
    pub fn mate(&self, node: G::NodeId) -> Option<G::NodeId> {
        let place = self.sides.find(node)?;
        match place.side {
            Side::Rows => self.numbered.column_of(place.index).map(|column| self.sides.columns()[column]),
            Side::Columns => self.numbered.row_of(place.index).map(|row| self.sides.rows()[row]),
        }
    }

    /// The matched edges, in the order of their rows.
    pub fn edges(&self) -> &[MatchedEdge<G::NodeId, G::EdgeId>] {
        &self.edges
    }

    /// The row and the column of each matched edge, as petgraph's `edges` gives them.
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = (G::NodeId, G::NodeId)> {
        self.edges.iter().map(|edge| (edge.row, edge.column))
    }

    /// The matched nodes, pair by pair.
    pub fn nodes(&self) -> impl Iterator<Item = G::NodeId> {
        self.edges.iter().flat_map(|edge| [edge.row, edge.column])
    }

    /// Whether these two nodes are matched with each other, in either order.
    pub fn contains_edge(&self, a: G::NodeId, b: G::NodeId) -> bool {
        self.mate(a) == Some(b)
    }

    /// Whether a node is matched.
    pub fn contains_node(&self, node: G::NodeId) -> bool {
        self.mate(node).is_some()
    }

    /// The number of matched edges.
    pub fn len(&self) -> usize {
        self.edges.len()
    }

    /// Whether no edge is matched.
    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// Whether every node is matched.
    pub fn is_perfect(&self) -> bool {
        self.numbered.is_perfect()
    }

    /// The sides between which it was found.
    pub fn sides(&self) -> &Bipartite<G> {
        &self.sides
    }
}

impl<G: Input<NodeId: fmt::Debug, EdgeId: fmt::Debug>> fmt::Debug for Pairs<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pairs").field("edges", &self.edges).finish_non_exhaustive()
    }
}
