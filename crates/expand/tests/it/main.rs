//! Properties against planted exponents, over the quaternions.

mod planted;
mod property;
mod search;
mod staircase;
