#![doc = include_str!("../README.md")]

mod blocks;
mod cancelling;
mod exponents;
mod index;
mod reduce;
pub mod rounded;
mod signature;
mod system;

pub use blocks::by_blocks;
pub use cancelling::Cancelling;
pub use exponents::exponents;
pub use reduce::{Reduced, reduce};
#[doc(hidden)]
pub use signature::SignatureMatrix as Skeleton;
pub use signature::SignatureMatrix;
pub use system::{Count, System, Time};
