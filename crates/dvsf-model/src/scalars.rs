//! Restriction of scalars: a constant of an extension field, or a quaternion, as a matrix over the prime field.
//!
//! For constants of dimension e over the prime field, this multiplies every rank and every degree by e.

use std::fmt::Display;

use dvsf_field::symbolic::{Coefficients, Expr};
use dvsf_field::{Field, GaloisField, PrimeField, Rational, Rationals};
use dvsf_linalg::Matrix;

/// Q or a finite field: one into which the numbers of a model can be mapped.
pub trait Target: edmonds::Ground<Elem: Display> {
    /// The image of a number, unless its denominator vanishes.
    fn number(&self, x: &Rational) -> Option<Self::Elem>;
}

impl Target for Rationals {
    fn number(&self, x: &Rational) -> Option<Rational> {
        Some(x.clone())
    }
}

impl Target for PrimeField {
    #[inline]
    fn number(&self, x: &Rational) -> Option<u64> {
        self.rational(x)
    }
}

impl Target for GaloisField {
    #[inline]
    fn number(&self, x: &Rational) -> Option<u64> {
        self.base().rational(x)
    }
}

/// The matrix of a linear map on the constants. Row i holds the coordinates of the image of basis element i.
pub fn matrix_of_map(field: &Coefficients, map: impl Fn(&Expr) -> Expr) -> Matrix<Expr> {
    let size = field.constants().dimension();
    Matrix::new(size, size, (0..size).flat_map(|i| field.coordinates(&map(&field.basis(i)))).collect())
}

/// The matrix of v ↦ v · `value`. This is a ring homomorphism, also for the quaternions.
pub fn right_multiplication(field: &Coefficients, value: &Expr) -> Matrix<Expr> {
    matrix_of_map(field, |element| field.mul(element, value))
}
