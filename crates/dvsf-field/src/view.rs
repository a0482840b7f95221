//! Borrowed rectangles of a row-major array.

use std::ops::Range;

/// The part of an array that holds a rectangle whose rows start `stride` apart.
#[inline]
fn span(rows: &Range<usize>, columns: &Range<usize>, stride: usize) -> Range<usize> {
    if rows.is_empty() || columns.is_empty() {
        return 0..0;
    }
    rows.start * stride + columns.start..(rows.end - 1) * stride + columns.end
}

/// A matrix to read, whose rows start `stride` elements apart.
#[derive(Debug)]
pub struct MatRef<'a, T> {
    data: &'a [T],
    rows: usize,
    columns: usize,
    stride: usize,
}

impl<T> Clone for MatRef<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for MatRef<'_, T> {}

impl<'a, T> MatRef<'a, T> {
    /// Views `data` as a matrix. Panics if it is too short, or if rows would overlap.
    pub fn new(data: &'a [T], rows: usize, columns: usize, stride: usize) -> Self {
        assert!(columns <= stride);
        Self { data: &data[span(&(0..rows), &(0..columns), stride)], rows, columns, stride }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// Row `i`.
    pub fn row(&self, i: usize) -> &'a [T] {
        assert!(i < self.rows);
        &self.data[span(&(i..i + 1), &(0..self.columns), self.stride)]
    }

    /// Each row from `column` on, together with whatever the array holds after it.
    #[inline]
    pub(crate) fn rows_from(&self, column: usize) -> impl Iterator<Item = &'a [T]> {
        let (data, stride) = (self.data, self.stride);
        (0..self.rows).map(move |i| &data[i * stride + column..])
    }

    /// The rectangle in the given rows and columns.
    pub fn block(&self, rows: Range<usize>, columns: Range<usize>) -> Self {
        assert!(rows.end <= self.rows && columns.end <= self.columns);
        Self::new(&self.data[span(&rows, &columns, self.stride)], rows.len(), columns.len(), self.stride)
    }
}

/// A matrix to write, whose rows start `stride` elements apart.
#[derive(Debug)]
pub struct MatMut<'a, T> {
    data: &'a mut [T],
    rows: usize,
    columns: usize,
    stride: usize,
}

impl<'a, T> MatMut<'a, T> {
    /// Views `data` as a matrix. Panics if it is too short, or if rows would overlap.
    pub fn new(data: &'a mut [T], rows: usize, columns: usize, stride: usize) -> Self {
        assert!(columns <= stride);
        Self { data: &mut data[span(&(0..rows), &(0..columns), stride)], rows, columns, stride }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The same matrix, to read.
    pub fn view(&self) -> MatRef<'_, T> {
        MatRef::new(self.data, self.rows, self.columns, self.stride)
    }

    /// Row `i`.
    pub fn row_mut(&mut self, i: usize) -> &mut [T] {
        assert!(i < self.rows);
        &mut self.data[span(&(i..i + 1), &(0..self.columns), self.stride)]
    }

    /// The rectangle in the given rows and columns.
    pub fn block_mut(&mut self, rows: Range<usize>, columns: Range<usize>) -> MatMut<'_, T> {
        assert!(rows.end <= self.rows && columns.end <= self.columns);
        let part = span(&rows, &columns, self.stride);
        MatMut::new(&mut self.data[part], rows.len(), columns.len(), self.stride)
    }

    /// The first `N` rows. Those past the last are empty.
    #[inline]
    pub(crate) fn into_rows<const N: usize>(self) -> [&'a mut [T]; N] {
        let mut rows = self.data.chunks_mut(self.stride.max(1));
        std::array::from_fn(|_| rows.next().map(|row| &mut row[..self.columns]).unwrap_or_default())
    }

    /// The first `rows` rows, and the rest.
    pub fn split_rows(self, rows: usize) -> (Self, Self) {
        assert!(rows <= self.rows);
        let middle = (rows * self.stride).min(self.data.len());
        let (top, bottom) = self.data.split_at_mut(middle);
        (
            Self::new(top, rows, self.columns, self.stride),
            Self::new(bottom, self.rows - rows, self.columns, self.stride),
        )
    }
}
