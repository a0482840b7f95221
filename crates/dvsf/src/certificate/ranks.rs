//! Proofs for `root`, which has no polynomial rows to operate on: the ranks of the expanded matrices.

use std::num::NonZeroUsize;

use dvsf_field::Ring;
use dvsf_linalg::{Progress, SparseLu};
use dvsf_series::{Exact, Exponents, Horizon, Valuation};

use super::replay::Replay;
use super::{Rejection, require};
use crate::Error;
use crate::local::Local;
use crate::named::in_root;

/// What the ranks are to settle, for a matrix in a root.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) index: NonZeroUsize,
    pub(super) bound: i64,
    pub(super) is_determinant: bool,
}

/// What the ranks show.
pub(super) struct Shown {
    pub(super) exponents: Exponents,
    pub(super) valuation: Valuation,
}

impl Goal {
    /// ω_1, ω_2, ..., as far as is needed.
    pub(super) fn find(
        self,
        local: &Local<'_>,
        progress: &dyn Progress,
    ) -> Result<(Shown, Vec<usize>), Error> {
        let (ring, matrix) = in_root(&local.ring, self.index, &local.matrix);
        let (expansion, mut ranks) = (Exact::new(&ring, &matrix), Vec::new());
        let horizon = self.horizon(local);
        loop {
            if let Some(shown) = conclude(&horizon, &ranks) {
                return Ok((shown, ranks));
            }
            progress.advance("expanding", ranks.len() as u64, self.bound.unsigned_abs())?;
            let omega = expand::expanded_matrix(&expansion, -horizon.lowest(), ranks.len() + 1);
            ranks.push(SparseLu::new(ring.field(), &omega, progress)?.rank());
        }
    }

    pub(super) fn check(self, local: &Local<'_>, ranks: &[usize]) -> Result<Shown, Rejection> {
        let (replay, horizon) = (Replay::new(local), self.horizon(local));
        let (ring, matrix) = in_root(&replay.ring, self.index, &local.matrix);
        let expansion = Exact::new(&ring, &matrix);
        for (done, &rank) in ranks.iter().enumerate() {
            require(
                conclude(&horizon, &ranks[..done]).is_none(),
                "there are more ranks than the claim needs",
            )?;
            ring.field().spend((done * done * (matrix.row_count() + matrix.term_count())) as u64);
            let omega = expand::expanded_matrix(&expansion, -horizon.lowest(), done + 1);
            require(replay.rank(&omega)? == rank, "an expanded matrix has another rank")?;
        }
        conclude(&horizon, ranks).ok_or(Rejection("there are too few ranks".into()))
    }

    fn horizon(self, local: &Local<'_>) -> Horizon {
        let (ring, matrix) = in_root(&local.ring, self.index, &local.matrix);
        let horizon = Horizon::of(&Exact::new(&ring, &matrix), Some(self.bound)).expect("there is a bound");
        if self.is_determinant { horizon.determinant(matrix.row_count(), Some(self.bound)) } else { horizon }
    }
}

/// ω_(d+1) - ω_d exponents are at most the lowest valuation plus d. `None` if that does not settle the goal.
fn conclude(horizon: &Horizon, ranks: &[usize]) -> Option<Shown> {
    let (mut values, mut before) = (Vec::new(), 0);
    for (&rank, level) in ranks.iter().zip(horizon.lowest()..) {
        values.resize(rank.saturating_sub(before), level);
        before = rank;
    }
    let reached = horizon.lowest() + ranks.len() as i64;
    if horizon.next_at_most(values.len(), values.iter().sum()).is_some_and(|last| reached <= last) {
        return None;
    }
    let exponents = horizon.conclude(values, reached);
    Some(Shown { valuation: horizon.valuation(&exponents), exponents })
}
