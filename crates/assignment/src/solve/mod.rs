//! Minimum-weight matching in exact numbers: the choice between the algorithms.
//!
//! Every answer leaves through [`paths`], which accepts any potentials and keeps only tight pairs. So the
//! auction, like a warm start, decides how long that takes and never what the total is.

mod auction;
mod dijkstra;
mod mirror;
mod parts;
mod paths;
mod shortlist;

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::answer::Potentials;
use crate::matching::Matching;
use crate::network::Network;
use crate::number::Number;
use crate::options::Algorithm;
use auction::Auction;
use paths::Paths;

/// The most passes over the network that shortest paths get before cost scaling is tried.
const HEAD_START: usize = 4;
/// The passes that cost scaling gets for each one of shortest paths, whose steps are the dearer.
const AUCTION_SHARE: usize = 40;
/// Weights that differ by no more than this have no scales to speak of.
const NARROW_SPREAD: i128 = 8;
/// A turn is at least this much work, so that small problems end in their first.
const LEAST_TURN: usize = 1 << 12;

pub(crate) struct Solution<N> {
    pub(crate) matching: Matching,
    pub(crate) potentials: Potentials<N>,
    pub(crate) algorithm: Algorithm,
}

/// The caller asked to stop.
pub(crate) struct Cancelled;

pub(crate) struct Solver<'a> {
    pub(crate) algorithm: Algorithm,
    pub(crate) cancelled: &'a dyn Fn() -> bool,
}

/// The numbers that the solver is compiled for: once, here, and not in every crate that calls it.
pub(crate) trait Solvable: Number {
    fn solve(
        solver: &Solver<'_>,
        network: &Network<'_, Self>,
        start: Option<Potentials<Self>>,
    ) -> Result<Solution<Self>, Cancelled>;
}

macro_rules! solvable {
    ($($type:ty),*) => {$(
        impl Solvable for $type {
            #[inline(never)]
            fn solve(
                solver: &Solver<'_>,
                network: &Network<'_, Self>,
                start: Option<Potentials<Self>>,
            ) -> Result<Solution<Self>, Cancelled> {
                solver.solve(network, start)
            }
        }
    )*};
}
solvable!(i64, i128, BigInt, BigRational);

impl Solver<'_> {
    /// Solves a network in which all rows can be matched at once, from column potentials if there are any.
    fn match_rows<N: Number>(
        &self,
        network: &Network<'_, N>,
        start: Option<Vec<N>>,
    ) -> Result<Solution<N>, Cancelled> {
        if self.algorithm == Algorithm::Auto
            && start.is_none()
            && let Some(solution) = shortlist::solve(self, network)?
        {
            return Ok(solution);
        }
        self.match_all_edges(network, start)
    }

    /// As [`Self::match_rows`], with no shortlist.
    fn match_all_edges<N: Number>(
        &self,
        network: &Network<'_, N>,
        start: Option<Vec<N>>,
    ) -> Result<Solution<N>, Cancelled> {
        let start = start.map(|columns| tame(columns, network));
        if network.rows() == network.columns() {
            return self.match_square(network, start);
        }
        // Paths keep the unmatched columns level, as optimality needs, only if all columns start level.
        let level = vec![N::zero(); network.columns()];
        let start = match (start, self.algorithm) {
            (Some(start), _) => start,
            (None, Algorithm::CostScaling) => level,
            (None, Algorithm::ShortestPaths) => return self.finish(Paths::new(network, level, None)),
            (None, Algorithm::Auto) => {
                let mut paths = Paths::new(network, level, None);
                if paths.advance(4 * HEAD_START * turn(network)) {
                    return Ok(paths.into_solution());
                }
                paths.into_solution().potentials.columns
            }
        };
        mirror::solve(self, network, start)
    }

    /// Solves a network that has a perfect matching.
    fn match_square<N: Number>(
        &self,
        network: &Network<'_, N>,
        start: Option<Vec<N>>,
    ) -> Result<Solution<N>, Cancelled> {
        let turn = turn(network);
        let mut rival = None;
        if self.algorithm != Algorithm::CostScaling {
            let mut paths = Paths::new(network, start.unwrap_or_else(|| paths::column_minima(network)), None);
            if self.algorithm == Algorithm::ShortestPaths
                || paths.advance_while_fruitful(HEAD_START, turn)
                || network.spread() <= N::from_i128(NARROW_SPREAD)
            {
                return self.finish(paths);
            }
            rival = Some(paths);
        }
        self.poll()?;
        let mut auction = Auction::new(network);
        while !auction.advance(AUCTION_SHARE * turn) {
            self.poll()?;
            if let Some(paths) = rival.take_if(|paths| paths.advance(turn)) {
                return Ok(paths.into_solution());
            }
        }
        let (matching, columns) = auction.into_rounded();
        let solution = self.finish(Paths::new(network, columns, Some(&matching)))?;
        Ok(Solution { algorithm: Algorithm::CostScaling, ..solution })
    }

    fn finish<N: Number>(&self, mut paths: Paths<'_, N>) -> Result<Solution<N>, Cancelled> {
        while !paths.advance(HEAD_START * turn(paths.network())) {
            self.poll()?;
        }
        Ok(paths.into_solution())
    }

    fn poll(&self) -> Result<(), Cancelled> {
        if (self.cancelled)() { Err(Cancelled) } else { Ok(()) }
    }
}

fn turn<N: Number>(network: &Network<'_, N>) -> usize {
    network.size().max(LEAST_TURN)
}

/// Shifts a caller's column potentials so that the greatest is 0, and lifts those that lie further below it
/// than an optimal solution ever needs. Then no start can cause an overflow.
fn tame<N: Number>(columns: Vec<N>, network: &Network<'_, N>) -> Vec<N> {
    let Some(top) = columns.iter().max().cloned() else { return columns };
    let depth = network.spread() * N::from_i128(network.rows() as i128);
    // Each branch forms only sums that stay between the numbers given.
    let deep = |v: &N| if top > N::zero() { *v < top.minus(&depth) } else { v.minus(&top) < -depth.clone() };
    columns.into_iter().map(|v| if deep(&v) { -depth.clone() } else { v - &top }).collect()
}
