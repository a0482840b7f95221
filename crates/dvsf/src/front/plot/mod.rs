//! The pictures of `--plot`, as SVG.

mod canvas;
mod grid;
mod pattern;
mod staircase;

pub(crate) use pattern::{Marks, pattern};
pub(crate) use staircase::staircase;
