//! Series and skew polynomials.

mod skew_matrix;

pub use skew_matrix::{SkewMatrix, SkewRow, Term};
