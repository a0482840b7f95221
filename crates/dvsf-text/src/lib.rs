#![doc = include_str!("../README.md")]

mod decode;
mod error;
mod evaluate;
mod file;
pub mod limits;
mod market;
mod number;
mod precision;
mod problem;
mod reader;
mod show;
mod symbolic;
mod syntax;
mod table;

pub use decode::decode;
pub use error::{Error, Place};
pub use market::{Entry, MatrixMarket};
pub use number::parse_number;
pub use precision::Digits;
pub use problem::{Equations, Key, Options, Problem};
pub use reader::Reader;
pub use show::show_polynomial;
pub use symbolic::{Formula, FormulaEntry, Symbolic, SymbolicTerm};
pub use table::Table;
