//! Networks of any shape, split into two parts that each have a complete matching.
//!
//! The rows that some maximum matching leaves out, with their neighbours, form the tall part; the rest is the
//! wide part. Every maximum matching covers the tall part's columns and the wide part's rows, and uses no edge
//! between the parts. So they are solved separately, and no weight has to stand in for a missing edge.

use super::{Cancelled, Solution, Solver};
use crate::answer::Potentials;
use crate::matching::{Matching, select};
use crate::network::Network;
use crate::number::Number;
use crate::options::Algorithm;

impl Solver<'_> {
    pub(super) fn solve<N: Number>(
        &self,
        network: &Network<'_, N>,
        start: Option<Potentials<N>>,
    ) -> Result<Solution<N>, Cancelled> {
        let maximum = network.pattern.maximum_matching();
        if maximum.size() == network.rows() {
            return self.match_rows(network, start.map(|start| start.columns));
        }
        if maximum.size() == network.columns() {
            return self.match_columns(network, start.map(|start| start.rows));
        }
        let tall = network.pattern.reach(&maximum);
        let mut whole = Solution {
            matching: Matching::empty(network.rows(), network.columns()),
            potentials: Potentials {
                rows: vec![N::zero(); network.rows()],
                columns: vec![N::zero(); network.columns()],
            },
            algorithm: Algorithm::ShortestPaths,
        };
        for is_tall in [false, true] {
            let (rows, columns) = (select(&tall.rows, is_tall), select(&tall.columns, is_tall));
            let part = network.restrict(&rows, &columns);
            let pick = |side: &[N], kept: &[usize]| kept.iter().map(|&index| side[index].clone()).collect();
            let solution = if is_tall {
                self.match_columns(&part, start.as_ref().map(|start| pick(&start.rows, &rows)))?
            } else {
                self.match_rows(&part, start.as_ref().map(|start| pick(&start.columns, &columns)))?
            };
            whole.absorb(solution, &rows, &columns);
        }
        separate(network, &tall.rows, &tall.columns, &mut whole.potentials);
        Ok(whole)
    }

    fn match_columns<N: Number>(
        &self,
        network: &Network<'_, N>,
        start: Option<Vec<N>>,
    ) -> Result<Solution<N>, Cancelled> {
        let Solution { matching, potentials, algorithm } = self.match_rows(&network.transpose(), start)?;
        let potentials = Potentials { rows: potentials.columns, columns: potentials.rows };
        Ok(Solution { matching: matching.transpose(), potentials, algorithm })
    }
}

impl<N> Solution<N> {
    /// Copies in the solution of the part on these rows and columns.
    fn absorb(&mut self, part: Self, rows: &[usize], columns: &[usize]) {
        part.matching
            .pairs()
            .for_each(|pair| self.matching.join(rows[pair.row] as u32, columns[pair.column] as u32));
        rows.iter().zip(part.potentials.rows).for_each(|(&row, u)| self.potentials.rows[row] = u);
        columns
            .iter()
            .zip(part.potentials.columns)
            .for_each(|(&column, v)| self.potentials.columns[column] = v);
        if part.algorithm == Algorithm::CostScaling {
            self.algorithm = part.algorithm;
        }
    }
}

/// Raises the tall part's rows and lowers its columns, until the edges between the parts are feasible and the
/// unmatched vertices have the greatest potentials of their whole side, as they already have within their part.
fn separate<N: Number>(
    network: &Network<'_, N>,
    tall_rows: &[bool],
    tall_columns: &[bool],
    potentials: &mut Potentials<N>,
) {
    let top = |side: &[N], tall: &[bool], wanted: bool| {
        side.iter()
            .zip(tall)
            .filter(|(_, tall)| **tall == wanted)
            .map(|(potential, _)| potential)
            .max()
            .cloned()
    };
    let excess = |side: &[N], tall: &[bool], matched: bool| {
        Some(top(side, tall, matched)? - &top(side, tall, !matched)?)
    };
    let (rows, columns) = (&potentials.rows, &potentials.columns);
    let violations = (0..network.rows()).flat_map(|row| {
        network.row(row).map(move |(column, weight)| rows[row].plus(&columns[column]) - weight)
    });
    let shift = (violations.chain(excess(rows, tall_rows, false)).chain(excess(columns, tall_columns, true)))
        .fold(N::zero(), N::max);
    select(tall_rows, true).into_iter().for_each(|row| potentials.rows[row] += &shift);
    select(tall_columns, true).into_iter().for_each(|column| potentials.columns[column] -= &shift);
}
