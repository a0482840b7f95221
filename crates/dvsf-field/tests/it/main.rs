//! Tests of the public API.

mod rings;
mod symbolic;
