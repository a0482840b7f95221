//! From text to the definitions of a netlist, with nothing evaluated.
//!
//! [`cards`] splits a file into its logical lines, [`include`] joins the files, and [`definitions`] sorts the lines
//! into subcircuits and `.if` blocks.

mod cards;
mod definitions;
mod include;
mod names;
mod words;

pub(crate) use cards::{Cards, Source};
pub(crate) use definitions::{Block, Definitions, Formula, MARKERS};
pub(crate) use include::Files;
pub use include::{File, Include};
pub(crate) use names::{Key, Map, Nodes};
pub(crate) use words::{Assignment, Word, is_in_name};
