//! The value of an expression at matrices, as it is written.

use dvsf_field::Field;
use dvsf_linalg::{Lu, Matrix, product};

use crate::Expression;

impl<T> Expression<T> {
    /// The value over `field`, where each symbol is a matrix of this `size`.
    ///
    /// `None` if it inverts a singular matrix, or a `constant` has no value. A value that is not zero proves that the
    /// expression is not, and that neither is any of its denominators.
    #[doc(hidden)]
    pub fn at_matrices<F: Field>(
        &self,
        field: &F,
        size: usize,
        symbols: &[Matrix<F::Elem>],
        constant: &mut dyn FnMut(&T) -> Option<F::Elem>,
    ) -> Option<Matrix<F::Elem>> {
        let one = || Matrix::identity(field, size);
        match self {
            Self::Constant(value) => {
                let value = constant(value)?;
                Some(Matrix::from_fn(size, size, |i, j| if i == j { value.clone() } else { field.zero() }))
            }
            Self::Symbol(index) => Some(symbols[*index].clone()),
            Self::Sum(terms) => {
                let mut sum = vec![field.zero(); size * size];
                for term in terms {
                    field.axpy(
                        &mut sum,
                        &field.one(),
                        term.at_matrices(field, size, symbols, constant)?.entries(),
                    );
                }
                Some(Matrix::new(size, size, sum))
            }
            Self::Product(factors) => factors.iter().try_fold(one(), |left, factor| {
                Some(product(field, &left, &factor.at_matrices(field, size, symbols, constant)?))
            }),
            Self::Power(base, exponent) => {
                let base = base.at_matrices(field, size, symbols, constant)?;
                let base = if *exponent < 0 { Lu::new(field, base).inverse()? } else { base };
                let exponent = exponent.unsigned_abs();
                Some((0..u64::BITS - exponent.leading_zeros()).rev().fold(one(), |power, bit| {
                    let square = product(field, &power, &power);
                    if exponent >> bit & 1 == 1 { product(field, &square, &base) } else { square }
                }))
            }
        }
    }
}
