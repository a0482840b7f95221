#![doc = include_str!("../README.md")]

mod det;
#[doc(hidden)]
pub mod elementary;
mod evaluator;
mod filter;
mod generators;
mod guard;
mod image;
mod jets;
mod lift;
mod minors;
mod named;
mod parameters;
mod point;
mod primes;
mod ranks;
mod restriction;
mod sampler;
mod size;
mod smith;
mod substitution;
mod task;

pub use det::{DetMethod, DetTask};
pub use primes::Primes;
pub use restriction::Restriction;
pub use sampler::{Sampler, Verdict};
pub use smith::{Smith, SmithMethod, SmithTask};
pub use task::{Outcome, Task};

/// What the other crates of dvsf need to define and run tasks. It is not part of the stable API.
#[doc(hidden)]
pub mod parts {
    pub use crate::filter::{dependent_rows, small_dependencies};
    pub use crate::guard::Guarded;
    pub use crate::image::{Image, Usage};
    pub use crate::minors::MinorsTask;
    pub use crate::parameters::{Parameters, Repetition, Specialisation};
    pub use crate::point::{Points, Residues};
    pub use crate::restriction::signature_of;
    pub use crate::substitution::{Substituted, by_substitution};
    pub use crate::task::{Minors, Trial, algorithm_of};
}
