//! The readers, against what the text means.

mod encodings;
mod equations;
mod limits;
mod market;
mod matrices;
mod notation;
mod refusals;
mod round_trip;
mod support;
