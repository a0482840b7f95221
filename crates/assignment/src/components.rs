//! Strongly connected components, by Tarjan's algorithm.
//!
//! petgraph's `tarjan_scc` recurses, and its `kosaraju_scc` makes a decomposition up to several times slower.

use std::ops::Range;

use crate::pattern::NONE;

const UNSEEN: u32 = 0;

/// The components of a directed graph. Its memory can be used again for another graph.
#[derive(Default)]
pub(crate) struct Components {
    /// The nodes, component by component in topological order, and ascending within each.
    pub(crate) order: Vec<usize>,
    /// Where each component starts in `order`, and where the last one ends.
    pub(crate) bounds: Vec<usize>,
    /// Tarjan's low-link: the lowest position on `stack`, from 1, that a node is known to reach. It is `NONE` once
    /// the node's component is complete.
    low: Vec<u32>,
    stack: Vec<usize>,
    path: Vec<Visit>,
}

struct Visit {
    node: usize,
    /// The node's position on the stack, from 1.
    height: usize,
    untried: Range<usize>,
}

impl Components {
    /// Finds the components among the `included` nodes. The edges from a node are numbered `edges(node)`, and
    /// `head(node, edge)` is where one leads.
    #[inline]
    pub(crate) fn find(
        &mut self,
        included: impl Iterator<Item = bool>,
        edges: impl Fn(usize) -> Range<usize>,
        head: impl Fn(usize, usize) -> usize,
    ) {
        let Self { order, bounds, low, stack, path } = self;
        low.clear();
        low.extend(included.map(|included| if included { UNSEEN } else { NONE }));
        let mut end = low.iter().filter(|&&link| link == UNSEEN).count();
        order.resize(end, 0);
        bounds.clear();
        bounds.push(end);
        // Components are placed from the back, so this keeps unrelated ones in the order of their nodes.
        for root in (0..low.len()).rev() {
            let mut entering = (low[root] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    stack.push(node);
                    low[node] = stack.len() as u32;
                    path.push(Visit { node, height: stack.len(), untried: edges(node) });
                }
                let Some(Visit { node, height, untried }) = path.last_mut() else { break };
                let (node, height) = (*node, *height);
                let mut lowest = low[node];
                entering = untried.map(|edge| head(node, edge)).find(|&next| {
                    lowest = if low[next] == UNSEEN { lowest } else { lowest.min(low[next]) };
                    low[next] == UNSEEN
                });
                low[node] = lowest;
                if entering.is_some() {
                    continue;
                }
                path.pop();
                if lowest as usize == height {
                    let component = &mut stack[height - 1..];
                    component.sort_unstable();
                    for &member in component.iter().rev() {
                        end -= 1;
                        (order[end], low[member]) = (member, NONE);
                    }
                    bounds.push(end);
                    stack.truncate(height - 1);
                } else if let Some(parent) = path.last() {
                    low[parent.node] = low[parent.node].min(lowest);
                }
            }
        }
        bounds.reverse();
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[usize]> {
        self.bounds.windows(2).map(|bounds| &self.order[bounds[0]..bounds[1]])
    }
}
