//! Tests of the public API.

mod rings;
