//! The crate against brute force, planted answers and its own checker.

mod brute;
mod graphs;
mod large;
mod structure;
mod weighted;
