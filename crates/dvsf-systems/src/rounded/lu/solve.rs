//! Dependencies among the rows, and solutions, from the factors.

use std::collections::BinaryHeap;
use std::ops::Range;

use super::{Factors, NONE};
use crate::rounded::Error;
use crate::rounded::judge::Judge;
use crate::rounded::number::{Lanes, Number, Sum};

/// Rows with their weights in a combination that vanishes. The first is the row that cancelled, with weight 1.
pub(crate) type Dependency = Vec<(usize, Number)>;

impl Factors {
    /// The multipliers of a row, a front at a time, each with the pivots that they belong to.
    fn multipliers(&self, row: usize) -> impl Iterator<Item = (Range<usize>, &[Lanes])> {
        let run = |at: u32| (at != NONE).then(|| &self.runs[at as usize]);
        std::iter::successors(run(self.last_runs[row]), move |later| run(later.earlier)).map(|run| {
            let (first, len) = (run.first_pivot as usize, run.len as usize);
            (first..first + len, &self.entries[run.start..][..len])
        })
    }

    /// Solves one nonsingular block for its part of `x`, where `right_side` gives that of a row.
    ///
    /// `right_side` sees `x` as it stands. Parts of the solution that are only noise are set to zero.
    pub(crate) fn solve_block(
        &self,
        home: u32,
        x: &mut [Number],
        right_side: impl Fn(usize, &[Number]) -> Sum,
        judge: &mut Judge<'_>,
    ) -> Result<(), Error> {
        let block = self.blocks[home as usize].clone();
        let pivots = &self.pivots[block.clone()];
        let mut reduced: Vec<Number> = Vec::with_capacity(pivots.len());
        for row in pivots.iter().map(|pivot| pivot.row as usize) {
            let mut sum = Sum::default();
            sum.add(&judge.total(right_side(row, x)).unwrap_or_default().scaled(self.scaling.rows[row]));
            for (earlier, multipliers) in self.multipliers(row) {
                judge.spend(multipliers.len())?;
                for (multiplier, known) in multipliers.iter().zip(&reduced[earlier.start - block.start..]) {
                    sum.add_product(&Number::plain(*multiplier).negated(), known);
                }
            }
            reduced.push(judge.total(sum).unwrap_or_default());
        }
        for (pivot, reduced) in pivots.iter().zip(reduced).rev() {
            judge.spend(pivot.upper.len() + 8)?;
            let mut sum = Sum::default();
            sum.add(&reduced);
            for (entry, &column) in self.entries[pivot.upper.clone()].iter().zip(&self.names[pivot.names..]) {
                sum.add_product(&Number::plain(*entry).negated(), &x[column as usize]);
            }
            x[pivot.column as usize] = judge.total(sum).unwrap_or_default().times(&pivot.inverse);
        }
        for column in pivots.iter().map(|pivot| pivot.column as usize) {
            x[column] = x[column].scaled(self.scaling.columns[column]);
        }
        Ok(())
    }
}

/// The space in which dependencies are worked out. Each leaves it clean.
pub(crate) struct Kernel<'a> {
    factors: &'a Factors,
    /// For each pivot, how much of its row the combination so far holds.
    sums: Vec<Sum>,
    is_pending: Vec<bool>,
    pending: BinaryHeap<usize>,
}

impl<'a> Kernel<'a> {
    pub(crate) fn new(factors: &'a Factors) -> Self {
        let rank = factors.rank();
        Self {
            factors,
            sums: vec![Sum::default(); rank],
            is_pending: vec![false; rank],
            pending: BinaryHeap::new(),
        }
    }

    /// The dependency of each of some [dependent](Factors::dependent) rows.
    pub(crate) fn dependencies(
        &mut self,
        rows: &[(usize, u32)],
        judge: &mut Judge<'_>,
    ) -> Result<Vec<Dependency>, Error> {
        rows.iter().map(|&(row, _)| self.dependency(row, judge)).collect()
    }

    /// The combination of a row that cancelled with pivot rows of its block.
    ///
    /// Weights that are only noise are left out. They would fill the row, and bring in terms of other scales.
    pub(crate) fn dependency(&mut self, row: usize, judge: &mut Judge<'_>) -> Result<Dependency, Error> {
        let scales = &self.factors.scaling.rows;
        let mut weights = vec![(row, Number::ONE)];
        self.include(row, &Number::ONE, judge)?;
        while let Some(pivot) = self.pending.pop() {
            self.is_pending[pivot] = false;
            if let Some(held) = judge.total(std::mem::take(&mut self.sums[pivot])) {
                let (other, weight) = (self.factors.pivots[pivot].row as usize, held.negated());
                self.include(other, &weight, judge)?;
                weights.push((other, weight.scaled(scales[other] - scales[row])));
            }
        }
        Ok(weights)
    }

    fn include(&mut self, row: usize, weight: &Number, judge: &mut Judge<'_>) -> Result<(), Error> {
        for (pivots, multipliers) in self.factors.multipliers(row) {
            judge.spend(multipliers.len() + 8)?;
            for (sum, multiplier) in self.sums[pivots.clone()].iter_mut().zip(multipliers) {
                sum.add_product(weight, &Number::plain(*multiplier));
            }
            // A front's pivots leave the heap from the last down, so those that are pending come first.
            for pivot in pivots.rev() {
                if std::mem::replace(&mut self.is_pending[pivot], true) {
                    break;
                }
                self.pending.push(pivot);
            }
        }
        Ok(())
    }
}
