#![doc = include_str!("../README.md")]

mod dense;
pub mod legendre;
mod omega;
mod search;
mod sparse;
mod staircase;

pub use omega::{expanded_matrix, rank_at_random_point, sylvester_rank};
pub use search::{Hints, exponents, is_compact, is_dense, search, valuation};
pub use staircase::{Ranks, climb};
