//! Properties over the quaternions, against planted answers and the definitions.

mod elimination;
mod polynomials;
mod series;
