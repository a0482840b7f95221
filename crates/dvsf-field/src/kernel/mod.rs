//! The vectorised inner loops. All `unsafe` code is here.

pub(crate) mod carryless;
