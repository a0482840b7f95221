#![doc = include_str!("../README.md")]

mod dense;
mod heads;
pub mod legendre;
mod omega;
mod search;
mod sparse;
mod staircase;

pub use omega::{expanded_matrix, rank_at_random_point, sylvester_rank};
pub use search::{Hints, exponents, is_compact, is_dense, search, valuation};
pub use staircase::{Ranks, climb};

/// What the other crates of dvsf need. It is not part of the stable API.
#[doc(hidden)]
pub mod parts {
    pub use crate::dense::nested_minors;
    pub use crate::omega::{at_random_point, left_kernel_support};
    pub use crate::search::Staircase;
}
