//! Properties against brute force, and against planted answers over the quaternions.

mod planted;
mod property;
mod structure;
mod valuations;
