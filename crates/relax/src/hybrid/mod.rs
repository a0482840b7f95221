//! Relaxation and expansion together: a matching first, and then whichever algorithm suits each block.
//!
//! Everything here works on an [`Expansion`](dvsf_series::Expansion), which may be the image of a matrix in a
//! faster field. It must allow positive powers of s.
//!
//! ```
//! use dvsf_field::{Commuting, Rational, Rationals};
//! use dvsf_linalg::Silent;
//! use dvsf_series::{Exact, SkewMatrix, Valuation};
//! use relax::hybrid::{self, Method, SignatureMatrix};
//!
//! // [[s + 1, s], [s, s]] has the determinant s.
//! let entries = [[[1, 1], [0, 1]], [[0, 1], [0, 1]]];
//! let matrix = SkewMatrix::from_fn(&Rationals, 2, 2, |i, j| entries[i][j].map(Rational::from).to_vec());
//! let matrix = Exact::ore(&Commuting(Rationals), &matrix);
//!
//! let signature = SignatureMatrix::new(&matrix);
//! assert_eq!(signature.structural(), Some(2));
//! let found = signature.solve(&matrix, &Silent)?;
//! assert_eq!((found.value, found.method), (Valuation::Finite(-1), Method::Expansion));
//! assert_eq!(hybrid::exponents(&matrix, &Silent)?.value.values(), [-1, 0]);
//! # Ok::<(), dvsf_series::Error>(())
//! ```

mod blocks;
mod cancelling;
mod choice;
mod exponents;
mod signature;

pub use blocks::by_blocks;
pub use cancelling::Cancelling;
pub use choice::{Found, Method};
pub use exponents::exponents;
pub use signature::SignatureMatrix;

/// Parts of these methods, for `dvsf-systems` and `dvsf-modular`. They are not part of the stable API.
#[doc(hidden)]
pub mod parts {
    pub use super::cancelling::ALLOWANCE;
    pub use super::choice::{for_irregular_system, suits_dense_storage};
    pub use super::exponents::{commuting_rank, is_singular_at_random_point, with_valuation, written_out};
    pub use crate::chunks::CHUNK;
    pub use crate::tight::KernelGuess;
}
