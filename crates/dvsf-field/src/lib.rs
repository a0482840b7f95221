//! Coefficient skew fields.

mod field;
mod prime;
mod rational;
mod twist;
mod view;

pub use field::{Commutative, Field, Sample};
pub use prime::{NotPrime, PrimeField};
pub use rational::{Rational, Rationals};
pub use twist::{Commuting, Elem, HigherDerivation, Invertible, Ore, Ring};
pub use view::{MatMut, MatRef};
