//! The extreme points of the lattice of optimal potentials.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::answer::{Assignment, Potentials};
use crate::costs::{Costs, oriented};
use crate::matching::Matching;
use crate::network::Network;
use crate::number::Number;
use crate::options::Objective;
use crate::pattern::Pair;
use crate::weight::Weight;

impl<W: Weight> Costs<W> {
    /// The optimal potentials whose row part is pointwise least among those at or above `floors`.
    ///
    /// With floors of 0 these are Pryce's canonical offsets. They do not depend on which optimal matching
    /// `optimal` holds. Takes O(m log n) time.
    ///
    /// # Panics
    /// If `optimal` is not a perfect matching found for these costs, or there is not one finite floor per row.
    ///
    /// ```
    /// let costs = assignment::Costs::<i64>::from_edges(2, 2, [(0, 0, -2), (0, 1, -1), (1, 0, 0)]);
    /// let least = costs.least_row_potentials(&costs.minimize()?, &[0, 0]);
    /// assert_eq!((least.rows, least.columns), (vec![0, 2], vec![-2, -1]));
    /// # Ok::<(), assignment::Error>(())
    /// ```
    pub fn least_row_potentials(&self, optimal: &Assignment<W>, floors: &[W]) -> Potentials<W::Exact> {
        self.extreme_potentials(optimal, floors, optimal.objective == Objective::Minimize)
    }

    /// The optimal potentials whose row part is pointwise greatest among those at or below `caps`.
    ///
    /// # Panics
    /// As for [`Self::least_row_potentials`].
    ///
    /// ```
    /// let costs = assignment::Costs::<i64>::from_edges(2, 2, [(0, 0, -2), (0, 1, -1), (1, 0, 0)]);
    /// assert_eq!(costs.greatest_row_potentials(&costs.minimize()?, &[0, 0]).rows, [-2, 0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn greatest_row_potentials(&self, optimal: &Assignment<W>, caps: &[W]) -> Potentials<W::Exact> {
        self.extreme_potentials(optimal, caps, optimal.objective == Objective::Maximize)
    }

    /// `least` says which end is wanted once the problem is written as a minimisation.
    fn extreme_potentials(&self, optimal: &Assignment<W>, limits: &[W], least: bool) -> Potentials<W::Exact> {
        let objective = optimal.objective;
        let matching = &optimal.matching;
        assert!(matching.is_perfect(), "the matching is not perfect");
        assert_eq!(limits.len(), self.pattern().rows(), "there must be one limit per row");
        let network = self.network(objective, W::to_exact);
        let limits = oriented(limits.iter().map(W::to_exact).collect(), objective);
        let mut rows = oriented(optimal.potentials.rows.clone(), objective);
        let mut columns = oriented(optimal.potentials.columns.clone(), objective);
        if least {
            lower_rows(&network, matching, &mut rows, &mut columns, &limits);
        } else {
            raise_columns(&network.transpose(), &matching.transpose(), &mut columns, &mut rows, &limits);
        }
        Potentials { rows: oriented(rows, objective), columns: oriented(columns, objective) }
    }
}

/// Moves feasible potentials that are tight on `matching`, which covers the rows, to those with the least row
/// potentials at or above `floors`. Edges to unmatched columns are ignored.
pub(crate) fn lower_rows<N: Number>(
    network: &Network<'_, N>,
    matching: &Matching,
    rows: &mut [N],
    columns: &mut [N],
    floors: &[N],
) {
    // If row i has an edge to the column of row k, then k can fall by at most the fall of i plus that edge's
    // slack. So the falls are shortest distances. Every row is scanned once in order, and only a row whose fall
    // shrinks after its scan enters Dijkstra's heap.
    let mut falls: Vec<N> =
        rows.iter().zip(floors).map(|(potential, floor)| potential.minus(floor)).collect();
    let mut heap = BinaryHeap::new();
    let mut first_pass = 0..rows.len();
    loop {
        let row = match first_pass.next() {
            Some(row) => row,
            None => match heap.pop() {
                Some(Reverse((fall, row))) if fall == falls[row] => row,
                Some(_) => continue,
                None => break,
            },
        };
        let base = falls[row].minus(&rows[row]);
        for (column, weight) in network.row(row) {
            let Some(mate) = matching.row_of(column) else { continue };
            let fall = base.plus(weight) - &columns[column];
            if fall < falls[mate] {
                assert!(fall >= falls[row], "the potentials are not feasible for these costs");
                falls[mate] = fall.clone();
                if !first_pass.contains(&mate) {
                    heap.push(Reverse((fall, mate)));
                }
            }
        }
    }
    for pair in matching.pairs() {
        rows[pair.row] -= &falls[pair.row];
        columns[pair.column] += &falls[pair.row];
    }
}

/// As [`lower_rows`], to the greatest column potentials at or below `caps`. An unmatched column gets its cap.
pub(crate) fn raise_columns<N: Number>(
    network: &Network<'_, N>,
    matching: &Matching,
    rows: &mut [N],
    columns: &mut [N],
    caps: &[N],
) {
    // A cap on a column is a floor on its row, since their sum is fixed.
    let floor = |Pair { row, column }| rows[row].plus(&columns[column]) - &caps[column];
    let floors: Vec<N> = matching.pairs().map(floor).collect();
    lower_rows(network, matching, rows, columns, &floors);
    for free in (0..columns.len()).filter(|&column| matching.row_of(column).is_none()) {
        columns[free] = caps[free].clone();
    }
}
