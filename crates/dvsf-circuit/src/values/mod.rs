//! The values of elements: numbers as SPICE writes them, expressions and parameters.

mod expression;
mod functions;
mod number;
mod real;
mod scopes;

pub(crate) use number::{literal, starts_number};
pub(crate) use real::Real;
pub(crate) use scopes::Scopes;
