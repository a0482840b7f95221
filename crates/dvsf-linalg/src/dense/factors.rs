//! The elimination behind every dense routine: a recursive, rank-revealing LU that takes rows in order.

use std::collections::VecDeque;
use std::ops::Range;

use dvsf_field::{Field, MatMut, MatRef};

use super::product::{in_bands, threads_for};
use super::triangular::{Triangle, add_columns, divide_right, divide_right_serial};
use crate::{Cancelled, Matrix, Progress};

/// Batches up to this size are eliminated one row operation at a time.
const LEAF: usize = 8;

/// What is stored of a row that turns out to be dependent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keep {
    Multipliers,
    Nothing,
}

/// Rows in factored form.
///
/// The first `lead` columns are permuted so that pivot k is in row k and column k. Write K_k for the kept row k as
/// it was given, and u_k for the combination of K_0 ... K_k that is 0 before column k and -1 in it. The stored row
/// k has u_k right of the diagonal, and e_k on it and l_kj left of it, where u_k = e_k K_k + Σ l_kj u_j.
/// The sign makes every step an addition.
///
/// Dependent rows follow the kept ones. Such a row x is stored as its multipliers c, with x + Σ c_k u_k = 0.
/// Columns past `lead` are never changed.
#[derive(Clone, Debug)]
pub(super) struct Factors<F: Field> {
    pub(super) field: F,
    pub(super) lead: usize,
    pub(super) width: usize,
    pub(super) rank: usize,
    data: Vec<F::Elem>,
    /// For each stored row, its index in the batch that it came in.
    pub(super) row_order: Vec<usize>,
    /// For each stored lead column, its index as given.
    pub(super) column_order: Vec<usize>,
    /// The inverse of `column_order`.
    pub(super) column_place: Vec<usize>,
    /// The columns with no pivot, as given and in increasing order.
    pub(super) free_columns: VecDeque<usize>,
    /// The exchanges that lead to `column_order`. They are applied to a row lazily, when it is next needed.
    pub(super) exchanges: Vec<[usize; 2]>,
}

impl<F: Field> Factors<F> {
    pub(super) fn new(field: &F, lead: usize, width: usize) -> Self {
        assert!(lead <= width);
        Self {
            field: field.clone(),
            lead,
            width,
            rank: 0,
            data: Vec::new(),
            row_order: Vec::new(),
            column_order: (0..lead).collect(),
            column_place: (0..lead).collect(),
            free_columns: (0..lead).collect(),
            exchanges: Vec::new(),
        }
    }

    /// All stored rows.
    pub(super) fn view(&self) -> MatRef<'_, F::Elem> {
        MatRef::new(&self.data, self.row_order.len(), self.width, self.width)
    }

    /// The pivot rows and columns.
    pub(super) fn square(&self) -> MatRef<'_, F::Elem> {
        self.view().block(0..self.rank, 0..self.rank)
    }

    /// Eliminates a batch, and returns where its dependent rows are stored, in the order in which they came.
    pub(super) fn extend(
        &mut self,
        batch: Matrix<F::Elem>,
        keep: Keep,
        progress: &dyn Progress,
    ) -> Result<Vec<usize>, Cancelled> {
        assert_eq!((batch.columns(), self.row_order.len()), (self.width, self.rank));
        let rows = self.rank..self.rank + batch.rows();
        self.row_order.extend(0..batch.rows());
        if self.data.is_empty() {
            self.data = batch.into_entries();
        } else {
            self.data.append(&mut batch.into_entries());
        }
        self.continue_with(rows, 0, 0, keep, progress)?;
        let mut dependent: Vec<usize> = (self.rank..self.row_order.len()).collect();
        dependent.sort_unstable_by_key(|&place| self.row_order[place]);
        Ok(dependent)
    }

    /// Forgets the dependent rows.
    pub(super) fn truncate(&mut self) {
        self.data.truncate(self.rank * self.width);
        self.row_order.truncate(self.rank);
    }

    /// Applies the column exchanges from `first_exchange` on and the pivots from `first_pivot` on to `rows`,
    /// and then eliminates them.
    fn continue_with(
        &mut self,
        rows: Range<usize>,
        first_pivot: usize,
        first_exchange: usize,
        keep: Keep,
        progress: &dyn Progress,
    ) -> Result<(), Cancelled> {
        if self.rank == self.lead && keep == Keep::Nothing {
            return Ok(());
        }
        let pivots = first_pivot..self.rank;
        let exchanged = self.exchanges.len();
        self.exchange_columns(rows.clone(), first_exchange);
        self.reduce(rows.clone(), pivots.clone());
        self.eliminate(rows, keep, progress)?;
        self.exchange_columns(pivots, exchanged);
        Ok(())
    }

    /// Eliminates `rows`, which are reduced by every pivot so far.
    fn eliminate(
        &mut self,
        rows: Range<usize>,
        keep: Keep,
        progress: &dyn Progress,
    ) -> Result<(), Cancelled> {
        let (first_pivot, first_exchange) = (self.rank, self.exchanges.len());
        if rows.len() <= LEAF {
            progress.advance("dense elimination", rows.start as u64, self.row_order.len() as u64)?;
            for row in rows.clone() {
                self.take_pivot(row, first_pivot..rows.end);
            }
            return Ok(());
        }
        let middle = rows.start + (rows.len() / 2).next_multiple_of(LEAF);
        self.eliminate(rows.start..middle, keep, progress)?;
        self.continue_with(middle..rows.end, first_pivot, first_exchange, keep, progress)
    }

    /// Takes the leftmost nonzero of `row` as a pivot, if it has one, and clears the rest of the `leaf` below it.
    fn take_pivot(&mut self, row: usize, leaf: Range<usize>) {
        let field = &self.field;
        let width = self.width;
        let lead = self.lead;
        let k = self.rank;
        let entries = &self.data[row * width..][..lead];
        let nonzero = |&column: &usize| !field.is_zero(&entries[self.column_place[column]]);
        let Some(column) =
            self.free_columns.iter().position(nonzero).and_then(|i| self.free_columns.remove(i))
        else {
            return;
        };
        if row != k {
            let (above, below) = self.data.split_at_mut(row * width);
            above[k * width..][..width].swap_with_slice(&mut below[..width]);
            self.row_order.swap(k, row);
        }
        let place = self.column_place[column];
        if place != k {
            self.exchanges.push([k, place]);
            self.column_place.swap(column, self.column_order[k]);
            self.column_order.swap(k, place);
            for i in (leaf.start..=k).chain(row + 1..leaf.end) {
                self.data.swap(i * width + k, i * width + place);
            }
        }
        let (above, below) = self.data[..leaf.end * width].split_at_mut((row + 1) * width);
        let pivot_row = &mut above[k * width..][..lead];
        let scalar = field.neg(&field.inv(&pivot_row[k]).expect("a nonzero element has an inverse"));
        pivot_row[k] = field.one();
        field.scale(&scalar, pivot_row);
        for other in below.chunks_exact_mut(width) {
            let (multipliers, rest) = other[..lead].split_at_mut(k + 1);
            if !field.is_zero(&multipliers[k]) {
                field.axpy(rest, &multipliers[k], &pivot_row[k + 1..]);
            }
        }
        self.rank += 1;
    }

    fn exchange_columns(&mut self, rows: Range<usize>, first_exchange: usize) {
        let exchanges = &self.exchanges[first_exchange..];
        if !exchanges.is_empty() {
            for row in self.data[rows.start * self.width..rows.end * self.width].chunks_exact_mut(self.width)
            {
                exchanges.iter().for_each(|&[a, b]| row.swap(a, b));
            }
        }
    }

    fn reduce(&mut self, rows: Range<usize>, pivots: Range<usize>) {
        let (above, below) = self.data.split_at_mut(rows.start * self.width);
        let u = MatRef::new(above, pivots.end, self.lead, self.width);
        let mut x = MatMut::new(below, rows.len(), self.lead, self.width);
        let columns = pivots.start..self.lead;
        cancel(&self.field, x.block_mut(0..rows.len(), columns.clone()), u.block(pivots, columns));
    }

    /// Turns multipliers c of the rows u into the coefficients y of the rows K with Σ y_k K_k = Σ c_k u_k.
    pub(super) fn to_coefficients(&self, multipliers: &mut Matrix<F::Elem>) {
        let square = self.square();
        divide_right(&self.field, multipliers.view_mut(), square, Triangle::Lower);
        let diagonal: Vec<&F::Elem> = (0..self.rank).map(|k| &square.row(k)[k]).collect();
        for i in 0..multipliers.rows() {
            for (c, e) in multipliers.row_mut(i).iter_mut().zip(&diagonal) {
                *c = self.field.mul(c, e);
            }
        }
    }

    /// The given columns of the rows stored at `places`.
    pub(super) fn gather(&self, places: &[usize], columns: Range<usize>) -> Matrix<F::Elem> {
        let mut entries = Vec::with_capacity(places.len() * columns.len());
        for &place in places {
            entries.extend_from_slice(&self.view().row(place)[columns.clone()]);
        }
        Matrix::new(places.len(), columns.len(), entries)
    }
}

/// Adds multiples of the rows u to each row of `x` to cancel its first entries, and stores the multipliers there.
pub(super) fn cancel<F: Field>(field: &F, x: MatMut<'_, F::Elem>, u: MatRef<'_, F::Elem>) {
    let (count, columns) = (u.rows(), u.columns());
    let parts = threads_for::<F::Elem>(x.rows(), count * (columns - count / 2));
    in_bands(x, 0, parts, &|_, mut band| {
        let multipliers = band.block_mut(0..band.rows(), 0..count);
        divide_right_serial(field, multipliers, u.block(0..count, 0..count), Triangle::Upper);
        add_columns(field, &mut band, count..columns, 0..count, u.block(0..count, count..columns));
    });
}
