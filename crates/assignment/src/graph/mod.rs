//! The same algorithms on [`petgraph`]'s graphs, with results in node and edge ids.
//!
//! The functions here take a reference to a `Graph`, `StableGraph` or `GraphMap`, or an adaptor of one. They
//! ignore the direction of edges and find the two sides themselves. To name the sides, to take them from the
//! direction, or to pass [`Options`](crate::Options), use [`Bipartite`].

mod adjacency;
mod answers;
mod colouring;
mod heaviest;
mod pairs;
mod sides;

use petgraph::visit::{IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

pub use answers::{Decomposition, Matching, WeightedMatching};
pub use heaviest::HeaviestMatching;
pub use pairs::{MatchedEdge, Pairs};
pub use sides::{Bipartite, OddCycle, SameSide};

use crate::Weight;

/// What the algorithms need of a graph. Every type with the three supertraits has it.
pub trait Input: IntoNodeIdentifiers + IntoEdgeReferences + NodeIndexable {}

impl<G: IntoNodeIdentifiers + IntoEdgeReferences + NodeIndexable> Input for G {}

/// Why a graph with node ids `N` and edge ids `E` has no best matching.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error<N, E> {
    /// The graph is not bipartite.
    #[error(transparent)]
    OddCycle(OddCycle<N>),
    /// The weights have no optimum that can be returned.
    #[error(transparent)]
    Weights(crate::Error<E>),
}

/// A matching with as many edges as possible, by Hopcroft and Karp, in O(m √n) time.
///
/// # Errors
/// An odd cycle, if the graph is not bipartite.
///
/// ```
/// let path = petgraph::graphmap::UnGraphMap::<char, ()>::from_edges([('a', 'b'), ('b', 'c')]);
/// let matching = assignment::graph::maximum_matching(&path)?;
/// assert_eq!(matching.edges().len(), 1);
/// assert_eq!(matching.vertex_cover(), ['b']);
/// # Ok::<(), assignment::graph::OddCycle<char>>(())
/// ```
pub fn maximum_matching<G: Input>(graph: G) -> Result<Matching<G>, OddCycle<G::NodeId>> {
    Ok(Bipartite::new(graph)?.maximum_matching())
}

/// The Dulmage–Mendelsohn decomposition, in O(m √n) time, for the sides that [`Bipartite::new`] finds.
///
/// # Errors
/// An odd cycle, if the graph is not bipartite.
///
/// ```
/// use petgraph::graphmap::UnGraphMap;
///
/// let path = UnGraphMap::<char, ()>::from_edges([('A', 'x'), ('A', 'y'), ('B', 'y')]);
/// let parts = assignment::graph::dulmage_mendelsohn(&path)?;
/// assert!(parts.blocks().map(|block| block.rows).eq([['A'], ['B']]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn dulmage_mendelsohn<G: Input>(graph: G) -> Result<Decomposition<G::NodeId>, OddCycle<G::NodeId>> {
    Ok(Bipartite::new(graph)?.dulmage_mendelsohn())
}

/// The matching of least total `weight` among the largest ones, with potentials that prove it.
///
/// [`Algorithm`](crate::Algorithm) gives the running times.
///
/// # Errors
/// An odd cycle, or as for [`Costs::solve`](crate::Costs::solve).
///
/// ```
/// use petgraph::graphmap::UnGraphMap;
///
/// let graph = UnGraphMap::<char, i64>::from_edges([('A', 'x', 4), ('A', 'y', 1)]);
/// let best = assignment::graph::minimum_weight_matching(&graph, |(_, _, &weight)| weight)?;
/// assert_eq!((best.total, best.matching.mate('A')), (1, Some('y')));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn minimum_weight_matching<G: Input, W: Weight>(
    graph: G,
    weight: impl FnMut(G::EdgeRef) -> W,
) -> Result<WeightedMatching<G, W>, Error<G::NodeId, G::EdgeId>> {
    let sides = Bipartite::new(graph).map_err(Error::OddCycle)?;
    sides.minimum_weight_matching(weight).map_err(Error::Weights)
}

/// The matching of greatest total `weight` among the largest ones, with potentials that prove it.
///
/// Size comes first: an edge of negative weight is taken if the matching would be smaller without it. For what
/// networkx calls `max_weight_matching`, see [`heaviest_matching`].
///
/// # Errors
/// An odd cycle, or as for [`Costs::solve`](crate::Costs::solve).
///
/// ```
/// use petgraph::graphmap::UnGraphMap;
///
/// let path = UnGraphMap::<char, i64>::from_edges([('A', 'x', -1), ('A', 'y', 9), ('B', 'y', 2)]);
/// let best = assignment::graph::maximum_weight_matching(&path, |(_, _, &weight)| weight)?;
/// assert_eq!(best.total, -1 + 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn maximum_weight_matching<G: Input, W: Weight>(
    graph: G,
    weight: impl FnMut(G::EdgeRef) -> W,
) -> Result<WeightedMatching<G, W>, Error<G::NodeId, G::EdgeId>> {
    let sides = Bipartite::new(graph).map_err(Error::OddCycle)?;
    sides.maximum_weight_matching(weight).map_err(Error::Weights)
}

/// The matching of greatest total `weight` among those of all sizes, as networkx's `max_weight_matching` finds it.
///
/// # Errors
/// An odd cycle, or as for [`Costs::solve`](crate::Costs::solve).
///
/// ```
/// use petgraph::graphmap::UnGraphMap;
///
/// let path = UnGraphMap::<char, i64>::from_edges([('a', 'b', 1), ('b', 'c', 100), ('c', 'd', 1)]);
/// let best = assignment::graph::heaviest_matching(&path, |(_, _, &weight)| weight)?;
/// assert_eq!((best.total, best.matching.len()), (100, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn heaviest_matching<G: Input, W: Weight>(
    graph: G,
    weight: impl FnMut(G::EdgeRef) -> W,
) -> Result<HeaviestMatching<G, W>, Error<G::NodeId, G::EdgeId>> {
    Bipartite::new(graph).map_err(Error::OddCycle)?.heaviest_matching(weight).map_err(Error::Weights)
}
