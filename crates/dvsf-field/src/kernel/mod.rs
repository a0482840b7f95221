//! The vectorised inner loops. All `unsafe` code is here.
//!
//! The loops of GF(p) are written once, in `vector` and `product`, over the `Lanes` of an instruction set.

#[cfg(target_arch = "x86_64")]
mod avx2;
pub(crate) mod carryless;
mod choice;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod lanes;
mod portable;
mod product;
#[cfg(test)]
mod tests;
mod vector;

pub use choice::{Kernel, UnknownKernel, UnsupportedKernel};
use lanes::Job;
use portable::Portable;
pub(crate) use product::MulAdd;
pub(crate) use vector::{Axpy, Dot, Scale};

use crate::PrimeField;

/// The bounds on overflow and rounding in the vector kernels, which multiply 52-bit numbers or doubles, hold
/// only for primes below this.
#[cfg(target_arch = "x86_64")]
const VECTOR_LIMIT: u64 = 1 << 50;

impl Kernel {
    /// Runs `job` with this kernel, or with the portable one if the prime or the processor rules it out.
    #[allow(unsafe_code)]
    pub(crate) fn run<J: Job>(self, field: &PrimeField, job: J) -> J::Output {
        #[cfg(target_arch = "x86_64")]
        if field.modulus() < VECTOR_LIMIT && self.is_supported() {
            match self {
                // SAFETY: `is_supported` has found every feature that the function needs.
                Self::Ifma => return unsafe { ifma::run(field, job) },
                // SAFETY: likewise.
                Self::Avx2 => return unsafe { avx2::run(field, job) },
                Self::Portable => {}
            }
        }
        if field.modulus() < portable::NARROW_LIMIT {
            job.run(field, Portable::<false>(*field))
        } else {
            job.run(field, Portable::<true>(*field))
        }
    }
}
