//! Shortest augmenting paths, as a computation that can be paused.
//!
//! The potentials are always feasible, and tight on the matching. Two kinds of step enlarge it. A search from
//! one free row is the method of Jonker and Volgenant, and is cheap while a free column is near. A sweep
//! searches from all free rows at once and then takes every tight path by Hopcroft–Karp, which wins when many
//! weights tie. Sweeps run more often while they match more rows for their work than searches do.

use super::Solution;
use super::dijkstra::Dijkstra;
use crate::answer::Potentials;
use crate::hopcroft_karp::grow;
use crate::matching::Matching;
use crate::network::Network;
use crate::number::Number;
use crate::options::Algorithm;
use crate::pattern::{NONE, Pattern};

/// Searches from this many rows cost about as much as cost scaling would, even if each sees the whole network.
const FEW_FREE_ROWS: usize = 16;
/// Between two sweeps, the method that matched more rows for its work gets at least this many times the other's
/// work.
const WINNER_SHARE: usize = 4;
/// A turn is productive if it divides the number of free rows by at least this, so that few more are needed.
const PRODUCTIVE_FACTOR: usize = 4;

pub(super) struct Paths<'a, N: Number> {
    network: &'a Network<'a, N>,
    matching: Matching,
    potentials: Potentials<N>,
    free: Vec<u32>,
    dijkstra: Dijkstra<N>,
    /// The searches since the last sweep.
    searches: Tally,
    /// The work that searches may do before the next sweep.
    search_budget: usize,
}

/// The pairs that were matched, and the edges that were looked at to match them.
#[derive(Default)]
struct Tally {
    pairs: usize,
    work: usize,
}

/// The least weight in each column: the usual potentials to start a square problem from.
pub(super) fn column_minima<N: Number>(network: &Network<'_, N>) -> Vec<N> {
    let mut minima: Vec<Option<N>> = vec![None; network.columns()];
    for row in 0..network.rows() {
        for (column, weight) in network.row(row) {
            if minima[column].as_ref().is_none_or(|least| weight < least) {
                minima[column] = Some(weight.clone());
            }
        }
    }
    minima.into_iter().map(|least| least.unwrap_or_else(N::zero)).collect()
}

impl<'a, N: Number> Paths<'a, N> {
    /// Starts from any column potentials, with those pairs of `hint` that they make tight.
    ///
    /// All rows must be matchable at once. With more columns than rows, the potentials must be equal.
    pub(super) fn new(network: &'a Network<'a, N>, columns: Vec<N>, hint: Option<&Matching>) -> Self {
        let potentials = Potentials { rows: network.row_potentials(&columns), columns };
        let mut matching = Matching::empty(network.rows(), network.columns());
        let tight = tight_edges(network, &potentials);
        for pair in hint.into_iter().flat_map(Matching::pairs) {
            if tight.neighbours(pair.row).contains(&(pair.column as u32)) {
                matching.join(pair.row as u32, pair.column as u32);
            }
        }
        grow(&tight, &mut matching);
        let free = matching.free_rows();
        let dijkstra = Dijkstra::default();
        Self {
            network,
            matching,
            potentials,
            free,
            dijkstra,
            searches: Tally::default(),
            search_budget: network.size(),
        }
    }

    pub(super) fn network(&self) -> &'a Network<'a, N> {
        self.network
    }

    /// Looks at about `budget` edges, and says whether all rows are matched.
    pub(super) fn advance(&mut self, budget: usize) -> bool {
        let mut work = 0;
        while work < budget && !self.free.is_empty() {
            work += if self.searches.work < self.search_budget { self.search() } else { self.sweep() };
        }
        self.free.is_empty()
    }

    /// Takes up to so many `turns`, as long as each is productive or leaves only a few free rows.
    pub(super) fn advance_while_productive(&mut self, turns: usize, budget: usize) -> bool {
        for _ in 0..turns {
            let before = self.free.len();
            if self.advance(budget) || self.free.len() > (before / PRODUCTIVE_FACTOR).max(FEW_FREE_ROWS) {
                break;
            }
        }
        self.free.is_empty()
    }

    pub(super) fn into_solution(self) -> Solution<N> {
        Solution { matching: self.matching, potentials: self.potentials, algorithm: Algorithm::ShortestPaths }
    }

    fn search(&mut self) -> usize {
        let root = self.free.pop().expect("a row is free");
        let found = self.dijkstra.tighten(self.network, &self.matching, &mut self.potentials, &[root], 1);
        let mut column = found.column;
        while column != NONE {
            let row = self.dijkstra.parent(column);
            let released = self.matching.column_of[row as usize];
            self.matching.join(row, column);
            column = released;
        }
        self.searches.pairs += 1;
        self.searches.work += found.work;
        found.work
    }

    fn sweep(&mut self) -> usize {
        let before = self.free.len();
        // In a wide network the free columns must keep equal potentials, so the search ends at the nearest.
        let wanted = if self.network.rows() == self.network.columns() { before } else { 1 };
        let found =
            self.dijkstra.tighten(self.network, &self.matching, &mut self.potentials, &self.free, wanted);
        let grown = grow(&tight_edges(self.network, &self.potentials), &mut self.matching);
        self.free = self.matching.free_rows();

        let sweep = Tally { pairs: before - self.free.len(), work: found.work + self.network.size() + grown };
        let searches = std::mem::take(&mut self.searches);
        let paid_off =
            sweep.pairs as u128 * searches.work as u128 > searches.pairs as u128 * sweep.work as u128;
        self.search_budget = if paid_off {
            sweep.work / WINNER_SHARE
        } else {
            self.search_budget.max(sweep.work).saturating_mul(WINNER_SHARE)
        };
        sweep.work
    }
}

fn tight_edges<N: Number>(network: &Network<'_, N>, potentials: &Potentials<N>) -> Pattern {
    let mut tight = Pattern::with_columns(network.columns());
    for (row, potential) in potentials.rows.iter().enumerate() {
        let edges =
            network.row(row).filter(|&(column, w)| w.minus(&potentials.columns[column]) == *potential);
        tight.push_row(edges.map(|(column, _)| column as u32));
    }
    tight
}
