#![doc = include_str!("../README.md")]

mod cancel;
mod chunks;
pub mod hybrid;
mod main_loop;
mod reduction;
mod series;
mod step;
mod structure;
mod tight;

pub use main_loop::{Relaxation, run};
pub use reduction::Reduction;
pub use series::{faithful, improved};
pub use step::{Multiple, Step};
pub use structure::{Offsets, Structure};
#[doc(hidden)]
pub use tight::RankFilter as Screen;
pub use tight::{RankFilter, TightMatrix};
