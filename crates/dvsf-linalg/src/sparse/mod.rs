//! Sparse matrices and their elimination.

mod active;
mod buckets;
mod eliminate;
mod kernel;
mod lists;
mod lu;
mod matrix;
mod multifrontal;
mod plan;

pub use kernel::SparseVector;
pub use lu::{SparseError, SparseLu};
pub use matrix::{SparseMatrix, SparseRow};
