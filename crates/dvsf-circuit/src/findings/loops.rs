//! Short loops among the rows that only give the voltage between two nodes.
//!
//! Elimination would find as many, but along a chain of stages each of its loops may run through the whole chain.

use std::collections::VecDeque;

use foldhash::HashMap;

use crate::network::{GROUND, Pair, Stamp, signed};

/// The loops may have this many rows in all, beyond one for each stamp.
const ALLOWANCE: usize = 1_000_000;

/// Empties each row that closes a loop in a breadth-first forest from the ground, which leaves the rank as it was. It
/// returns the rows of each loop, in order, under that row. A loop past the allowance has none.
pub(super) fn separate<T>(
    size: usize,
    stamps: &mut Vec<Stamp<T>>,
    is_node: impl Fn(usize) -> bool,
) -> HashMap<usize, Vec<usize>> {
    let mut lengths = vec![0u32; size];
    stamps.iter().flat_map(|stamp| signed(stamp.rows)).for_each(|(row, _)| lengths[row] += 1);
    let edge = |stamp: &Stamp<T>| {
        let row =
            (stamp.rows[0] as usize).checked_sub(1).filter(|&row| !is_node(row) && lengths[row] == 1)?;
        signed(stamp.columns).all(|(column, _)| is_node(column)).then_some((row, stamp.columns))
    };
    let edges: Vec<(usize, Pair)> = stamps.iter().filter_map(edge).collect();
    let mut neighbours: Vec<_> = edges.iter().flat_map(|&(row, [a, b])| [(a, row, b), (b, row, a)]).collect();
    neighbours.sort_unstable();

    // The depth of each node that has been reached, and the row and the node that it was reached by.
    let mut tree: Vec<Option<(usize, usize, u32)>> = vec![None; size + 1];
    for root in std::iter::once(GROUND).chain(edges.iter().map(|(_, [node, _])| *node)) {
        let mut queue = VecDeque::from_iter(tree[root as usize].is_none().then_some((root, 0)));
        tree[root as usize].get_or_insert((0, size, root));
        while let Some((node, depth)) = queue.pop_front() {
            let own = neighbours[neighbours.partition_point(|entry| entry.0 < node)..].iter();
            for &(_, row, other) in own.take_while(|entry| entry.0 == node) {
                if tree[other as usize].is_none() {
                    tree[other as usize] = Some((depth + 1, row, node));
                    queue.push_back((other, depth + 1));
                }
            }
        }
    }
    let step = |node: u32| tree[node as usize].expect("every end of an edge was reached");
    let (mut loops, mut allowance) = (HashMap::default(), ALLOWANCE + stamps.len());
    for &(row, mut ends) in edges.iter().filter(|(row, ends)| ends.iter().all(|&end| step(end).1 != *row)) {
        let mut rows = vec![row];
        while ends[0] != ends[1] && allowance > 0 {
            let deeper = usize::from(step(ends[1]).0 > step(ends[0]).0);
            let (_, upwards, parent) = step(ends[deeper]);
            rows.push(upwards);
            (ends[deeper], allowance) = (parent, allowance - 1);
        }
        rows.sort_unstable();
        loops.insert(row, if ends[0] == ends[1] { rows } else { Vec::new() });
    }
    stamps.retain(|stamp| signed(stamp.rows).all(|(row, _)| !loops.contains_key(&row)));
    loops
}
