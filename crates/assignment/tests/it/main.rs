//! The crate against brute force, petgraph and its own checker.

mod brute;
mod floats;
mod graphs;
mod large;
mod structure;
mod weighted;
