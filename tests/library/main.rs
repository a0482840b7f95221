//! Seeded property tests of the layers together, against Euclid's algorithm, brute force and planted answers.

mod certificates;
mod circuits;
#[path = "../damage.rs"]
mod damage;
mod diagnosis;
mod error_bound;
mod euclid;
mod hints;
mod in_memory;
mod luck;
mod meshes;
mod nonlinear;
mod outputs;
mod paper;
mod planting;
mod problems;
mod proofs;
mod rings;
mod rounded;
mod series;
mod special;
mod symbols;
mod systems;
