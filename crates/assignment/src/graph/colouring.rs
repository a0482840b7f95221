//! A graph's two-colouring, or the odd cycle that rules one out. Nodes are given by their indices.

use petgraph::unionfind::UnionFind;
use petgraph::visit::{Bfs, EdgeRef, IntoNeighbors, VisitMap};

use super::Input;
use super::adjacency::Adjacency;
use crate::pattern::check_shape;

/// Says of each node whether it is on the smaller side of its component, or finds an odd cycle.
///
/// Of equal sides, the one with the first node counts as smaller.
pub(super) fn two_colour<G: Input>(graph: G) -> Result<Vec<bool>, Vec<usize>> {
    let nodes = graph.node_bound();
    check_shape(nodes, nodes);
    // The components of the bipartite double cover: 2 v stands for the side of v, and 2 v + 1 for the other side.
    let mut sides = UnionFind::<u32>::new(2 * nodes);
    for (a, b) in edges(graph) {
        let (a, b) = (2 * a as u32, 2 * b as u32);
        if sides.union(a, b + 1) {
            sides.union(a + 1, b);
        }
    }
    let labels = sides.into_labeling();
    let mut sizes = vec![0u32; 2 * nodes];
    for pair in labels.chunks_exact(2) {
        if pair[0] == pair[1] {
            return Err(odd_cycle(graph));
        }
        sizes[pair[0] as usize] += 1;
    }
    let is_smaller = |pair: &[u32]| {
        let (own, other) = (pair[0] as usize, pair[1] as usize);
        // The first node of a component breaks a tie, for itself and for the later ones.
        if sizes[own] == sizes[other] {
            sizes[other] += 1;
        }
        sizes[own] < sizes[other]
    };
    Ok(labels.chunks_exact(2).map(is_smaller).collect())
}

fn edges<G: Input>(graph: G) -> impl Iterator<Item = (usize, usize)> {
    graph.edge_references().map(move |edge| (graph.to_index(edge.source()), graph.to_index(edge.target())))
}

/// The cycle that the first edge within a level of a breadth-first forest closes. The graph is not bipartite.
fn odd_cycle<G: Input>(graph: G) -> Vec<usize> {
    let nodes = graph.node_bound();
    let adjacency = Adjacency::new(nodes, edges(graph));
    let mut search = Bfs::new(&adjacency, 0);
    let mut parents = vec![0; nodes];
    let mut depths = vec![None; nodes];
    depths[0] = Some(0u32);
    for root in 0..nodes {
        if search.discovered.visit(root) {
            search.stack.push_back(root);
            depths[root] = Some(0);
        }
        while let Some(node) = search.next(&adjacency) {
            for other in adjacency.neighbors(node) {
                if depths[other].is_none() {
                    parents[other] = node;
                    depths[other] = depths[node].map(|depth| depth + 1);
                } else if depths[other] == depths[node] {
                    return close_cycle(&parents, node, other);
                }
            }
        }
    }
    unreachable!("a graph with no edge within a level is bipartite")
}

/// The cycle through two adjacent nodes of equal depth in a breadth-first tree.
fn close_cycle(parents: &[usize], mut left: usize, mut right: usize) -> Vec<usize> {
    let (mut up, mut down) = (Vec::new(), Vec::new());
    while left != right {
        up.push(left);
        down.push(right);
        (left, right) = (parents[left], parents[right]);
    }
    up.push(left);
    up.extend(down.into_iter().rev());
    up
}
