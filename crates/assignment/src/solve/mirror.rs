//! Reduces a wide network to a square one with twice the edges.
//!
//! The network stands beside its transpose, and an edge of weight 0 joins each column to its own copy. A
//! perfect matching of that is two row-covering matchings on the same columns, so in an optimal one both are
//! optimal. Dummy rows would do the same at the price of (columns - rows) · columns edges.

use std::iter::once;

use super::{Cancelled, Solution, Solver};
use crate::answer::Potentials;
use crate::canonical::raise_columns;
use crate::matching::Matching;
use crate::network::Network;
use crate::number::Number;

/// Solves a network whose rows can all be matched, from column potentials of which the greatest is 0.
pub(super) fn solve<N: Number>(
    solver: &Solver<'_>,
    network: &Network<'_, N>,
    mut start: Vec<N>,
) -> Result<Solution<N>, Cancelled> {
    let (row_count, column_count) = (network.rows(), network.columns());
    start.extend(network.row_potentials(&start));
    let square = solver.match_square(&doubled(network), Some(start))?;

    let Potentials { mut rows, mut columns } = square.potentials;
    rows.truncate(row_count);
    columns.truncate(column_count);
    let mut matching = Matching::empty(row_count, column_count);
    for pair in square.matching.pairs().take(row_count) {
        matching.join(pair.row as u32, pair.column as u32);
    }
    // Optimal potentials exist that are at most 0 on the matched columns and 0 on the others. These have the
    // least rows under the first condition, so they meet the second too.
    raise_columns(network, &matching, &mut rows, &mut columns, &vec![N::zero(); column_count]);
    Ok(Solution { matching, potentials: Potentials { rows, columns }, algorithm: square.algorithm })
}

fn doubled<N: Number>(network: &Network<'_, N>) -> Network<'static, N> {
    let image = network.transpose();
    let offset = network.columns();
    let mut square = Network::with_columns(network.rows() + offset);
    for row in 0..network.rows() {
        square.push_row(network.row(row).map(|(column, weight)| (column, weight.clone())));
    }
    for column in 0..offset {
        let edges = image.row(column).map(|(row, weight)| (offset + row, weight.clone()));
        square.push_row(once((column, N::zero())).chain(edges));
    }
    square
}
