//! Rank profiles, kernels and solves of a dense matrix.

use dvsf_field::Field;

use super::factors::{Factors, Keep, cancel};
use super::product::mul_add;
use super::triangular::{Triangle, divide_left};
use crate::{Cancelled, Matrix, Progress, Silent};

/// A rank-revealing factorisation of a dense matrix A of any shape.
///
/// It takes O(rows · columns · rank) operations, nearly all in block products, and works in place.
///
/// ```
/// use dvsf_field::PrimeField;
/// use dvsf_linalg::{Lu, Matrix};
///
/// let lu = Lu::new(&PrimeField::new(7)?, Matrix::new(3, 2, vec![1, 2, 2, 4, 0, 1]));
/// assert_eq!(lu.pivot_rows(), [0, 2]);
/// assert_eq!(lu.left_kernel().row(0), [7 - 2, 1, 0]);
/// # Ok::<(), dvsf_field::NotPrime>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lu<F: Field> {
    pub(super) factors: Factors<F>,
    dependent_rows: Vec<usize>,
    /// Where each of the dependent rows is stored.
    dependent_places: Vec<usize>,
}

impl<F: Field> Lu<F> {
    /// Factors `matrix`.
    pub fn new(field: &F, matrix: Matrix<F::Elem>) -> Self {
        Self::with_progress(field, matrix, &Silent).expect("`Silent` never cancels")
    }

    /// Factors `matrix`, unless `progress` cancels.
    pub fn with_progress(
        field: &F,
        matrix: Matrix<F::Elem>,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let mut factors = Factors::new(field, matrix.columns(), matrix.columns());
        let dependent_places = factors.extend(matrix, Keep::Multipliers, progress)?;
        let dependent_rows = dependent_places.iter().map(|&place| factors.row_order[place]).collect();
        Ok(Self { factors, dependent_rows, dependent_places })
    }

    pub(crate) fn rows(&self) -> usize {
        self.factors.row_order.len()
    }

    pub(crate) fn columns(&self) -> usize {
        self.factors.lead
    }

    /// The rank.
    pub fn rank(&self) -> usize {
        self.factors.rank
    }

    /// The row rank profile: the rows that are not left combinations of earlier ones, in increasing order.
    pub fn pivot_rows(&self) -> &[usize] {
        &self.factors.row_order[..self.rank()]
    }

    /// The pivot column of each of the [`pivot_rows`](Self::pivot_rows). As a set, it is the column rank profile.
    pub fn pivot_columns(&self) -> &[usize] {
        &self.factors.column_order[..self.rank()]
    }

    /// Minus the inverse of each pivot.
    pub(crate) fn inverse_pivots(&self) -> impl Iterator<Item = &F::Elem> {
        (0..self.rank()).map(|k| &self.factors.square().row(k)[k])
    }

    /// The rows with no pivot, in increasing order.
    pub fn dependent_rows(&self) -> &[usize] {
        &self.dependent_rows
    }

    /// A basis of the y with y A = 0, as rows.
    ///
    /// Vector k is 1 at dependent row k, and is otherwise supported on the pivot rows before that one.
    pub fn left_kernel(&self) -> Matrix<F::Elem> {
        let mut basis = self.spread_over_rows(self.dependencies(0..self.dependent_rows.len()));
        for (k, &row) in self.dependent_rows.iter().enumerate() {
            basis[(k, row)] = self.factors.field.one();
        }
        basis
    }

    /// For some of the dependent rows, the coefficients of the pivot rows in their kernel vectors.
    pub(crate) fn dependencies(&self, which: std::ops::Range<usize>) -> Matrix<F::Elem> {
        let mut coefficients = self.factors.gather(&self.dependent_places[which], 0..self.rank());
        self.factors.to_coefficients(&mut coefficients);
        coefficients
    }

    /// Extends coefficients of the pivot rows to all rows of A, with zeros at the dependent rows.
    fn spread_over_rows(&self, coefficients: Matrix<F::Elem>) -> Matrix<F::Elem> {
        if self.rank() == self.rows() {
            return coefficients;
        }
        let mut spread = Matrix::zero(&self.factors.field, coefficients.rows(), self.rows());
        for i in 0..spread.rows() {
            let target = spread.row_mut(i);
            for (&row, c) in self.pivot_rows().iter().zip(coefficients.row(i)) {
                target[row] = c.clone();
            }
        }
        spread
    }

    /// Moves row k of `values` to the index of pivot column k, with zero rows for the other columns of A.
    fn spread_over_columns(&self, values: &Matrix<F::Elem>) -> Matrix<F::Elem> {
        let mut spread = Matrix::zero(&self.factors.field, self.columns(), values.columns());
        for (k, &column) in self.pivot_columns().iter().enumerate() {
            spread.row_mut(column).clone_from_slice(values.row(k));
        }
        spread
    }

    /// Minus the reduced row echelon form, in the columns with no pivot.
    fn reduced_rest(&self) -> Matrix<F::Elem> {
        let factors = &self.factors;
        let places: Vec<usize> = factors.free_columns.iter().map(|&j| factors.column_place[j]).collect();
        let stored = factors.view();
        let mut rest = Matrix::from_fn(self.rank(), places.len(), |k, j| stored.row(k)[places[j]].clone());
        if !places.is_empty() {
            divide_left(&factors.field, factors.square(), Triangle::Upper, rest.view_mut());
        }
        rest
    }

    /// A basis of the x with A x = 0, as columns.
    ///
    /// Vector k is 1 at the kth column with no pivot, and 0 at the other such columns.
    pub fn right_kernel(&self) -> Matrix<F::Elem> {
        let mut basis = self.spread_over_columns(&self.reduced_rest());
        for (k, &column) in self.factors.free_columns.iter().enumerate() {
            basis[(column, k)] = self.factors.field.one();
        }
        basis
    }

    /// The nonzero rows of the reduced row echelon form, in increasing order of their pivot columns.
    pub fn reduced_echelon_form(&self) -> Matrix<F::Elem> {
        let field = &self.factors.field;
        let rest = self.reduced_rest();
        let mut pivots = self.pivot_columns().to_vec();
        pivots.sort_unstable();
        let mut form = Matrix::zero(field, self.rank(), self.columns());
        for (i, pivot) in pivots.into_iter().enumerate() {
            let row = form.row_mut(i);
            row[pivot] = field.one();
            for (&column, x) in
                self.factors.free_columns.iter().zip(rest.row(self.factors.column_place[pivot]))
            {
                row[column] = field.neg(x);
            }
        }
        form
    }

    /// The X with X A = B that is supported on the pivot rows, or `None` if there is no solution.
    pub fn solve_left(&self, b: &Matrix<F::Elem>) -> Option<Matrix<F::Elem>> {
        assert_eq!(b.columns(), self.columns());
        let factors = &self.factors;
        let field = &self.factors.field;
        let rank = self.rank();
        let mut x =
            Matrix::from_fn(b.rows(), b.columns(), |i, j| field.neg(&b[(i, factors.column_order[j])]));
        cancel(field, x.view_mut(), factors.view().block(0..rank, 0..self.columns()));
        if (0..x.rows()).any(|i| x.row(i)[rank..].iter().any(|rest| !field.is_zero(rest))) {
            return None;
        }
        if rank < x.columns() {
            x = x.view().block(0..x.rows(), 0..rank).into();
        }
        factors.to_coefficients(&mut x);
        Some(self.spread_over_rows(x))
    }

    /// The X with A X = B that is supported on the pivot columns, or `None` if there is no solution.
    ///
    /// ```
    /// use dvsf_field::PrimeField;
    /// use dvsf_linalg::{Lu, Matrix};
    ///
    /// let lu = Lu::new(&PrimeField::new(101)?, Matrix::new(2, 2, vec![1, 2, 3, 4]));
    /// assert_eq!(lu.solve_right(&Matrix::new(2, 1, vec![5, 11])), Some(Matrix::new(2, 1, vec![1, 2])));
    /// # Ok::<(), dvsf_field::NotPrime>(())
    /// ```
    pub fn solve_right(&self, b: &Matrix<F::Elem>) -> Option<Matrix<F::Elem>> {
        assert_eq!(b.rows(), self.rows());
        let factors = &self.factors;
        let field = &self.factors.field;
        let rank = self.rank();
        let square = factors.square();
        let given = |place: usize, j: usize| &b[(factors.row_order[place], j)];
        // Forward substitution gives z = -u X, for the rows u of `Factors`. Back substitution then gives X.
        let mut z = Matrix::from_fn(rank, b.columns(), |k, j| field.neg(given(k, j)));
        (0..rank).for_each(|k| field.scale(&square.row(k)[k], z.row_mut(k)));
        divide_left(field, square, Triangle::Lower, z.view_mut());

        let mut residual =
            Matrix::from_fn(self.rows() - rank, b.columns(), |i, j| field.neg(given(rank + i, j)));
        mul_add(field, residual.view_mut(), factors.view().block(rank..self.rows(), 0..rank), z.view());
        if residual.entries().iter().any(|rest| !field.is_zero(rest)) {
            return None;
        }
        divide_left(field, square, Triangle::Upper, z.view_mut());
        Some(self.spread_over_columns(&z))
    }

    /// The inverse, or `None` unless A is square and nonsingular.
    pub fn inverse(&self) -> Option<Matrix<F::Elem>> {
        if self.rank() < self.rows().max(self.columns()) {
            return None;
        }
        self.solve_right(&Matrix::identity(&self.factors.field, self.rank()))
    }
}
