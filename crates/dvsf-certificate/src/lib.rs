#![doc = include_str!("../README.md")]

mod assign;
mod certificate;
mod evaluate;
#[cfg(feature = "find")]
#[doc(hidden)]
pub mod find;
mod index;
mod ranks;
mod replay;
mod symbols;
mod valuation;
mod witness;

pub use assign::verify_assignment;
pub use certificate::{Certificate, Kind, Rejection, verify};
