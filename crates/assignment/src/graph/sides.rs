//! A graph's two sides, and its nodes as rows and columns.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use petgraph::Directed;
use petgraph::visit::{EdgeRef, GraphProp};

use super::Input;
use super::colouring::two_colour;
use crate::{Costs, Pair, Pattern, Potentials, Side, Weight};

/// The proof that a graph is not bipartite.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the graph is not bipartite: it has a cycle of {} edges", nodes.len())]
pub struct OddCycle<N> {
    /// An odd number of distinct nodes. Each is adjacent to the next, and the last to the first.
    pub nodes: Vec<N>,
}

/// An edge that contradicts the sides of [`Bipartite::with_rows`] or [`Bipartite::from_direction`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("both ends of {edge:?} lie on one side")]
pub struct SameSide<E> {
    /// The edge.
    pub edge: E,
}

/// A graph whose nodes are split into rows and columns, with every edge between the two.
#[derive(Clone)]
pub struct Bipartite<G: Input> {
    graph: G,
    rows: Vec<G::NodeId>,
    columns: Vec<G::NodeId>,
    /// By the graph's node index. A stable graph has gaps.
    places: Vec<Option<Place>>,
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) side: Side,
    pub(super) index: usize,
}

impl<G: Input> Bipartite<G> {
    /// Finds the sides in almost linear time, by union-find.
    ///
    /// In each component the smaller side becomes rows, or of equal sides the one with the first node. So an
    /// isolated node is a column. With several components this is a guess, which may put a job among the workers. The
    /// size and the weight of a best matching do not depend on it, but whether it is complete does.
    ///
    /// # Errors
    /// An odd cycle, if there is one. A loop is a cycle of one edge.
    ///
    /// ```
    /// use assignment::graph::Bipartite;
    /// use petgraph::graphmap::UnGraphMap;
    ///
    /// let mut graph = UnGraphMap::<char, ()>::from_edges([('a', 'b'), ('b', 'c')]);
    /// assert_eq!(Bipartite::new(&graph).unwrap().rows(), ['b']);
    /// graph.add_edge('c', 'a', ());
    /// assert_eq!(Bipartite::new(&graph).unwrap_err().nodes.len(), 3);
    /// ```
    pub fn new(graph: G) -> Result<Self, OddCycle<G::NodeId>> {
        match two_colour(graph) {
            Ok(is_row) => Ok(Self::split(graph, |node| is_row[graph.to_index(node)])),
            Err(cycle) => Err(OddCycle { nodes: cycle.into_iter().map(|i| graph.from_index(i)).collect() }),
        }
    }

    /// Takes the nodes that `is_row` accepts as the rows, and the others as the columns.
    ///
    /// # Errors
    /// The first edge between two rows or two columns.
    ///
    /// ```
    /// use assignment::graph::Bipartite;
    /// use petgraph::graphmap::UnGraphMap;
    ///
    /// let graph = UnGraphMap::<char, ()>::from_edges([('A', 'x'), ('B', 'x')]);
    /// assert_eq!(Bipartite::with_rows(&graph, char::is_uppercase)?.rows(), ['A', 'B']);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_rows(graph: G, is_row: impl FnMut(G::NodeId) -> bool) -> Result<Self, SameSide<G::EdgeId>> {
        let sides = Self::split(graph, is_row);
        match graph.edge_references().find(|edge| sides.side(edge.source()) == sides.side(edge.target())) {
            Some(edge) => Err(SameSide { edge: edge.id() }),
            None => Ok(sides),
        }
    }

    /// Takes the nodes that have an outgoing edge as the rows, and the others as the columns.
    ///
    /// So an isolated node is a column. If it may be a row, use [`Self::with_rows`].
    ///
    /// # Errors
    /// The first edge that leads to a row.
    ///
    /// ```
    /// use assignment::graph::Bipartite;
    /// use petgraph::graphmap::DiGraphMap;
    ///
    /// let can = DiGraphMap::<&str, ()>::from_edges([("Ana", "wire"), ("Ben", "wire"), ("Cy", "tile"), ("Cy", "paint")]);
    /// let matching = Bipartite::from_direction(&can)?.maximum_matching();
    /// assert_eq!(matching.hall_violator().unwrap().members, ["Ana", "Ben"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_direction(graph: G) -> Result<Self, SameSide<G::EdgeId>>
    where
        G: GraphProp<EdgeType = Directed>,
    {
        let mut is_source = vec![false; graph.node_bound()];
        graph.edge_references().for_each(|edge| is_source[graph.to_index(edge.source())] = true);
        Self::with_rows(graph, |node| is_source[graph.to_index(node)])
    }

    /// The rows, in the graph's order of nodes. Row `i` of [`Self::costs`] is `rows()[i]`.
    pub fn rows(&self) -> &[G::NodeId] {
        &self.rows
    }

    /// The columns, in the graph's order of nodes.
    pub fn columns(&self) -> &[G::NodeId] {
        &self.columns
    }

    /// The side of a node.
    ///
    /// # Panics
    /// If the node is not in the graph.
    pub fn side(&self, node: G::NodeId) -> Side {
        self.place(node).side
    }

    /// The same problem by row and column numbers, as [`Costs::check`] takes it.
    pub fn costs<W: Weight>(&self, mut weight: impl FnMut(G::EdgeRef) -> W) -> Costs<W> {
        let edges = self.edges().map(|(pair, edge)| (pair.row, pair.column, weight(edge)));
        Costs::from_edges(self.rows.len(), self.columns.len(), edges)
    }

    pub(super) fn pattern(&self) -> Pattern {
        Pattern::new(self.rows.len(), self.columns.len(), self.edges().map(|(pair, _)| pair))
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = (Pair, G::EdgeRef)> {
        self.graph.edge_references().map(|edge| {
            let (source, target) = (self.place(edge.source()), self.place(edge.target()));
            let (row, column) = if source.side == Side::Rows { (source, target) } else { (target, source) };
            (Pair { row: row.index, column: column.index }, edge)
        })
    }

    /// The id of the edge with this index in [`Self::edges`].
    pub(super) fn edge_id(&self, index: usize) -> G::EdgeId {
        self.edges().nth(index).map(|(_, edge)| edge.id()).expect("the weight came from an edge")
    }

    pub(super) fn value_of<'a, P>(&self, node: G::NodeId, potentials: &'a Potentials<P>) -> &'a P {
        let Place { side, index } = self.place(node);
        if side == Side::Rows { &potentials.rows[index] } else { &potentials.columns[index] }
    }

    /// The place of a node that may not be in the graph.
    pub(super) fn find(&self, node: G::NodeId) -> Option<Place> {
        // `GraphMap::to_index` panics on a missing name, and petgraph's traits have no other lookup in constant time.
        let index = catch_unwind(AssertUnwindSafe(|| self.graph.to_index(node))).ok()?;
        *self.places.get(index)?
    }

    fn place(&self, node: G::NodeId) -> Place {
        self.places[self.graph.to_index(node)].expect("the node is in the graph")
    }

    pub(super) fn nodes(&self, side: Side, indices: &[usize]) -> Vec<G::NodeId> {
        let nodes = if side == Side::Rows { &self.rows } else { &self.columns };
        indices.iter().map(|&index| nodes[index]).collect()
    }

    fn split(graph: G, mut is_row: impl FnMut(G::NodeId) -> bool) -> Self {
        let mut rows = Vec::new();
        let mut columns = Vec::new();
        let mut places = vec![None; graph.node_bound()];
        for node in graph.node_identifiers() {
            let (side, nodes) =
                if is_row(node) { (Side::Rows, &mut rows) } else { (Side::Columns, &mut columns) };
            places[graph.to_index(node)] = Some(Place { side, index: nodes.len() });
            nodes.push(node);
        }
        Self { graph, rows, columns, places }
    }
}

impl<G: Input<NodeId: fmt::Debug>> fmt::Debug for Bipartite<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bipartite").field("rows", &self.rows).field("columns", &self.columns).finish()
    }
}
