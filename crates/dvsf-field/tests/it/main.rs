//! Tests of the public API.

mod galois;
mod rings;
mod symbolic;
