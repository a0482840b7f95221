//! Minimum-weight matching in exact numbers: the choice between the algorithms.
//!
//! Every answer is finished by [`paths`], which accepts any potentials and keeps only tight pairs. So the
//! auction, like a warm start, affects only the running time and never the total.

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

/// The most turns that shortest paths get before cost scaling is tried. Easy problems finish within them.
const HEAD_START: usize = 4;
/// The same for a wide network. It is longer, since cost scaling must first double such a network.
const WIDE_HEAD_START: usize = 4 * HEAD_START;
/// The turns that cost scaling gets for each turn of shortest paths, whose steps are more expensive.
const AUCTION_SHARE: usize = 40;
/// If the weights differ by no more than this, there are too few distinct values for cost scaling to help.
const NARROW_SPREAD: i128 = 8;
/// A turn looks at no fewer edges than this, so that a small problem is solved in its first turn.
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
        let start = start.map(|columns| clamp_warm_start(columns, network));
        if network.rows() == network.columns() {
            return self.match_square(network, start);
        }
        // Optimality needs equal potentials on the unmatched columns. Paths keep them equal if all start equal.
        let zeros = vec![N::zero(); network.columns()];
        let start = match (start, self.algorithm) {
            (Some(start), _) => start,
            (None, Algorithm::CostScaling) => zeros,
            (None, Algorithm::ShortestPaths) => return self.finish(Paths::new(network, zeros, None)),
            (None, Algorithm::Auto) => {
                let mut paths = Paths::new(network, zeros, None);
                if paths.advance(WIDE_HEAD_START * turn(network)) {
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
        let mut paused_paths = None;
        if self.algorithm != Algorithm::CostScaling {
            let mut paths = Paths::new(network, start.unwrap_or_else(|| paths::column_minima(network)), None);
            if self.algorithm == Algorithm::ShortestPaths
                || paths.advance_while_productive(HEAD_START, turn)
                || network.spread() <= N::from_i128(NARROW_SPREAD)
            {
                return self.finish(paths);
            }
            paused_paths = Some(paths);
        }
        self.poll()?;
        let mut auction = Auction::new(network);
        while !auction.advance(AUCTION_SHARE * turn) {
            self.poll()?;
            if let Some(paths) = paused_paths.take_if(|paths| paths.advance(turn)) {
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

/// The work budget of one turn: one pass over the network.
fn turn<N: Number>(network: &Network<'_, N>) -> usize {
    network.size().max(LEAST_TURN)
}

/// Shifts a caller's column potentials so that the greatest is 0, and raises those that lie further below it
/// than an optimal solution ever needs. Then no start can cause an overflow.
fn clamp_warm_start<N: Number>(columns: Vec<N>, network: &Network<'_, N>) -> Vec<N> {
    let Some(top) = columns.iter().max().cloned() else { return columns };
    let depth = network.spread() * N::from_i128(network.rows() as i128);
    // Each branch forms only sums that stay between the numbers given.
    let deep = |v: &N| if top > N::zero() { *v < top.minus(&depth) } else { v.minus(&top) < -depth.clone() };
    columns.into_iter().map(|v| if deep(&v) { -depth.clone() } else { v - &top }).collect()
}
