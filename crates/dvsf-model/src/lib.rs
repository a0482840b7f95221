#![doc = include_str!("../README.md")]

mod answer;
mod array;
mod build;
mod costs;
mod data;
mod digits;
mod equations;
mod error;
mod graph;
mod interpretation;
mod labels;
mod local;
mod model;
mod nonlinear;
mod place;
mod refusal;
mod scalars;
mod symbols;
mod words;

pub use answer::{Algorithm, Certainty, Solutions};
pub use build::MatrixTerm;
#[doc(hidden)]
pub use costs::Approximations;
pub use costs::CostMatrix;
pub use data::{Matrix, Number};
pub use digits::Digits;
pub use equations::Equations;
pub use error::{Error, ErrorKind};
pub use interpretation::{Domain, Interpretation};
pub use local::{Local, Time};
pub use model::{Key, Model};
pub use nonlinear::NonlinearModel;
pub use place::Place;
pub use refusal::{Refusal, Setting};
pub use symbols::SymbolicTerm;

/// What the other crates of dvsf need to read, solve and check a model. It is not part of the stable API.
#[doc(hidden)]
pub mod parts {
    pub use crate::array::{Array, Value, Values};
    pub use crate::equations::{applied_to_one, collected};
    pub use crate::graph::{Content, Function, Graph, Id, Jet, Node, Printer};
    pub use crate::labels::{Labels, Texts};
    pub use crate::local::{Completion, Sided};
    pub use crate::model::{Binding, Origin};
    pub use crate::nonlinear::FreshNames;
    pub use crate::place::{Locator, is_line_end};
    pub use crate::scalars::{Target, matrix_of_map, right_multiplication};
    pub use crate::symbols::{Entries, ExpressionEntry, Symbols};
    pub use crate::words::{Stored, Words};
}
