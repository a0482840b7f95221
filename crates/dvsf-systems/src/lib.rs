#![doc = include_str!("../README.md")]

mod cancelled;
mod consistency;
mod dependencies;
mod differentiated;
mod index;
mod leading;
#[doc(hidden)]
pub mod nonlinear;
mod ranks;
mod reduce;
pub mod rounded;
mod special;
mod system;
mod tall;
mod tasks;

pub use dvsf_model::Time;
pub use reduce::{Reduced, reduce};
pub use relax::hybrid::Cancelling;
#[doc(hidden)]
pub use relax::hybrid::{SignatureMatrix as Skeleton, by_blocks};
pub use system::{Count, System};
pub use tasks::{CancellingTask, CountTask};

/// What the `dvsf` crate needs to diagnose a system. It is not part of the stable API.
#[doc(hidden)]
pub mod parts {
    pub use crate::consistency::{Remainders, remainders};
    pub use crate::dependencies::{Dependencies, DependenciesTask};
    pub use crate::leading::cancelling_entries;
    pub use crate::reduce::reduce_with_guess;
    pub use crate::special::{Conditions, Effect, Family, Oracle, SlopesTask, Zeros, conditions};
    pub use crate::tasks::DifferentiatedTask;
}

/// The earlier name of [`relax::hybrid::exponents`], which also reports its method.
#[doc(hidden)]
pub fn exponents<F: dvsf_field::Field>(
    matrix: &dyn dvsf_series::Expansion<F>,
    progress: &dyn dvsf_linalg::Progress,
) -> Result<dvsf_series::Exponents, dvsf_series::Error> {
    Ok(relax::hybrid::exponents(matrix, progress)?.value)
}
