//! A graph's edges as adjacency lists, which petgraph's traversals can follow in both directions.

use petgraph::visit::{GraphBase, IntoNeighbors, VisitMap, Visitable};

use crate::pattern::Pattern;

/// Row v of the pattern lists the neighbours of the node with index v, in the order of the edges.
pub(super) struct Adjacency(Pattern);

impl Adjacency {
    pub(super) fn new(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Self {
        Self(Pattern::new(nodes, nodes, edges.flat_map(|(a, b)| [(a, b), (b, a)])))
    }
}

impl GraphBase for Adjacency {
    type NodeId = usize;
    type EdgeId = ();
}

impl<'a> IntoNeighbors for &'a Adjacency {
    type Neighbors = std::iter::Map<std::slice::Iter<'a, u32>, fn(&u32) -> usize>;

    #[inline]
    fn neighbors(self, node: usize) -> Self::Neighbors {
        self.0.neighbours(node).iter().map(|&other| other as usize)
    }
}

impl Visitable for Adjacency {
    type Map = Visited;

    fn visit_map(&self) -> Visited {
        Visited(vec![false; self.0.rows()])
    }

    fn reset_map(&self, map: &mut Visited) {
        *map = self.visit_map();
    }
}

/// For each node, whether a traversal has reached it.
pub(super) struct Visited(Vec<bool>);

impl VisitMap<usize> for Visited {
    #[inline]
    fn visit(&mut self, node: usize) -> bool {
        !std::mem::replace(&mut self.0[node], true)
    }

    fn is_visited(&self, node: &usize) -> bool {
        self.0[*node]
    }

    fn unvisit(&mut self, node: usize) -> bool {
        std::mem::take(&mut self.0[node])
    }
}
