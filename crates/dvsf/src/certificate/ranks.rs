//! Proofs for `root`, which has no polynomial rows to operate on: the ranks of the expanded matrices.

use std::num::NonZeroUsize;

use dvsf_field::Ring;
use dvsf_linalg::{Progress, SparseLu};
use dvsf_series::{Exact, Exponents, SearchBound, Valuation};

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
        let search_bound = self.search_bound(local);
        loop {
            if let Some(shown) = conclude(&search_bound, &ranks) {
                return Ok((shown, ranks));
            }
            progress.advance("expanding", ranks.len() as u64, self.bound.unsigned_abs())?;
            let omega = expand::expanded_matrix(&expansion, -search_bound.lowest(), ranks.len() + 1);
            ranks.push(SparseLu::new(ring.field(), &omega, progress)?.rank());
        }
    }

    pub(super) fn check(self, local: &Local<'_>, ranks: &[usize]) -> Result<Shown, Rejection> {
        let (replay, search_bound) = (Replay::new(local), self.search_bound(local));
        let (ring, matrix) = in_root(&replay.ring, self.index, &local.matrix);
        let expansion = Exact::new(&ring, &matrix);
        for (done, &rank) in ranks.iter().enumerate() {
            require(
                conclude(&search_bound, &ranks[..done]).is_none(),
                "there are more ranks than the claim needs",
            )?;
            ring.field().spend((done * done * (matrix.row_count() + matrix.term_count())) as u64);
            let omega = expand::expanded_matrix(&expansion, -search_bound.lowest(), done + 1);
            require(replay.rank(&omega)? == rank, "an expanded matrix has another rank")?;
        }
        conclude(&search_bound, ranks).ok_or(Rejection("there are too few ranks".into()))
    }

    fn search_bound(self, local: &Local<'_>) -> SearchBound {
        let (ring, matrix) = in_root(&local.ring, self.index, &local.matrix);
        let search_bound =
            SearchBound::of(&Exact::new(&ring, &matrix), Some(self.bound)).expect("there is a bound");
        if self.is_determinant {
            search_bound.determinant(matrix.row_count(), Some(self.bound))
        } else {
            search_bound
        }
    }
}

/// ω_(d+1) - ω_d exponents are at most the lowest valuation plus d. `None` if that does not settle the goal.
fn conclude(search_bound: &SearchBound, ranks: &[usize]) -> Option<Shown> {
    let (mut values, mut before) = (Vec::new(), 0);
    for (&rank, level) in ranks.iter().zip(search_bound.lowest()..) {
        values.resize(rank.saturating_sub(before), level);
        before = rank;
    }
    let reached = search_bound.lowest() + ranks.len() as i64;
    if search_bound.next_at_most(values.len(), values.iter().sum()).is_some_and(|last| reached <= last) {
        return None;
    }
    let exponents = search_bound.conclude(values, reached);
    Some(Shown { valuation: search_bound.valuation(&exponents), exponents })
}
