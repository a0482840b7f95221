//! Properties over the quaternions, against planted answers and the definitions.

mod elimination;
mod planted;
mod polynomials;
mod property;
mod series;
