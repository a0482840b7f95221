//! Properties against planted exponents, over the quaternions.

mod search;
mod staircase;
