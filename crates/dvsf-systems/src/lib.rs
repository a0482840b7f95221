#![doc = include_str!("../README.md")]

mod index;
mod reduce;
pub mod rounded;
mod system;
mod tasks;

pub use dvsf_model::Time;
pub use reduce::{Reduced, reduce};
pub use relax::hybrid::Cancelling;
#[doc(hidden)]
pub use relax::hybrid::{SignatureMatrix as Skeleton, by_blocks};
pub use system::{Count, System};
pub use tasks::{CancellingTask, CountTask};

/// The earlier name of [`relax::hybrid::exponents`], which also reports its method.
#[doc(hidden)]
pub fn exponents<F: dvsf_field::Field>(
    matrix: &dyn dvsf_series::Expansion<F>,
    progress: &dyn dvsf_linalg::Progress,
) -> Result<dvsf_series::Exponents, dvsf_series::Error> {
    Ok(relax::hybrid::exponents(matrix, progress)?.value)
}
