//! Slow arithmetic that shares no code with the crate.

use dvsf_field::{Field, PrimeField};
use dvsf_linalg::Matrix;

pub(crate) fn times<F: Field>(field: &F, a: &Matrix<F::Elem>, b: &Matrix<F::Elem>) -> Matrix<F::Elem> {
    assert_eq!(a.columns(), b.rows());
    Matrix::from_fn(a.rows(), b.columns(), |i, j| {
        (0..b.rows()).fold(field.zero(), |sum, k| field.add(&sum, &field.mul(&a[(i, k)], &b[(k, j)])))
    })
}

#[track_caller]
pub(crate) fn assert_equal<F: Field>(field: &F, a: &Matrix<F::Elem>, b: &Matrix<F::Elem>) {
    assert_eq!((a.rows(), a.columns()), (b.rows(), b.columns()));
    assert!(a.entries().iter().zip(b.entries()).all(|(x, y)| field.equal(x, y)), "{a:?} is not {b:?}");
}

/// Schoolbook elimination, with pivots in the first `lead` columns.
pub(crate) struct Schoolbook<T> {
    pub(crate) pivot_rows: Vec<usize>,
    pub(crate) pivot_columns: Vec<usize>,
    /// Each row, after the earlier pivots are cancelled.
    pub(crate) reduced: Matrix<T>,
}

pub(crate) fn schoolbook<F: Field>(field: &F, matrix: &Matrix<F::Elem>, lead: usize) -> Schoolbook<F::Elem> {
    let (mut a, mut pivot_rows, mut pivot_columns) = (matrix.clone(), vec![], vec![]);
    for row in 0..a.rows() {
        let Some(column) = (0..lead).find(|&j| !field.is_zero(&a[(row, j)])) else { continue };
        let inverse = field.inv(&a[(row, column)]).unwrap();
        for i in row + 1..a.rows() {
            let scalar = field.mul(&a[(i, column)], &inverse);
            for j in (0..a.columns()).filter(|_| !field.is_zero(&scalar)) {
                a[(i, j)] = field.sub(&a[(i, j)], &field.mul(&scalar, &a[(row, j)]));
            }
        }
        pivot_rows.push(row);
        pivot_columns.push(column);
    }
    Schoolbook { pivot_rows, pivot_columns, reduced: a }
}

pub(crate) fn slow_rank<F: Field>(field: &F, matrix: &Matrix<F::Elem>) -> usize {
    schoolbook(field, matrix, matrix.columns()).pivot_rows.len()
}

/// The rational quaternions modulo a large prime, where numbers do not grow, so that large matrices are cheap.
/// A random element is a zero divisor with probability 2^-61.
#[derive(Clone, Debug)]
pub(crate) struct ModularQuaternions(PrimeField);

impl Default for ModularQuaternions {
    fn default() -> Self {
        Self(PrimeField::new((1 << 61) - 1).unwrap())
    }
}

impl Field for ModularQuaternions {
    type Elem = [u64; 4];

    fn characteristic(&self) -> u64 {
        self.0.modulus()
    }

    fn integer(&self, n: i64) -> [u64; 4] {
        [self.0.integer(n), 0, 0, 0]
    }

    fn is_zero(&self, a: &[u64; 4]) -> bool {
        *a == [0; 4]
    }

    fn add(&self, a: &[u64; 4], b: &[u64; 4]) -> [u64; 4] {
        std::array::from_fn(|i| self.0.add(&a[i], &b[i]))
    }

    fn neg(&self, a: &[u64; 4]) -> [u64; 4] {
        a.map(|x| self.0.neg(&x))
    }

    fn mul(&self, x: &[u64; 4], y: &[u64; 4]) -> [u64; 4] {
        let ([a, b, c, d], [_, nb, nc, nd]) = (*x, self.neg(x));
        [[a, nb, nc, nd], [b, a, nd, c], [c, d, a, nb], [d, nc, b, a]].map(|row| self.0.dot(&row, y))
    }

    fn inv(&self, a: &[u64; 4]) -> Option<[u64; 4]> {
        assert!(!self.is_zero(a), "elimination inverts only what it has tested");
        let mut conjugate = self.neg(a);
        conjugate[0] = a[0];
        self.0.scale(&self.0.inv(&self.0.dot(a, a))?, &mut conjugate);
        Some(conjugate)
    }
}
