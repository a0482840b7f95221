//! Elimination over a skew field.

mod matrix;
mod progress;

pub use matrix::Matrix;
pub use progress::{Cancelled, Progress, Silent};
