#![doc = include_str!("../README.md")]

mod eliminate;
mod error;
mod expansion;
mod exponents;
mod search_bound;
mod series;
mod series_matrix;
mod skew_matrix;
mod views;

pub use eliminate::{Elimination, Pivot, SmithForm, eliminate, smith_form};
pub use error::Error;
pub use expansion::{Exact, Expansion, Extent, Nature};
pub use exponents::{Exponents, Valuation};
#[doc(hidden)]
pub use search_bound::SearchBound as Horizon;
pub use search_bound::SearchBound;
pub use series::Series;
pub use series_matrix::SeriesMatrix;
pub use skew_matrix::{SkewMatrix, SkewRow, Term};
pub use views::{Reflected, Scaled, Submatrix};
