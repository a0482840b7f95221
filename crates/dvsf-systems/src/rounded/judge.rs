//! The decisions between zero and nonzero, and the record of how close they were.

use dvsf_linalg::Progress;
use rand::rngs::SmallRng;
use rand::{RngCore, SeedableRng};

use super::number::{Lanes, Number, Sum, scale};
use super::{Error, Options};

/// The tolerance that suits doubles. The rounding of our own arithmetic is judged as if it were data of this kind.
pub(crate) const FOR_DOUBLES: f64 = 1e-12;

/// How far a tolerance lies above the rounding errors that it allows for.
pub(crate) const RANGE: f64 = 1e3;

/// The least ratio between what is kept and what is dropped in a clear answer. The pivots of an ill-conditioned
/// matrix, such as Hilbert's, fall by less than this from one to the next.
const CLEAR: f64 = 1e4;

/// With less weight than this, the responses to our own rounding could vanish in the rounding of the others.
const LEAST_WEIGHT: f64 = 1e-3;

/// After a wrong decision the rows can go on cancelling for a very long time. So once the gap has closed, the work
/// may grow only by this factor, and by a fraction of a second.
const IN_DOUBT: u64 = 5;
const WORK_IN_DOUBT: u64 = 30_000_000;

const STAGE: &str = "checking for rounding";

/// The work between two reports of progress.
const REPORT: u64 = 1 << 20;

/// The closest decisions so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    /// The greatest significance that was taken for zero.
    pub(crate) dropped: f64,
    /// The least significance of what had to be nonzero.
    pub(crate) kept: f64,
}

impl Gap {
    pub(crate) const NONE: Self = Self { dropped: 0.0, kept: 1.0 };

    /// The gap of two sets of decisions together.
    pub(crate) fn and(self, other: Self) -> Self {
        Self { dropped: self.dropped.max(other.dropped), kept: self.kept.min(other.kept) }
    }
}

/// Two ways to work, which lose accuracy on different matrices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// Keeps the matrix as sparse as it can.
    Sparse,
    /// Takes only large pivots, and leaves the noise in a row that has cancelled, since its responses may cancel
    /// those of other entries later. The factors of a circuit are then several times larger.
    Careful,
}

impl Strategy {
    /// How far below the tolerance a single entry must lie to be dropped on its own.
    fn noise_margin(self) -> f64 {
        if self == Self::Sparse { 100.0 } else { RANGE }
    }

    /// The least share of the largest entry in its column that a pivot may have.
    pub(crate) fn pivot_threshold(self) -> f64 {
        if self == Self::Sparse { 1e-3 } else { 0.3 }
    }
}

/// What one run at one tolerance shares.
pub(crate) struct Judge<'a> {
    pub(crate) tolerance: f64,
    margin: f64,
    pub(crate) strategy: Strategy,
    /// Whether a square matrix was found singular although its pattern is not.
    pub(crate) has_lost_rank: bool,
    /// A single entry is dropped only up to this significance, where its error is no more than that of rounding.
    /// One that is nearer the tolerance may be real, and stays until its whole row cancels.
    noise: f64,
    /// How our own rounding weighs against that of the data.
    rounding_weight: f64,
    pub(crate) gap: Gap,
    rng: SmallRng,
    work: u64,
    work_limit: u64,
    /// The limit of work since the gap closed, if it has.
    limit_in_doubt: Option<u64>,
    pub(crate) progress: &'a dyn Progress,
}

impl<'a> Judge<'a> {
    pub(crate) fn new(
        options: &Options,
        strategy: Strategy,
        work_limit: u64,
        progress: &'a dyn Progress,
    ) -> Self {
        let &Options { tolerance, margin, seed, .. } = options;
        Self {
            tolerance,
            margin,
            strategy,
            has_lost_rank: false,
            noise: tolerance / strategy.noise_margin(),
            rounding_weight: (FOR_DOUBLES / tolerance).clamp(LEAST_WEIGHT, 1.0),
            gap: Gap::NONE,
            rng: SmallRng::seed_from_u64(seed),
            work: 0,
            work_limit,
            limit_in_doubt: None,
            progress,
        }
    }

    /// Whether the decisions are far enough apart to trust. Even where nothing was dropped, what is kept must stand
    /// clear of the rounding that the tolerance allows for.
    pub(crate) fn is_clear(&self, Gap { dropped, kept }: Gap) -> bool {
        dropped * self.margin <= self.tolerance
            && kept >= CLEAR * dropped.max(self.tolerance / RANGE).max(f64::EPSILON)
    }

    /// No value, and three responses of random sign whose magnitudes lie between 1/2 and 1.
    #[inline]
    pub(crate) fn draws(&mut self) -> Lanes {
        const HALF: u64 = 0x3fe << 52;
        const SIGN_AND_FRACTION: u64 = 1 << 63 | ((1 << 20) - 1) << 32;
        let bits = self.rng.next_u64();
        let draw =
            |bits: u64| f64::from_bits((bits << 32 | (bits >> 20 & 1) << 63) & SIGN_AND_FRACTION | HALF);
        [0.0, draw(bits & 0x1f_ffff), draw(bits >> 21 & 0x1f_ffff), draw(bits >> 42 & 0x1f_ffff)]
    }

    /// The response to the rounding of a term of magnitude 1.
    ///
    /// Without it, a value that is zero for all data would be noise divided by noise, and look significant.
    #[inline]
    pub(crate) fn rounding(&mut self) -> Lanes {
        scale(&self.draws(), self.rounding_weight)
    }

    /// The value of a sum, or `None` if it is nothing but noise.
    #[inline]
    pub(crate) fn total(&mut self, sum: Sum) -> Option<Number> {
        if sum.is_empty() {
            return None;
        }
        let total = sum.total(&self.rounding());
        let significance = total.significance();
        if significance > self.noise {
            return Some(total);
        }
        self.drop(significance);
        None
    }

    /// The value of a sum that is a term of a row. The careful strategy keeps it unless it is exactly zero.
    #[inline]
    pub(crate) fn term(&mut self, sum: Sum) -> Option<Number> {
        match self.strategy {
            Strategy::Sparse => self.total(sum),
            Strategy::Careful => Some(sum.total(&self.rounding())).filter(|total| total.significance() > 0.0),
        }
    }

    /// Records that a quantity of this significance was taken for zero.
    #[inline]
    pub(crate) fn drop(&mut self, significance: f64) {
        self.gap.dropped = self.gap.dropped.max(significance);
    }

    /// Records that the answer rests on a quantity of this significance not being zero.
    #[inline]
    pub(crate) fn keep(&mut self, significance: f64) {
        self.gap.kept = self.gap.kept.min(significance);
    }

    /// Counts `work`, in multiplications of sparse entries, and lets the caller cancel.
    #[inline]
    pub(crate) fn spend(&mut self, work: usize) -> Result<(), Error> {
        let before = self.work;
        self.work = before.saturating_add(work as u64);
        if self.work / REPORT == before / REPORT {
            return Ok(());
        }
        self.progress.advance(STAGE, 0, 0)?;
        if self.work > self.work_limit { Err(Error::TooMuchWork) } else { Ok(()) }
    }

    /// Called between rounds. It gives up if the gap closed long ago and the rows still cancel.
    pub(crate) fn next_round(&mut self) -> Result<(), Error> {
        self.progress.advance(STAGE, 0, 0)?;
        if self.is_clear(self.gap) {
            return Ok(());
        }
        let limit = self.limit_in_doubt.get_or_insert(self.work.saturating_mul(IN_DOUBT) + WORK_IN_DOUBT);
        if self.work > *limit { Err(Error::Inconsistent) } else { Ok(()) }
    }

    /// The work so far.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }
}
