//! Files from a writer of our own, read back.

mod reading;
mod writer;
