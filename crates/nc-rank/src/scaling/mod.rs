//! Operator scaling: matrices L and R that bring the C_k = L B_k Rᵀ near to doubly stochastic.
//!
//! [`Method::Scaling`](crate::Method::Scaling) turns a scaling into an exact proof. [`scale`] returns the scaling itself.

mod balance;
mod proof;
mod rounding;
mod tuple;

use dvsf_linalg::{Matrix, Progress, memory};

use crate::{Error, LinearMatrix, Rational};
pub(crate) use proof::solve;
use tuple::{Floats, Sinkhorn, Tuple};

/// Once L and R magnify the matrix by this much, rounding errors of 1e-16 could be mistaken for entries.
const MAX_GROWTH: f64 = 1e14;

/// A scaling in floating point. It proves nothing by itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Scaling {
    /// L.
    pub left: Matrix<f64>,
    /// R.
    pub right: Matrix<f64>,
    /// The distance to doubly stochastic, |Σ C_k C_kᵀ - I|² + |Σ C_kᵀ C_k - I|² in the Frobenius norm.
    ///
    /// It can be brought below 1 / (n + 1) exactly when the nc-rank is full.
    pub distance: f64,
    /// The natural logarithm of an estimate from above of the capacity, inf det(Σ B_k X B_kᵀ) over det X = 1.
    ///
    /// It converges as the distance falls, and falls without end if the nc-rank is not full.
    pub log_capacity: f64,
    /// How often both normalisations were made.
    pub sweeps: usize,
}

impl Scaling {
    /// The estimate of the capacity. It may overflow where [`log_capacity`](Self::log_capacity) does not.
    pub fn capacity(&self) -> f64 {
        self.log_capacity.exp()
    }
}

fn check_memory(matrix: &LinearMatrix<Rational>) -> Result<(), Error> {
    let side = matrix.rows() + matrix.columns();
    Ok(memory::check::<f64>(&[12, side, side + matrix.dyads().count()])?)
}

/// Alternates the two normalisations of a square matrix, until the distance is at most `tolerance`.
///
/// It also stops after `max_sweeps`, and when L and R grow so large that rounding errors could pass for entries,
/// as they do if the nc-rank is not full. A sweep costs O(n²) for each dyad. Panics unless the matrix is square.
///
/// ```
/// use nc_rank::{LinearMatrix, Matrix, Rational, Rationals, Silent, scaling};
///
/// let b = Matrix::new(2, 2, [2, 1, 0, 3].map(Rational::from).to_vec());
/// let scaling = scaling::scale(&LinearMatrix::from_matrices(&Rationals, &[b]), 1e-12, 100, &Silent)?;
/// assert!(scaling.distance <= 1e-12);
/// assert!((scaling.capacity() - 36.0).abs() < 1e-9); // with one symbol, the square of the determinant
/// # Ok::<(), nc_rank::Error>(())
/// ```
pub fn scale(
    matrix: &LinearMatrix<Rational>,
    tolerance: f64,
    max_sweeps: usize,
    progress: &dyn Progress,
) -> Result<Scaling, Error> {
    assert_eq!(matrix.rows(), matrix.columns(), "only a square matrix can be doubly stochastic");
    check_memory(matrix)?;
    let size = matrix.rows();
    let mut sinkhorn = Sinkhorn::new(Tuple::new(matrix), 0.0);
    let norm = sinkhorn.tuple.gram().trace().sqrt();
    let mut sweeps = 0;
    let mut dependent = false;
    loop {
        progress.advance("operator scaling", sweeps as u64, max_sweeps as u64)?;
        let grams = [(); 2].map(|()| {
            let gram = sinkhorn.tuple.gram();
            sinkhorn.transpose();
            gram
        });
        let distance = grams.iter().map(|gram| (gram - Floats::identity(size, size)).norm_squared()).sum();
        let growth = norm * sinkhorn.scalings[0].norm() * sinkhorn.scalings[1].norm();
        if distance <= tolerance || sweeps == max_sweeps || dependent || growth > MAX_GROWTH {
            let [of_rows, _] = grams;
            let log_gram =
                of_rows.cholesky().filter(|_| !dependent).map_or(f64::NEG_INFINITY, |c| c.ln_determinant());
            let [left, right] =
                sinkhorn.scalings.map(|side| Matrix::from_fn(size, size, |i, j| side[(i, j)]));
            let log_capacity = log_gram - 2.0 * sinkhorn.log_determinant;
            return Ok(Scaling { left, right, distance, log_capacity, sweeps });
        }
        let mut next = sinkhorn.clone();
        dependent = next.sweep(1.0).is_none();
        if !dependent {
            (sinkhorn, sweeps) = (next, sweeps + 1);
        }
    }
}
