//! Tests against brute force, `assignment` and each other.

mod combinatorial;
mod damage;
mod methods;
mod property;
mod strategies;
mod support;
