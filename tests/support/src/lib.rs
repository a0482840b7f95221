//! The runner and the strategies that the property tests of several crates share.

mod elements;
pub mod planted;
mod property;

pub use elements::{Elements, bases};
pub use property::for_all;
