//! Elimination over a skew field.

mod dense;
mod matrix;
pub mod memory;
mod progress;

pub use dense::{Bruhat, Echelon, Inserted, Lu, mul_add, product, rank};
pub use matrix::Matrix;
pub use progress::{Cancelled, Progress, Silent};
