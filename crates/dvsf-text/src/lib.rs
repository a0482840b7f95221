//! Problem files and Matrix Market.
#![allow(dead_code)]

mod decode;
mod error;
pub mod limits;
mod market;
mod number;
mod table;

pub use decode::decode;
pub use error::{Error, Place};
pub use market::{Entry, MatrixMarket};
pub use number::parse_number;
pub use table::{MinusInfinity, Table};
