#![doc = include_str!("../README.md")]

mod arrays;
mod coefficients;
mod costs;
mod decode;
mod error;
mod evaluate;
mod expression;
mod file;
pub mod limits;
mod market;
mod notation;
mod number;
mod precision;
mod problem;
mod reader;
mod show;
mod source;
mod symbolic;
mod syntax;
mod table;

pub use costs::CostTable;
pub use decode::decode;
#[doc(hidden)]
pub use decode::is_blank;
pub use dvsf_model::{Equations, Key, Place, Refusal as Error, SymbolicTerm};
#[doc(hidden)]
pub use error::quote;
pub use file::NonlinearProblem;
#[doc(hidden)]
pub use file::{FreeParameters, with_free_parameters};
pub use market::{Entry, MatrixMarket};
pub use number::parse_number;
#[doc(hidden)]
pub use precision::digits_of;
pub use problem::{Options, Problem};
pub use reader::{Reader, read_point, was_read_with};
pub use show::show_polynomial;
pub use symbolic::{Formula, FormulaEntry, Symbolic};
pub use table::{Table, TableOptions};
