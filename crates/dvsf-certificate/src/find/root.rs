//! Proofs for a `root`: the ranks ω_1, ω_2, ... of the expanded matrices, as far as the question needs.

use std::num::NonZeroUsize;

use dvsf_field::{Ring, Root};
use dvsf_linalg::SparseLu;
use dvsf_model::Error;
use dvsf_series::{Exact, Exponents, SearchBound, Valuation};

use super::Finder;

impl Finder<'_> {
    pub(super) fn det_by_ranks(
        &self,
        index: NonZeroUsize,
        bound: i64,
    ) -> Result<(Valuation, Vec<usize>), Error> {
        let size = self.local.matrix.row_count();
        let (search_bound, exponents, ranks) =
            self.ranks(index, bound, |all| all.determinant(size, Some(bound)))?;
        Ok((search_bound.valuation(&exponents), ranks))
    }

    pub(super) fn smith_by_ranks(
        &self,
        index: NonZeroUsize,
        bound: i64,
    ) -> Result<(Exponents, Vec<usize>), Error> {
        self.ranks(index, bound, |all| all).map(|(_, exponents, ranks)| (exponents, ranks))
    }

    /// The search for the exponents up to `bound`, which `narrow` may shorten, with what it found and its ranks.
    fn ranks(
        &self,
        index: NonZeroUsize,
        bound: i64,
        narrow: impl FnOnce(SearchBound) -> SearchBound,
    ) -> Result<(SearchBound, Exponents, Vec<usize>), Error> {
        let ring = Root::new(self.local.ring.clone(), index).expect("a root has characteristic 0");
        let matrix = self.local.matrix.clone().into_owned().into_terms().reflected();
        let expansion = Exact::new(&ring, &matrix);
        let search_bound = narrow(SearchBound::of(&expansion, Some(bound))?);
        let mut ranks: Vec<usize> = Vec::new();
        let mut found = Vec::new();
        let mut next = search_bound.lowest();
        while search_bound.next_at_most(found.len(), found.iter().sum()).is_some_and(|last| next <= last) {
            self.progress.advance("expanding", ranks.len() as u64, bound.unsigned_abs())?;
            let omega = expand::expanded_matrix(&expansion, -search_bound.lowest(), ranks.len() + 1);
            let rank = SparseLu::new(ring.field(), &omega, self.progress)?.rank();
            found.resize(rank.saturating_sub(ranks.last().copied().unwrap_or(0)), next);
            ranks.push(rank);
            next += 1;
        }
        let exponents = search_bound.conclude(found, next);
        Ok((search_bound, exponents, ranks))
    }
}
