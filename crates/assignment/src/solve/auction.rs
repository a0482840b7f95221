//! Cost scaling by Bertsekas's auction, as a computation that can be paused.
//!
//! Weights are multiplied by a power of two above the number of rows. In each phase, free rows outbid each
//! other until every row holds a column within ε of its cheapest, price included. Then ε shrinks. At ε = 1 the
//! matching is optimal.

use std::collections::VecDeque;

use crate::matching::Matching;
use crate::network::Network;
use crate::number::Number;
use crate::pattern::NONE;

/// Each phase divides ε by 2 to this power.
const PHASE_BITS: u32 = 3;

pub(super) struct Auction<'a, N: Number> {
    network: &'a Network<'a, N>,
    /// Weights count 2^`shift` times.
    shift: u32,
    epsilon: N,
    /// No bid raises a price by more than this and ε, which bounds the prices.
    greatest_raise: N,
    prices: Vec<N>,
    matching: Matching,
    free: VecDeque<u32>,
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
            matching: Matching::empty(size, size),
            free: (0..size as u32).collect(),
        }
    }

    /// Looks at about `budget` edges, and says whether the last phase is over.
    pub(super) fn advance(&mut self, budget: usize) -> bool {
        let mut work = 0;
        while work < budget {
            match self.free.pop_front() {
                Some(row) => work += self.bid(row),
                None if self.epsilon.is_one() => return true,
                None => {
                    let size = self.network.rows();
                    self.epsilon = self.epsilon.shifted_down(PHASE_BITS).max(N::one());
                    self.matching = Matching::empty(size, size);
                    self.free.extend(0..size as u32);
                }
            }
        }
        false
    }

    fn bid(&mut self, row: u32) -> usize {
        let edges = self.network.row(row as usize);
        let work = edges.len();
        let mut offers =
            edges.map(|(column, weight)| (column, weight.shifted_up(self.shift) + &self.prices[column]));
        let (mut column, mut best) = offers.next().expect("every row has an edge");
        let mut second = best.plus(&self.greatest_raise);
        for (other, offer) in offers {
            if offer < best {
                (column, second) = (other, std::mem::replace(&mut best, offer));
            } else if offer < second {
                second = offer;
            }
        }
        self.prices[column] += &((second - &best).min(self.greatest_raise.clone()) + &self.epsilon);
        let outbid = self.matching.row_of[column];
        if outbid != NONE {
            self.matching.column_of[outbid as usize] = NONE;
            self.free.push_back(outbid);
        }
        self.matching.join(row, column as u32);
        work
    }

    /// The matching, and column potentials in the units of the weights that make it tight.
    ///
    /// A row is within 1 of its cheapest column, so rounding the prices down can part them only if some price
    /// lies just below a multiple of 2^`shift`. There are more residues than prices, so an offset avoids that.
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
        (self.matching, columns)
    }
}
