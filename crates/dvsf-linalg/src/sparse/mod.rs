//! Sparse matrices and their elimination.

mod active;
mod assembly;
mod buckets;
mod eliminate;
mod frontal_lu;
mod kernel;
mod lists;
mod lu;
mod matrix;
mod multifrontal;
mod ordering;
mod plan;
mod rest;
mod short;

pub use assembly::{Front, FrontMethod, FrontSize};
pub use kernel::SparseVector;
pub use lu::{SparseError, SparseLu};
pub use matrix::{SparseMatrix, SparseRow};
pub use plan::{Plan, PlannedFront};
pub use short::short_dependencies;
