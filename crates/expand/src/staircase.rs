//! From the ranks ω_μ to the exponents, for any way of finding a rank.

use dvsf_linalg::{Cancelled, Progress};
use dvsf_series::{Exponents, SearchBound};

/// The ranks of the expanded matrices of one matrix A.
///
/// A is first multiplied on the right by the power of π that makes the search bound's
/// [lowest](SearchBound::lowest) valuation zero.
pub trait Ranks {
    /// Why a rank could not be found.
    type Error: From<Cancelled>;

    /// ω_μ, the rank of Ω_μ. It is asked for μ = 1, 2, ... in turn, so each call can reuse the work of the
    /// last.
    fn rank(&mut self, mu: usize) -> Result<usize, Self::Error>;

    /// An upper bound on the rank of A, or `None` if none is available. `stalls` is the number of consecutive
    /// levels that brought no new exponent. The search asks when it reaches 1, 2, 4, ..., so the effort may
    /// grow with it.
    fn ceiling(&mut self, stalls: usize) -> Result<Option<usize>, Self::Error> {
        let _ = stalls;
        Ok(None)
    }

    /// ζ(A), if A is known to be square and nonsingular. The last exponents often follow from it.
    fn valuation(&self) -> Option<i64> {
        None
    }
}

/// Finds the exponents as far as `search_bound`, and stops as early as is sound.
///
/// ω_(d+1) - ω_d is N_d, the number of exponents up to d. So each level costs one rank, and gives one step
/// of the convex function whose Legendre conjugate is ζ_k.
pub fn climb<R: Ranks>(
    ranks: &mut R,
    mut search_bound: SearchBound,
    progress: &dyn Progress,
) -> Result<Exponents, R::Error> {
    let mut values = Vec::new();
    let mut zeta = 0;
    let mut omega = 0;
    let mut stalls = 0usize;
    let mut level = search_bound.lowest();
    while search_bound.next_at_most(values.len(), zeta).is_some_and(|last| level <= last) {
        let left = (search_bound.rank_bound() - values.len()) as i64;
        if let Some(excess) = ranks.valuation().map(|total| total - zeta - left * level)
            && (left == 1 || excess <= 1)
        {
            progress.explain(format_args!("the last {left} exponents follow from the determinant"));
            values.extend((1..left).map(|_| level).chain([level + excess]));
            break;
        }
        progress.advance("expanding", values.len() as u64, search_bound.rank_bound() as u64)?;
        let mu = (level - search_bound.lowest()) as usize + 1;
        let next = ranks.rank(mu)?;
        // The count can never fall or exceed the rank, unless a randomised rank came out wrong. The caller
        // bounds the chance of that.
        let count = next.saturating_sub(omega).clamp(values.len(), search_bound.rank_bound());
        stalls = if count > values.len() { 0 } else { stalls + 1 };
        if stalls <= 2 {
            progress.explain(format_args!("Ω_{mu} has rank {next}: {count} exponents are at most {level}"));
        }
        zeta += (count - values.len()) as i64 * level;
        values.resize(count, level);
        if stalls.is_power_of_two()
            && let Some(ceiling) = ranks.ceiling(stalls)?
        {
            progress.explain(format_args!("the rank is at most {ceiling}"));
            search_bound.limit_rank(ceiling);
        }
        (omega, level) = (next, level + 1);
    }
    Ok(search_bound.conclude(values, level))
}
