//! Tests of the public API.

mod galois;
mod numbers;
mod rings;
mod symbolic;
