//! A dense matrix, stored by rows.

use std::ops::{Index, IndexMut};

use dvsf_field::{Field, MatMut, MatRef};

/// A dense matrix of plain elements. Operations that need arithmetic take the field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Matrix<T> {
    rows: usize,
    columns: usize,
    data: Vec<T>,
}

impl<T> Matrix<T> {
    /// Takes the entries row by row. Panics unless there are `rows * columns` of them.
    pub fn new(rows: usize, columns: usize, data: Vec<T>) -> Self {
        assert_eq!(data.len(), rows * columns);
        Self { rows, columns, data }
    }

    /// Calls `entry(i, j)` for each entry, row by row.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        let mut data = Vec::with_capacity(rows * columns);
        for i in 0..rows {
            data.extend((0..columns).map(|j| entry(i, j)));
        }
        Self { rows, columns, data }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// All entries, row by row.
    pub fn entries(&self) -> &[T] {
        &self.data
    }

    /// Consumes the matrix, and returns its entries row by row.
    pub fn into_entries(self) -> Vec<T> {
        self.data
    }

    /// Row `i`.
    pub fn row(&self, i: usize) -> &[T] {
        &self.data[i * self.columns..(i + 1) * self.columns]
    }

    /// Row `i`, to write.
    pub fn row_mut(&mut self, i: usize) -> &mut [T] {
        &mut self.data[i * self.columns..(i + 1) * self.columns]
    }

    /// The whole matrix as a view.
    pub fn view(&self) -> MatRef<'_, T> {
        MatRef::new(&self.data, self.rows, self.columns, self.columns)
    }

    /// The whole matrix as a view to write.
    pub fn view_mut(&mut self) -> MatMut<'_, T> {
        MatMut::new(&mut self.data, self.rows, self.columns, self.columns)
    }

    /// Applies `f` to each entry.
    pub fn map<U>(&self, f: impl FnMut(&T) -> U) -> Matrix<U> {
        Matrix::new(self.rows, self.columns, self.data.iter().map(f).collect())
    }
}

impl<T: Clone> Matrix<T> {
    /// The zero matrix.
    pub fn zero<F: Field<Elem = T>>(field: &F, rows: usize, columns: usize) -> Self {
        Self::filled(rows, columns, field.zero())
    }

    /// The matrix with this `value` everywhere.
    ///
    /// It really writes the values. Fresh pages of zeros that are read before they are written fault twice, and the
    /// second fault interrupts every other thread.
    pub(crate) fn filled(rows: usize, columns: usize, value: T) -> Self {
        let mut data = Vec::new();
        data.resize(rows * columns, std::hint::black_box(value));
        Self::new(rows, columns, data)
    }

    /// The identity matrix.
    pub fn identity<F: Field<Elem = T>>(field: &F, size: usize) -> Self {
        Self::from_fn(size, size, |i, j| if i == j { field.one() } else { field.zero() })
    }

    /// The transpose. Over a skew field it need not have the same rank.
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self[(j, i)].clone())
    }

    /// The given rows and columns, in the order given.
    pub fn select(&self, rows: &[usize], columns: &[usize]) -> Self {
        Self::from_fn(rows.len(), columns.len(), |i, j| self[(rows[i], columns[j])].clone())
    }
}

impl<T: Clone> From<MatRef<'_, T>> for Matrix<T> {
    fn from(view: MatRef<'_, T>) -> Self {
        let mut data = Vec::with_capacity(view.rows() * view.columns());
        (0..view.rows()).for_each(|i| data.extend_from_slice(view.row(i)));
        Self::new(view.rows(), view.columns(), data)
    }
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;

    fn index(&self, (i, j): (usize, usize)) -> &T {
        &self.row(i)[j]
    }
}

impl<T> IndexMut<(usize, usize)> for Matrix<T> {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        &mut self.row_mut(i)[j]
    }
}
