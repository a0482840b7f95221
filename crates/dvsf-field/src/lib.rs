#![doc = include_str!("../README.md")]

mod completion;
mod field;
mod function_field;
mod galois;
mod height;
mod integer_gcd;
mod kernel;
pub mod laws;
pub mod lift;
mod modular_gcd;
mod operators;
mod poly;
mod prime;
mod quaternion;
mod rational;
pub mod symbolic;
mod twist;
mod view;

pub use completion::{AtInfinity, AtZero, Root};
pub use field::{Commutative, Field, Sample};
pub use function_field::{Fraction, RationalFunctions};
pub use galois::GaloisField;
pub use kernel::{Kernel, UnknownKernel, UnsupportedKernel};
pub use operators::{Backward, Difference, Differential, Inner, Shift};
pub use poly::{Division, Poly, show_sum, show_term};
pub use prime::{NotPrime, PrimeField};
pub use quaternion::{Quaternion, Quaternions};
pub use rational::{Rational, Rationals};
pub use twist::{Commuting, Elem, HigherDerivation, Invertible, Ore, Ring};
pub use view::{MatMut, MatRef};
