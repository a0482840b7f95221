//! Solves a dense network on a sparse subset of its edges.
//!
//! An optimal matching mostly uses edges that are among the cheapest of their row. So we solve a shortlist of
//! those, and price all edges with its potentials. If none has a negative slack, the potentials prove the
//! matching optimal in the whole network. Otherwise the edges of least slack join the list.

use super::{Cancelled, Solution, Solver, paths};
use crate::network::Network;
use crate::number::Number;

/// The edges that a round adds to a row's list. An optimal edge is usually among this many cheapest ones.
const EDGES_PER_ROUND: usize = 16;
/// With fewer edges to a row than this, a shortlist saves too little.
const LEAST_DEGREE: usize = 16 * EDGES_PER_ROUND;
/// The shortlist is abandoned if the number of rows with a negative slack has not halved in this many rounds.
const ROUNDS_TO_HALVE: usize = 3;
/// The candidates of a row are cut back when there are this many, so that one selection serves many edges.
const MAX_CANDIDATES: usize = 3 * EDGES_PER_ROUND;

/// Solves a network in which all rows can be matched at once, unless a shortlist does not pay.
pub(super) fn solve<N: Number>(
    solver: &Solver<'_>,
    network: &Network<'_, N>,
) -> Result<Option<Solution<N>>, Cancelled> {
    if network.rows() == 0 || network.weights.len() / network.rows() < LEAST_DEGREE {
        return Ok(None);
    }
    let square = network.rows() == network.columns();
    let start = if square { paths::column_minima(network) } else { vec![N::zero(); network.columns()] };
    let mut lists: Vec<Vec<usize>> = Vec::new();
    for pair in network.pattern.maximum_matching().pairs() {
        let mut list = least_slack(network, pair.row, &start, None);
        // The edges of one maximum matching ensure that the shortlist can match every row.
        list.extend(network.pattern.neighbours(pair.row).iter().position(|&c| c as usize == pair.column));
        lists.push(list);
    }
    let mut history = vec![network.rows()];
    let mut warm = None;
    loop {
        solver.poll()?;
        let solution = solver.match_all_edges(&shortlist(network, &mut lists), warm.take())?;
        let mut infeasible_rows = 0;
        for (row, list) in lists.iter_mut().enumerate() {
            let potential = &solution.potentials.rows[row];
            let columns = &solution.potentials.columns;
            if !least_slack(network, row, columns, Some(potential)).is_empty() {
                list.extend(least_slack(network, row, columns, None));
                infeasible_rows += 1;
            }
        }
        if infeasible_rows == 0 {
            return Ok(Some(solution));
        }
        if history.iter().rev().nth(ROUNDS_TO_HALVE - 1).is_some_and(|&earlier| 2 * infeasible_rows > earlier)
        {
            return Ok(None);
        }
        history.push(infeasible_rows);
        warm = square.then_some(solution.potentials.columns);
    }
}

fn shortlist<N: Number>(network: &Network<'_, N>, lists: &mut [Vec<usize>]) -> Network<'static, N> {
    let mut short = Network::with_columns(network.columns());
    for (row, list) in lists.iter_mut().enumerate() {
        list.sort_unstable();
        list.dedup();
        let (columns, weights) = (network.pattern.neighbours(row), network.weights_of(row));
        short.push_row(list.iter().map(|&offset| (columns[offset] as usize, weights[offset].clone())));
    }
    short
}

/// The offsets in `row` of the [`EDGES_PER_ROUND`] edges that cost least beyond their column's potential, if that
/// excess is below `ceiling`.
fn least_slack<N: Number>(
    network: &Network<'_, N>,
    row: usize,
    potentials: &[N],
    ceiling: Option<&N>,
) -> Vec<usize> {
    let (columns, weights) = (network.pattern.neighbours(row), network.weights_of(row));
    let mut kept = Vec::new();
    let mut ceiling = ceiling.cloned();
    // Each row starts elsewhere, so that rows with many ties do not all list the same columns.
    let first = row % columns.len();
    for range in [first..columns.len(), 0..first] {
        for (offset, (&column, weight)) in
            range.clone().zip(columns[range.clone()].iter().zip(&weights[range]))
        {
            let excess = weight.minus(&potentials[column as usize]);
            if ceiling.as_ref().is_none_or(|ceiling| excess < *ceiling) {
                kept.push((excess, offset));
                if kept.len() == MAX_CANDIDATES {
                    ceiling = Some(keep_least(&mut kept));
                }
            }
        }
    }
    if kept.len() > EDGES_PER_ROUND {
        keep_least(&mut kept);
    }
    kept.into_iter().map(|(_, offset)| offset).collect()
}

/// Cuts the list down to [`EDGES_PER_ROUND`], and returns the greatest excess left.
fn keep_least<N: Number>(kept: &mut Vec<(N, usize)>) -> N {
    let greatest = kept.select_nth_unstable_by(EDGES_PER_ROUND - 1, |a, b| a.0.cmp(&b.0)).1.0.clone();
    kept.truncate(EDGES_PER_ROUND);
    greatest
}
