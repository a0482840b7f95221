#![doc = include_str!("../README.md")]

mod answer;
mod canonical;
mod check;
mod components;
mod costs;
mod decomposition;
mod error;
mod float;
pub mod graph;
mod hopcroft_karp;
mod matching;
mod network;
mod number;
mod options;
mod pattern;
mod scaling;
mod solve;
mod weight;

pub use answer::{Assignment, Potentials};
pub use check::{Flaw, Proof};
pub use costs::{Costs, Edge};
pub use decomposition::{Block, DulmageMendelsohn};
pub use error::Error;
pub use float::{Float, FloatAssignment, FloatTable};
pub use matching::{HallViolator, Matching, Side, VertexCover};
pub use options::{Algorithm, Objective, Options};
pub use pattern::{Pair, Pattern};
pub use weight::Weight;
