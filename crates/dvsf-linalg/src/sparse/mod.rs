//! Sparse matrices and their elimination.

mod active;
mod assembly;
mod buckets;
mod eliminate;
mod kernel;
mod lists;
mod lu;
mod matrix;
mod multifrontal;
mod plan;

pub use assembly::{Front, FrontMethod, FrontSize};
pub use kernel::SparseVector;
pub use lu::{SparseError, SparseLu};
pub use matrix::{SparseMatrix, SparseRow};
pub use plan::{Plan, PlannedFront};
