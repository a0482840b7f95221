//! A sparse matrix, compressed by rows.

use dvsf_field::Field;
use rayon::prelude::*;

use crate::Matrix;

/// A sparse matrix, built row by row.
///
/// The entries of a row may come in any order. They may be zero, and those in the same column add up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SparseMatrix<T> {
    width: usize,
    starts: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<T>,
}

/// The stored entries of one row of a [`SparseMatrix`].
#[derive(Debug)]
pub struct SparseRow<'a, T> {
    /// The column of each entry.
    pub columns: &'a [usize],
    /// The value of each entry.
    pub values: &'a [T],
}

impl<'a, T> SparseRow<'a, T> {
    /// Each column with its value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, &'a T)> + use<'a, T> {
        self.columns.iter().copied().zip(self.values)
    }
}

impl<T> SparseMatrix<T> {
    /// A matrix with no rows yet.
    pub fn new(columns: usize) -> Self {
        Self { width: columns, starts: vec![0], columns: Vec::new(), values: Vec::new() }
    }

    /// Appends a row, given as columns with their values. Panics if a column is out of range.
    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, T)>) {
        for (column, value) in entries {
            assert!(column < self.width);
            self.columns.push(column);
            self.values.push(value);
        }
        self.starts.push(self.columns.len());
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.width
    }

    /// The number of stored entries.
    pub fn stored(&self) -> usize {
        self.values.len()
    }

    /// Row `i`.
    pub fn row(&self, i: usize) -> SparseRow<'_, T> {
        let span = self.starts[i]..self.starts[i + 1];
        SparseRow { columns: &self.columns[span.clone()], values: &self.values[span] }
    }

    /// Where each row starts, and the column of each entry.
    pub(super) fn pattern(&self) -> (&[usize], &[usize]) {
        (&self.starts, &self.columns)
    }
}

impl<T: Send> SparseMatrix<T> {
    /// The matrix with so many `rows`, each of which `push` appends. Many rows are made in bands on all threads.
    #[doc(hidden)]
    pub fn from_rows(rows: usize, columns: usize, push: impl Fn(&mut Self, usize) + Sync) -> Self {
        /// Fewer rows than this are made sooner than another thread wakes up.
        const LEAST_BAND: usize = 4096;
        let height = rows.div_ceil(rayon::current_num_threads()).max(LEAST_BAND);
        let band = |first: usize| {
            let mut band = Self::new(columns);
            (first..rows.min(first + height)).for_each(|row| push(&mut band, row));
            band
        };
        if rows <= height {
            return band(0);
        }
        let bands: Vec<Self> = (0..rows).into_par_iter().step_by(height).map(band).collect();
        let stack = |mut upper: Self, mut lower: Self| {
            upper.starts.extend(lower.starts[1..].iter().map(|start| start + upper.columns.len()));
            upper.columns.append(&mut lower.columns);
            upper.values.append(&mut lower.values);
            upper
        };
        bands.into_iter().reduce(stack).expect("there are rows")
    }
}

impl<T: Clone> SparseMatrix<T> {
    /// The nonzero entries of a dense matrix.
    pub fn from_dense<F: Field<Elem = T>>(field: &F, dense: &Matrix<T>) -> Self {
        let mut sparse = Self::new(dense.columns());
        for i in 0..dense.rows() {
            let nonzero = dense.row(i).iter().enumerate().filter(|(_, x)| !field.is_zero(x));
            sparse.push_row(nonzero.map(|(j, x)| (j, x.clone())));
        }
        sparse
    }

    /// The same matrix, with every entry stored.
    pub fn to_dense<F: Field<Elem = T>>(&self, field: &F) -> Matrix<T> {
        let mut dense = Matrix::zero(field, self.rows(), self.width);
        for i in 0..self.rows() {
            let target = dense.row_mut(i);
            self.row(i).iter().for_each(|(j, x)| target[j] = field.add(&target[j], x));
        }
        dense
    }

    /// The product A x. Panics unless `x` has an entry for each column.
    pub fn apply<F: Field<Elem = T>>(&self, field: &F, x: &[T]) -> Vec<T> {
        assert_eq!(x.len(), self.width);
        let dot =
            |i| self.row(i).iter().fold(field.zero(), |sum, (j, a)| field.add(&sum, &field.mul(a, &x[j])));
        (0..self.rows()).map(dot).collect()
    }
}
