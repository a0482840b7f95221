//! The Bruhat decomposition and the Dieudonné determinant.

use dvsf_field::Field;

use crate::{Lu, Matrix};

/// A = L D P U, for a square matrix A. When A is nonsingular, D and P are unique.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bruhat<T> {
    /// L, which is lower unitriangular.
    pub lower: Matrix<T>,
    /// The diagonal of D. It is zero at the rows that depend on earlier ones.
    pub diagonal: Vec<T>,
    /// For each row of the permutation matrix P, the column of its 1.
    pub permutation: Vec<usize>,
    /// U, which is upper unitriangular.
    pub upper: Matrix<T>,
}

impl<F: Field> Lu<F> {
    /// Pivot k, before its row was scaled.
    fn pivot(&self, k: usize) -> F::Elem {
        let field = &self.factors.field;
        field.neg(&field.inv(&self.factors.square().row(k)[k]).expect("an inverse has an inverse"))
    }

    /// The Bruhat decomposition. Panics unless A is square.
    pub fn bruhat(&self) -> Bruhat<F::Elem> {
        assert_eq!(self.rows(), self.columns());
        let factors = &self.factors;
        let field = &self.factors.field;
        let size = self.rows();
        let stored = factors.view();
        let rank = self.rank();
        let mut form = Bruhat {
            lower: Matrix::identity(field, size),
            diagonal: vec![field.zero(); size],
            permutation: vec![0; size],
            upper: Matrix::identity(field, size),
        };
        for (k, (&row, &column)) in factors.row_order.iter().zip(&factors.column_order).enumerate() {
            form.permutation[row] = column;
            // The row's multipliers are c_j = scalar · stored_j, and L has c_j d_j^-1 = -c_j e_j.
            let mut scalar = field.integer(-1);
            if k < rank {
                scalar = self.pivot(k);
                form.diagonal[row] = scalar.clone();
                for j in k + 1..size {
                    form.upper[(column, factors.column_order[j])] = field.neg(&stored.row(k)[j]);
                }
            }
            for (j, &earlier) in self.pivot_rows().iter().enumerate().take_while(|&(_, &other)| other < row) {
                form.lower[(row, earlier)] =
                    field.mul(&field.mul(&scalar, &stored.row(k)[j]), &stored.row(j)[j]);
            }
        }
        form
    }

    /// A representative of the Dieudonné determinant: sgn(P) d_1 ... d_n, from the Bruhat decomposition.
    ///
    /// It is defined up to commutators, so over a commutative field it is the determinant. It is zero exactly when
    /// A is singular. Panics unless A is square.
    pub fn determinant(&self) -> F::Elem {
        assert_eq!(self.rows(), self.columns());
        let field = &self.factors.field;
        if self.rank() < self.rows() {
            return field.zero();
        }
        let sign = field.integer(if self.factors.exchanges.len().is_multiple_of(2) { 1 } else { -1 });
        (0..self.rank()).fold(sign, |product, k| field.mul(&product, &self.pivot(k)))
    }
}
