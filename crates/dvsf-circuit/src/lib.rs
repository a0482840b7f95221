#![doc = include_str!("../README.md")]

mod circuit;
mod dialect;
mod error;
mod expand;
mod findings;
pub mod limits;
mod network;
mod read;
mod stamp;
mod values;

pub use circuit::{Circuit, Options};
pub use dialect::Dialect;
pub use error::Error;
pub use findings::{Finding, FindingKind, FindingList, Findings};
pub use read::{File, Include};

/// What the `dvsf` crate needs to analyse a circuit. It is not part of the stable API.
#[doc(hidden)]
pub mod parts {
    pub use crate::circuit::Rival;
    pub use crate::findings::Kernel;
}
