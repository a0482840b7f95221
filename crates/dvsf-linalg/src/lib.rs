#![doc = include_str!("../README.md")]

mod dense;
mod matrix;
pub mod memory;
mod progress;
mod sparse;

pub use dense::{Bruhat, Echelon, Inserted, Lu, mul_add, product, rank};
pub use matrix::Matrix;
pub use progress::{Cancelled, Progress, Silent};
pub use sparse::{SparseError, SparseLu, SparseMatrix, SparseRow, SparseVector};

#[doc(hidden)]
pub use sparse::short_dependencies;

/// Multifrontal assembly, for the floating-point elimination in `dvsf-systems`. It is not part of the stable API.
#[doc(hidden)]
pub mod frontal {
    pub use crate::sparse::{Front, FrontMethod, FrontSize, Plan, PlannedFront};
}
