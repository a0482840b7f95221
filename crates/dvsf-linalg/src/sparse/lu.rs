//! The factors of a sparse matrix, and solves with them.

use dvsf_field::{Field, MatRef};

use super::eliminate::eliminate;
use super::kernel::LeftKernel;
use super::lists::{Entry, Lists};
use super::rest::Rest;
use super::{SparseMatrix, SparseVector};
use crate::memory::TooLarge;
use crate::{Cancelled, Matrix, Progress};

/// Why a sparse elimination stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SparseError {
    /// The caller cancelled it.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// The fill-in, or the dense Schur complement that remains, would exceed the memory limit.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
}

#[derive(Clone, Debug)]
pub(super) struct Pivot<T> {
    pub(super) row: u32,
    pub(super) column: u32,
    /// e_k: minus the inverse of the pivot.
    pub(super) scalar: T,
    /// Where u_k ends in `upper`.
    end: usize,
}

/// The pivots that were taken while the matrix was sparse.
///
/// Row i of A, plus Σ c_ik u_k, is what elimination left of it. For the row of pivot k, u_k is e_k times that, so
/// that u_k is -1 in the pivot column.
#[derive(Clone, Debug)]
pub(super) struct SparseFactors<T> {
    pub(super) pivots: Vec<Pivot<T>>,
    /// For each row i, the nonzero c_ik.
    pub(super) lower: Lists<Entry<T>>,
    /// Each u_k in turn, without its -1.
    upper: Vec<Entry<T>>,
}

impl<T: Clone> SparseFactors<T> {
    /// No pivots yet.
    pub(super) fn new<F: Field<Elem = T>>(field: &F, rows: usize) -> Self {
        let lower = Lists::new(std::iter::repeat_n(0, rows), Entry { index: 0, value: field.zero() });
        Self { pivots: Vec::new(), lower, upper: Vec::new() }
    }

    pub(super) fn bytes(&self) -> usize {
        self.lower.bytes() + size_of_val(&self.upper[..]) + size_of_val(&self.pivots[..])
    }

    /// Adds the pivot in the first of `columns`. `u` has a value for each of the others.
    pub(super) fn push_pivot<F: Field<Elem = T>>(
        &mut self,
        field: &F,
        row: u32,
        columns: &[u32],
        scalar: T,
        u: &[T],
    ) {
        let nonzero = columns[1..].iter().zip(u).filter(|(_, value)| !field.is_zero(value));
        self.upper.extend(nonzero.map(|(&index, value)| Entry { index, value: value.clone() }));
        self.pivots.push(Pivot { row, column: columns[0], scalar, end: self.upper.len() });
    }

    /// Adds the pivots of a [`BlockPivot`](crate::dense::BlockPivot), which lie in the first `rows` and `columns`.
    pub(super) fn push_block<F: Field<Elem = T>>(
        &mut self,
        field: &F,
        rows: &[u32],
        columns: &[u32],
        multipliers: &Matrix<T>,
        u: MatRef<'_, T>,
    ) {
        let first = self.pivots.len() as u32;
        for (i, &row) in rows.iter().enumerate() {
            let earlier = multipliers.row(i)[..i.min(u.rows())].iter().zip(first..);
            for (value, index) in earlier.filter(|(value, _)| !field.is_zero(value)) {
                self.lower.push(row, Entry { index, value: value.clone() });
            }
            if i < u.rows() {
                self.push_pivot(field, row, &columns[i..], u.row(i)[i].clone(), &u.row(i)[i + 1..]);
            }
        }
    }

    fn upper(&self, k: usize) -> &[Entry<T>] {
        &self.upper[k.checked_sub(1).map_or(0, |before| self.pivots[before].end)..self.pivots[k].end]
    }
}

/// A rank-revealing factorisation of a sparse matrix A of any shape.
///
/// Pivots follow Markowitz's rule, singletons first. Those that share a pattern are eliminated together by
/// dense products, and the remaining matrix is factored as a dense one once that is cheaper. Entries that
/// cancel are dropped. If the remaining matrix starts to fill in and its pattern is nearly symmetric, it is factored
/// by the multifrontal method in a fill-reducing order, with independent subtrees in parallel.
///
/// ```
/// use dvsf_field::PrimeField;
/// use dvsf_linalg::{Silent, SparseLu, SparseMatrix};
///
/// let mut a = SparseMatrix::new(1000);
/// (0..1000).for_each(|i| a.push_row([(i / 2, 1), (999 - i / 2, 5)]));
/// let lu = SparseLu::new(&PrimeField::new(7)?, &a, &Silent)?;
/// assert_eq!(lu.rank(), 500);
/// assert!(lu.left_kernel().all(|y| y.indices.len() == 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct SparseLu<F: Field> {
    pub(super) field: F,
    pub(super) sparse: SparseFactors<F::Elem>,
    pub(super) rest: Rest<F>,
    width: usize,
    pivot_rows: Vec<usize>,
    pivot_columns: Vec<usize>,
    dependent_rows: Vec<usize>,
}

impl<F: Field> SparseLu<F> {
    /// Factors `matrix`, within the [memory limit](crate::memory).
    pub fn new(
        field: &F,
        matrix: &SparseMatrix<F::Elem>,
        progress: &dyn Progress,
    ) -> Result<Self, SparseError> {
        let (sparse, rest) = eliminate(field, matrix, progress)?;
        let mut pivot_rows: Vec<usize> = sparse.pivots.iter().map(|pivot| pivot.row as usize).collect();
        pivot_rows.extend(rest.pivots().map(|(row, ..)| row));
        let mut pivot_columns: Vec<usize> = sparse.pivots.iter().map(|pivot| pivot.column as usize).collect();
        pivot_columns.extend(rest.pivots().map(|(_, column, _)| column));
        let mut dependent = vec![true; matrix.rows()];
        pivot_rows.iter().for_each(|&row| dependent[row] = false);
        let dependent_rows = (0..matrix.rows()).filter(|&row| dependent[row]).collect();
        let field = field.clone();
        let width = matrix.columns();
        Ok(Self { field, sparse, rest, width, pivot_rows, pivot_columns, dependent_rows })
    }

    /// The rank.
    pub fn rank(&self) -> usize {
        self.pivot_rows.len()
    }

    /// The rows of the pivots, in the order of elimination.
    pub fn pivot_rows(&self) -> &[usize] {
        &self.pivot_rows
    }

    /// The columns of the pivots, in the same order. With the pivot rows they cut out a nonsingular submatrix.
    pub fn pivot_columns(&self) -> &[usize] {
        &self.pivot_columns
    }

    /// The rows with no pivot, in increasing order.
    pub fn dependent_rows(&self) -> &[usize] {
        &self.dependent_rows
    }

    /// A basis of the y with y A = 0, with a vector for each of the [`dependent_rows`](Self::dependent_rows) in turn.
    ///
    /// A vector's first entry is a 1 at its dependent row, and its others are at pivot rows. It is computed
    /// when it is asked for, in time that depends on how many entries of the factors it needs.
    pub fn left_kernel(&self) -> impl ExactSizeIterator<Item = SparseVector<F::Elem>> {
        let mut kernel = LeftKernel::new(self);
        self.dependent_rows.iter().map(move |&row| kernel.vector(row))
    }

    /// The x with A x = b that is supported on the pivot columns, or `None` if there is no solution.
    ///
    /// Panics unless `b` has an entry for each row.
    ///
    /// ```
    /// use dvsf_field::PrimeField;
    /// use dvsf_linalg::{Silent, SparseLu, SparseMatrix};
    ///
    /// // x + 2y = 5 and 3y = 6.
    /// let mut a = SparseMatrix::new(2);
    /// a.push_row([(0, 1), (1, 2)]);
    /// a.push_row([(1, 3)]);
    /// let lu = SparseLu::new(&PrimeField::new(101)?, &a, &Silent)?;
    /// assert_eq!(lu.solve(&[5, 6]), Some(vec![1, 2]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solve(&self, b: &[F::Elem]) -> Option<Vec<F::Elem>> {
        assert_eq!(b.len(), self.rank() + self.dependent_rows.len());
        let field = &self.field;
        let sparse = &self.sparse;
        let rest = &self.rest;
        let add_dot = |start: F::Elem, entries: &[Entry<F::Elem>], x: &[F::Elem]| {
            entries.iter().fold(start, |sum, entry| match &x[entry.index as usize] {
                x if field.is_zero(x) => sum,
                x => field.add(&sum, &field.mul(&entry.value, x)),
            })
        };
        // z_k = u_k x.
        let mut z = Vec::with_capacity(sparse.pivots.len());
        let reduced = |row: usize, z: &[F::Elem]| add_dot(b[row].clone(), sparse.lower.get(row as u32), z);
        for pivot in &sparse.pivots {
            z.push(field.mul(&pivot.scalar, &reduced(pivot.row as usize, &z)));
        }
        let mut vanished = self.dependent_rows.iter().filter(|row| rest.rows.binary_search(row).is_err());
        if vanished.any(|&row| !field.is_zero(&reduced(row, &z))) {
            return None;
        }
        let mut x = vec![field.zero(); self.width];
        rest.solve(field, rest.rows.iter().map(|&row| reduced(row, &z)).collect(), &mut x)?;
        for (k, pivot) in sparse.pivots.iter().enumerate().rev() {
            x[pivot.column as usize] = add_dot(field.neg(&z[k]), sparse.upper(k), &x);
        }
        Some(x)
    }

    /// The y with y A = b that is supported on the pivot rows, or `None` if there is no solution.
    ///
    /// Panics unless `b` has an entry for each column.
    pub fn solve_left(&self, b: &[F::Elem]) -> Option<Vec<F::Elem>> {
        assert_eq!(b.len(), self.width);
        let Self { field, sparse, rest, .. } = self;
        let add_multiple = |target: &mut [F::Elem], factor: &F::Elem, entries: &[Entry<F::Elem>]| {
            for entry in entries.iter().take_while(|_| !field.is_zero(factor)) {
                let slot = &mut target[entry.index as usize];
                *slot = field.add(slot, &field.mul(factor, &entry.value));
            }
        };
        // Throughout, b is `left` + Σ weights_k u_k.
        let mut left = b.to_vec();
        let mut weights = Vec::with_capacity(sparse.pivots.len());
        for (k, pivot) in sparse.pivots.iter().enumerate() {
            let weight = std::mem::replace(&mut left[pivot.column as usize], field.zero());
            add_multiple(&mut left, &weight, sparse.upper(k));
            weights.push(field.neg(&weight));
        }
        let of_rest = rest.solve_left(field, &mut left)?;
        if left.iter().any(|value| !field.is_zero(value)) {
            return None;
        }
        // From here on b is y A + Σ weights_k u_k, and each u_k in turn is written in the rows of A.
        let mut y = vec![field.zero(); self.rank() + self.dependent_rows.len()];
        for (&row, value) in rest.rows.iter().zip(of_rest) {
            add_multiple(&mut weights, &value, sparse.lower.get(row as u32));
            y[row] = value;
        }
        for (k, pivot) in sparse.pivots.iter().enumerate().rev() {
            let value = field.mul(&weights[k], &pivot.scalar);
            add_multiple(&mut weights, &value, sparse.lower.get(pivot.row));
            y[pivot.row as usize] = value;
        }
        Some(y)
    }

    /// Minus the inverse of each pivot. For a regular matrix over a field, their product is ±1 over the determinant.
    #[doc(hidden)]
    pub fn inverse_pivots(&self) -> impl Iterator<Item = &F::Elem> {
        self.sparse
            .pivots
            .iter()
            .map(|pivot| &pivot.scalar)
            .chain(self.rest.pivots().map(|(.., inverse)| inverse))
    }
}
