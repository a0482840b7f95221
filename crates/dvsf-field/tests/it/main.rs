//! Tests of the public API.

mod galois;
mod numbers;
mod property;
mod rings;
mod symbolic;
