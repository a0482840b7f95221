//! Dense products and elimination.

mod block_pivot;
mod bruhat;
mod echelon;
mod factors;
mod lu;
mod product;
mod triangular;

pub(crate) use block_pivot::BlockPivot;
pub use bruhat::Bruhat;
pub use echelon::{Echelon, Inserted};
pub use lu::Lu;
pub use product::{mul_add, product};

use dvsf_field::Field;

use crate::Matrix;

/// The rank. Over a skew field it is the dimension of the left span of the rows.
///
/// ```
/// use dvsf_field::PrimeField;
/// use dvsf_linalg::{Matrix, rank};
///
/// // The determinant is -5.
/// let matrix = Matrix::new(2, 2, vec![1, 2, 3, 1]);
/// assert_eq!(rank(&PrimeField::new(7)?, matrix.clone()), 2);
/// assert_eq!(rank(&PrimeField::new(5)?, matrix), 1);
/// # Ok::<(), dvsf_field::NotPrime>(())
/// ```
pub fn rank<F: Field>(field: &F, matrix: Matrix<F::Elem>) -> usize {
    let mut echelon = Echelon::new(field, matrix.columns(), matrix.columns());
    echelon.insert(matrix);
    echelon.rank()
}
