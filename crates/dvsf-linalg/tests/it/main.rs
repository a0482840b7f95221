//! Every routine, checked against its definition over small, large and skew fields.

mod dense;
mod short;
mod sparse;
mod strategies;
mod support;
