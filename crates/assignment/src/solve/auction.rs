//! Cost scaling by Bertsekas's auction, as a computation that can be paused.
//!
//! Weights are multiplied by a power of two above the number of rows. In each phase, free rows outbid each
//! other until every row holds a column within ε of its cheapest, price included. Then ε shrinks. At ε = 1 the
//! matching is optimal.

use std::collections::VecDeque;
use std::hint::{black_box, select_unpredictable};

use crate::matching::Matching;
use crate::network::Network;
use crate::number::Number;
use crate::pattern::NONE;

/// Each phase divides ε by 2 to this power, or by the square of that if the one before had few bids.
const PHASE_BITS: u32 = 3;
/// A phase with fewer bids for each row than this had little competition, so ε can fall faster.
const FEW_BIDS_PER_ROW: usize = 2;
/// In a row of up to this many edges, a better offer comes too often for a branch to be predicted.
const SHORT_ROW: usize = 64;
/// This many rows are prefetched together, so that their cache misses overlap.
const BATCH: usize = 32;

pub(super) struct Auction<'a, N: Number> {
    network: &'a Network<'a, N>,
    /// The weights are multiplied by 2^`shift`.
    shift: u32,
    epsilon: N,
    /// No bid raises a price by more than this and ε, which bounds the prices.
    greatest_raise: N,
    prices: Vec<N>,
    /// The row that holds each column.
    holders: Vec<u32>,
    free: VecDeque<u32>,
    /// The bids of this phase.
    bids: usize,
}

impl<'a, N: Number> Auction<'a, N> {
    /// The network must have a perfect matching.
    pub(super) fn new(network: &'a Network<'a, N>) -> Self {
        let size = network.rows();
        let shift = (size + 1).next_power_of_two().ilog2();
        let spread = network.spread().shifted_up(shift);
        Self {
            network,
            shift,
            epsilon: spread.shifted_down(PHASE_BITS).max(N::one()),
            greatest_raise: spread,
            prices: vec![N::zero(); size],
            holders: vec![NONE; size],
            free: (0..size as u32).collect(),
            bids: 0,
        }
    }

    /// Looks at about `budget` edges, and says whether the last phase is over.
    pub(super) fn advance(&mut self, budget: usize) -> bool {
        let mut work = 0;
        while work < budget {
            match self.free.len().min(BATCH) {
                0 if self.epsilon.is_one() => return true,
                0 => {
                    let size = self.network.rows();
                    let bits = if std::mem::take(&mut self.bids) < FEW_BIDS_PER_ROW * size {
                        2 * PHASE_BITS
                    } else {
                        PHASE_BITS
                    };
                    self.epsilon = self.epsilon.shifted_down(bits).max(N::one());
                    self.holders.fill(NONE);
                    self.free.extend(0..size as u32);
                }
                count => {
                    self.free.iter().take(count).for_each(|&row| self.prefetch(row));
                    work += (0..count).map(|_| self.bid()).sum::<usize>();
                }
            }
        }
        false
    }

    /// Brings a short row into the cache. A bid waits for memory most of the time, and these waits overlap.
    fn prefetch(&self, row: u32) {
        let columns = self.network.pattern.neighbours(row as usize);
        let weights = self.network.weights_of(row as usize);
        for k in [0, columns.len() / 2, columns.len() - 1] {
            black_box((columns[k], weights[k].is_zero()));
        }
    }

    /// Lets the first free row bid for its cheapest column. Returns the number of edges looked at.
    fn bid(&mut self) -> usize {
        let row = self.free.pop_front().expect("a row is free");
        let edges = self.network.row(row as usize);
        let work = edges.len();
        let mut offers =
            edges.map(|(column, weight)| (column, weight.shifted_up(self.shift) + &self.prices[column]));
        let (mut column, mut best) = offers.next().expect("every row has an edge");
        let mut second = best.plus(&self.greatest_raise);
        if work <= SHORT_ROW {
            for (other, offer) in offers {
                let is_better = offer < best;
                column = select_unpredictable(is_better, other, column);
                second = second.min(best.clone().max(offer.clone()));
                best = best.min(offer);
            }
        } else {
            for (other, offer) in offers {
                if offer < best {
                    (column, second) = (other, std::mem::replace(&mut best, offer));
                } else if offer < second {
                    second = offer;
                }
            }
        }
        self.prices[column] += &((second - &best).min(self.greatest_raise.clone()) + &self.epsilon);
        match std::mem::replace(&mut self.holders[column], row) {
            NONE => {}
            outbid => self.free.push_back(outbid),
        }
        self.bids += 1;
        work
    }

    /// The matching, and column potentials in the units of the weights that make it tight.
    ///
    /// A row is within 1 of its cheapest column, so rounding the prices down can make another column cheaper
    /// only if some price lies just below a multiple of 2^`shift`. There are more residues than prices, so an
    /// offset avoids that.
    pub(super) fn into_rounded(self) -> (Matching, Vec<N>) {
        let mut taken = vec![false; 1 << self.shift];
        for price in &self.prices {
            let residue = price.minus(&price.shifted_down(self.shift).shifted_up(self.shift));
            taken[residue.as_i128().expect("a residue is small") as usize] = true;
        }
        let offset =
            taken.iter().rev().position(|&taken| !taken).expect("there are more residues than prices");
        let offset = N::from_i128(offset as i128);
        let columns = self.prices.iter().map(|price| -price.plus(&offset).shifted_down(self.shift)).collect();
        let mut matching = Matching::empty(self.holders.len(), self.holders.len());
        self.holders.iter().zip(0..).for_each(|(&row, column)| matching.join(row, column));
        (matching, columns)
    }
}
