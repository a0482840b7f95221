//! Properties against brute force, and against planted answers over the quaternions.

mod structure;
mod valuations;
