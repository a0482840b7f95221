//! Linear matrices.

use dvsf_field::{Field, PrimeField, Rational};
use dvsf_linalg::Matrix;

use crate::{Coefficient, Dyad};

/// With fewer places than this, dense elimination is cheap whatever the pattern.
const MIN_SPARSE_AREA: usize = 64 * 64;

/// A sparse matrix has an entry in fewer than one place out of this many. With more, fill soon makes it dense.
const SPARSE_ONE_IN: usize = 12;

/// The linear matrix Σ B_k x_k, in symbols that commute with the scalars and not with each other.
///
/// A constant term B_0 is given as one more coefficient: multiplying it by a new symbol changes no rank.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinearMatrix<T> {
    rows: usize,
    columns: usize,
    coefficients: Vec<Coefficient<T>>,
}

impl<T> LinearMatrix<T> {
    /// The matrix with one symbol for each coefficient. Panics if one does not fit the shape.
    pub fn new(rows: usize, columns: usize, coefficients: Vec<Coefficient<T>>) -> Self {
        assert!(coefficients.iter().all(|b| b.fits(rows, columns)), "an entry lies outside the matrix");
        Self { rows, columns, coefficients }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The coefficient of each symbol.
    pub fn coefficients(&self) -> &[Coefficient<T>] {
        &self.coefficients
    }

    /// The image under a ring homomorphism `f`.
    pub fn map<U>(&self, mut f: impl FnMut(&T) -> U) -> LinearMatrix<U> {
        let coefficients = self.coefficients.iter().map(|b| b.map(&mut f)).collect();
        LinearMatrix { rows: self.rows, columns: self.columns, coefficients }
    }

    pub(crate) fn dyads(&self) -> impl Iterator<Item = &Dyad<T>> {
        self.coefficients.iter().flat_map(Coefficient::dyads)
    }

    /// The largest rank that the shape allows.
    pub(crate) fn full_rank(&self) -> usize {
        self.rows.min(self.columns)
    }

    /// Whether the matrix is large and has so few entries that sparse elimination pays.
    pub(crate) fn is_sparse(&self) -> bool {
        let area = self.rows.saturating_mul(self.columns);
        let entries = self.dyads().map(|dyad| dyad.left.values().len() * dyad.right.values().len());
        area >= MIN_SPARSE_AREA && entries.sum::<usize>() < area / SPARSE_ONE_IN
    }
}

impl<T: Clone> LinearMatrix<T> {
    /// The matrix with one symbol for each dense coefficient. Panics if there is none, or if their shapes differ.
    pub fn from_matrices<F: Field<Elem = T>>(field: &F, matrices: &[Matrix<T>]) -> Self {
        let (rows, columns) = (matrices[0].rows(), matrices[0].columns());
        assert!(matrices.iter().all(|b| (b.rows(), b.columns()) == (rows, columns)), "the shapes differ");
        Self::new(rows, columns, matrices.iter().map(|b| Coefficient::from_matrix(field, b)).collect())
    }

    /// The same matrix over a subfield. See [`Coefficient::restrict_scalars`].
    pub fn restrict_scalars<G: Field>(
        &self,
        subfield: &G,
        degree: usize,
        regular: impl Fn(&T) -> Matrix<G::Elem>,
    ) -> LinearMatrix<G::Elem> {
        let restricted = self.coefficients.iter().map(|b| b.restrict_scalars(subfield, degree, &regular));
        LinearMatrix::new(self.rows * degree, self.columns * degree, restricted.collect())
    }
}

impl LinearMatrix<Rational> {
    /// The image modulo a prime, or `None` if it divides a denominator.
    pub fn modulo(&self, field: &PrimeField) -> Option<LinearMatrix<u64>> {
        let mut residues =
            field.rationals(self.coefficients.iter().flat_map(Coefficient::values))?.into_iter();
        Some(self.map(|_| residues.next().expect("there is a residue for each value")))
    }
}
