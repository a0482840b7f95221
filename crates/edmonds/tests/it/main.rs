//! Tests against brute force, `assignment` and each other.

mod combinatorial;
mod damage;
mod methods;
mod strategies;
mod support;
