//! The dense step of sparse elimination.

use dvsf_field::{Field, MatRef};

use super::factors::{Factors, Keep};
use super::triangular::{Triangle, divide_left, divide_right};
use crate::{Matrix, Silent};

/// A few rows, eliminated in their first columns, and ready to cancel those columns in other rows.
pub(crate) struct BlockPivot<F: Field> {
    factors: Factors<F>,
    rows: Matrix<F::Elem>,
}

impl<F: Field> BlockPivot<F> {
    pub(crate) fn new(field: &F, rows: Matrix<F::Elem>, lead: usize) -> Self {
        let mut factors = Factors::new(field, lead, rows.columns());
        factors.extend(rows, Keep::Nothing, &Silent).expect("`Silent` never cancels");
        let square = factors.square();
        let rank = factors.rank;
        let width = factors.width;
        let mut rows = Matrix::from(factors.view().block(0..rank, 0..width));
        (0..rank).for_each(|k| field.scale(&square.row(k)[k], &mut rows.row_mut(k)[lead..]));
        divide_left(field, square, Triangle::Lower, rows.view_mut().block_mut(0..rank, lead..width));
        Self { factors, rows }
    }

    pub(crate) fn rank(&self) -> usize {
        self.factors.rank
    }

    /// Permutes the indices of the rows and columns as the elimination did, which brings the pivots first.
    pub(crate) fn reorder(&self, rows: &mut [u32], columns: &mut [u32]) {
        for (names, order) in [(rows, &self.factors.row_order), (columns, &self.factors.column_order)] {
            let reordered: Vec<u32> = order.iter().map(|&old| names[old]).collect();
            names[..order.len()].copy_from_slice(&reordered);
        }
    }

    /// Row k has e_k on the diagonal, and all of u_k right of it. See [`Factors`].
    pub(crate) fn rows(&self) -> MatRef<'_, F::Elem> {
        self.rows.view()
    }

    /// The [`rows`](Self::rows).
    pub(crate) fn into_rows(self) -> Matrix<F::Elem> {
        self.rows
    }

    /// For each row x of entries in the pivot columns, the c for which x + Σ c_k u_k is zero there.
    pub(crate) fn multipliers(&self, mut x: Matrix<F::Elem>) -> Matrix<F::Elem> {
        divide_right(&self.factors.field, x.view_mut(), self.factors.square(), Triangle::Upper);
        x
    }
}
