//! A dense network by way of a sparse one.
//!
//! An optimal matching mostly uses edges that are among the cheapest of their row. So we solve a shortlist of
//! those, and price all edges with its potentials. If none has a negative slack, the potentials prove the
//! matching optimal in the whole network. Otherwise the edges of least slack join the list.

use super::{Cancelled, Solution, Solver, paths};
use crate::network::Network;
use crate::number::Number;

/// The edges that a row gains in a round.
const INTAKE: usize = 16;
/// With fewer edges to a row than this, a shortlist saves too little.
const LEAST_DEGREE: usize = 16 * INTAKE;
/// The list is given up when the rows that lack an edge have not halved in this many rounds.
const PATIENCE: usize = 3;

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
        // These keep every row matchable.
        list.extend(network.pattern.neighbours(pair.row).iter().position(|&c| c as usize == pair.column));
        lists.push(list);
    }
    let (mut history, mut warm) = (vec![network.rows()], None);
    loop {
        solver.poll()?;
        let solution = solver.match_all_edges(&shortlist(network, &mut lists), warm.take())?;
        let mut lacking = 0;
        for (row, list) in lists.iter_mut().enumerate() {
            let (potential, columns) = (&solution.potentials.rows[row], &solution.potentials.columns);
            if !least_slack(network, row, columns, Some(potential)).is_empty() {
                list.extend(least_slack(network, row, columns, None));
                lacking += 1;
            }
        }
        if lacking == 0 {
            return Ok(Some(solution));
        }
        if history.iter().rev().nth(PATIENCE - 1).is_some_and(|&earlier| 2 * lacking > earlier) {
            return Ok(None);
        }
        history.push(lacking);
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

/// The offsets in `row` of the [`INTAKE`] edges that cost least beyond their column's potential, if that
/// excess is below `ceiling`.
fn least_slack<N: Number>(
    network: &Network<'_, N>,
    row: usize,
    potentials: &[N],
    ceiling: Option<&N>,
) -> Vec<usize> {
    let (columns, weights) = (network.pattern.neighbours(row), network.weights_of(row));
    let (mut kept, mut ceiling) = (Vec::new(), ceiling.cloned());
    // Each row starts elsewhere, so that rows with many ties do not all list the same columns.
    let first = row % columns.len();
    for range in [first..columns.len(), 0..first] {
        for (offset, (&column, weight)) in
            range.clone().zip(columns[range.clone()].iter().zip(&weights[range]))
        {
            let excess = weight.minus(&potentials[column as usize]);
            if ceiling.as_ref().is_none_or(|ceiling| excess < *ceiling) {
                kept.push((excess, offset));
                if kept.len() == 3 * INTAKE {
                    ceiling = Some(keep_least(&mut kept));
                }
            }
        }
    }
    if kept.len() > INTAKE {
        keep_least(&mut kept);
    }
    kept.into_iter().map(|(_, offset)| offset).collect()
}

/// Cuts the list down to [`INTAKE`], and returns the greatest excess left.
fn keep_least<N: Number>(kept: &mut Vec<(N, usize)>) -> N {
    let greatest = kept.select_nth_unstable_by(INTAKE - 1, |a, b| a.0.cmp(&b.0)).1.0.clone();
    kept.truncate(INTAKE);
    greatest
}
