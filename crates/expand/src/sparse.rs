//! The ranks ω_μ of the expanded matrices Ω_μ, for a sparse matrix.

use dvsf_field::Field;
use dvsf_linalg::{Progress, SparseLu};
use dvsf_series::{Error, Expansion};

use crate::expanded_matrix;
use crate::omega::left_kernel_support;
use crate::search::Levels;

/// The most rows that all the Ω_μ of one search may have together.
const ROW_LIMIT: usize = 60_000_000;
/// The most rows of an Ω_μ that is built only to find its kernel.
const HEAD_ROW_LIMIT: usize = 4_000_000;

/// Factors each Ω_μ afresh. Keeping the last level's pivots would forbid a fill-reducing order, and on a
/// mesh the rows that are left over would be dense.
pub(crate) struct FromScratch<'a, F: Field> {
    pub(crate) matrix: &'a dyn Expansion<F>,
    pub(crate) top: i64,
    pub(crate) progress: &'a dyn Progress,
    pub(crate) rows_spent: usize,
}

impl<F: Field> Levels for FromScratch<'_, F> {
    fn rank(&mut self, mu: usize) -> Result<usize, Error> {
        self.rows_spent += mu * self.matrix.row_count();
        if self.rows_spent > ROW_LIMIT {
            return Err(Error::TooDeep { levels: mu - 1 });
        }
        Ok(SparseLu::new(self.matrix.field(), &expanded_matrix(self.matrix, self.top, mu), self.progress)?
            .rank())
    }

    fn head_rows(&mut self, mu: usize, progress: &dyn Progress) -> Result<Vec<usize>, Error> {
        let rows = self.matrix.row_count();
        if mu.saturating_mul(rows) > HEAD_ROW_LIMIT {
            return Err(Error::TooDeep { levels: 0 });
        }
        let omega = expanded_matrix(self.matrix, self.top, mu);
        let lu = SparseLu::new(self.matrix.field(), &omega, progress)?;
        let mut support =
            left_kernel_support(self.matrix, &omega, &lu).ok_or(Error::TooDeep { levels: mu })?;
        support.retain(|&row| row < rows);
        Ok(support)
    }
}
