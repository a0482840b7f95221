//! Dense matrices of truncated series.

use std::ops::{Index, IndexMut};

use dvsf_field::{Field, HigherDerivation, Invertible};
use dvsf_linalg::memory::{self, TooLarge};
use dvsf_linalg::{Matrix, product};

use crate::{Series, SkewMatrix};

/// A matrix of series, each with a precision of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SeriesMatrix<T>(Matrix<Series<T>>);

impl<T: Clone + Send + Sync> SeriesMatrix<T> {
    /// The π-adic expansion of `matrix`, up to but not including π^`precision`.
    pub fn new<R>(ring: &R, matrix: &SkewMatrix<T>, precision: i64) -> Result<Self, TooLarge>
    where
        R: HigherDerivation<Field: Field<Elem = T>>,
    {
        let (rows, columns) = (matrix.row_count(), matrix.column_count());
        let length = matrix.length_up_to(ring, precision);
        memory::check::<T>(&[rows, columns, length.saturating_add(4)])?;
        let mut entries = Matrix::from_fn(rows, columns, |_, _| Series::zero(precision));
        for (i, row) in matrix.rows().iter().enumerate() {
            for terms in row.entries() {
                entries[(i, terms[0].column)] = Series::from_terms(ring, terms, precision);
            }
        }
        Ok(Self(entries))
    }

    /// Calls `entry(i, j)` for each entry, row by row.
    pub fn from_fn(rows: usize, columns: usize, entry: impl FnMut(usize, usize) -> Series<T>) -> Self {
        Self(Matrix::from_fn(rows, columns, entry))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.0.rows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.0.columns()
    }

    /// Row `i`, to write.
    pub fn row_mut(&mut self, i: usize) -> &mut [Series<T>] {
        self.0.row_mut(i)
    }

    /// The coefficient matrix of π^`power`, or `None` if some entry is not known that far.
    pub fn coefficient<F: Field<Elem = T>>(&self, field: &F, power: i64) -> Option<Matrix<T>> {
        let entries = self.0.entries().iter().map(|entry| entry.coefficient(field, power));
        Some(Matrix::new(self.rows(), self.columns(), entries.collect::<Option<_>>()?))
    }

    /// `self · other`. Panics if the shapes do not fit, or if `self` has no columns.
    pub fn mul<R: Invertible<Field: Field<Elem = T>>>(&self, ring: &R, other: &Self) -> Self {
        assert_eq!(self.columns(), other.rows());
        Self::from_fn(self.rows(), other.columns(), |i, j| {
            let products = (0..self.columns()).map(|k| self[(i, k)].mul(ring, &other[(k, j)]));
            products.reduce(|sum, term| sum.add(ring.field(), &term)).expect("there is a column")
        })
    }

    /// Replaces row `targets[k]` by Σ_i `weights[(k, i)]` · row i, with the weights on the left.
    pub fn combine_rows<F: Field<Elem = T>>(&mut self, field: &F, targets: &[usize], weights: &Matrix<T>) {
        let is_used = |&i: &usize| (0..weights.rows()).any(|k| !field.is_zero(&weights[(k, i)]));
        let used: Vec<usize> = (0..self.rows()).filter(is_used).collect();
        // Each column's coefficients are laid side by side, so that one product does all the work.
        let known = |j: usize| {
            let entries = || used.iter().map(|&i| &self[(i, j)]);
            let end = entries().map(Series::precision).min().unwrap_or(0);
            entries().map(Series::valuation_at_least).fold(end, i64::min)..end
        };
        let ranges: Vec<_> = (0..self.columns()).map(known).collect();
        let width = ranges.iter().map(|range| (range.end - range.start) as usize).sum();
        let mut flat = Vec::with_capacity(used.len() * width);
        for &i in &used {
            for (entry, range) in self.0.row(i).iter().zip(&ranges) {
                flat.extend(range.clone().filter_map(|power| entry.coefficient(field, power)));
            }
        }
        let weights = weights.select(&(0..weights.rows()).collect::<Vec<_>>(), &used);
        let mut sums =
            product(field, &weights, &Matrix::new(used.len(), width, flat)).into_entries().into_iter();
        for &target in targets {
            for (entry, range) in self.0.row_mut(target).iter_mut().zip(&ranges) {
                *entry = Series::new(field, range.start, sums.by_ref().take(range.clone().count()).collect());
            }
        }
    }
}

impl<T> Index<(usize, usize)> for SeriesMatrix<T> {
    type Output = Series<T>;

    fn index(&self, place: (usize, usize)) -> &Series<T> {
        &self.0[place]
    }
}

impl<T> IndexMut<(usize, usize)> for SeriesMatrix<T> {
    fn index_mut(&mut self, place: (usize, usize)) -> &mut Series<T> {
        &mut self.0[place]
    }
}
