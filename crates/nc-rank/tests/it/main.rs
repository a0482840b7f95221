//! Tests against planted answers, brute force and each other.

mod damage;
mod expressions;
mod graphs;
mod methods;
#[cfg(feature = "scaling")]
mod scaling;
mod strategies;
mod support;
