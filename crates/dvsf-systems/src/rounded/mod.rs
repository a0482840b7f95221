//! The answers for a matrix whose constant coefficients were rounded.
//!
//! A program that assembles a matrix in floating point spoils its cancellations in the last digits, and exact
//! arithmetic then counts states that the model does not have. Here every computed quantity carries its response to
//! small relative changes in the data. Its *significance* is its magnitude over that response, and it is taken for
//! zero if that is below a tolerance. No change of the units of rows, columns or time alters a significance.
//!
//! ```
//! use dvsf_linalg::Silent;
//! use dvsf_systems::Time;
//! use dvsf_systems::rounded::{self, Matrix, Options};
//!
//! // [[3s + 1, s], [s, s/3 + 1]], where 1/3 is a double.
//! let mut matrix = Matrix::new(2, 2);
//! for (row, column, value) in [(0, 0, 3.0), (0, 1, 1.0), (1, 0, 1.0), (1, 1, 1.0 / 3.0)] {
//!     matrix.add(row, column, 1, value);
//! }
//! (0..2).for_each(|i| matrix.add(i, i, 0, 1.0));
//!
//! let answer = rounded::count(&matrix, Time::Continuous, &Options::default(), &Silent)?;
//! assert_eq!((answer.value.dof(), answer.value.index), (Some(1), Some(1)));
//! assert!(answer.is_clear && answer.dropped < 1e-15);
//! assert_eq!(answer.cancelling.groups, [[0, 1]]);
//! # Ok::<(), rounded::Error>(())
//! ```

mod balance;
mod check;
mod convert;
mod exponents;
mod index;
mod judge;
mod lu;
mod matrix;
mod number;
mod origins;
mod product;
mod questions;
mod rank;
mod relaxation;
mod rows;
mod verdict;

use std::ops::Range;

use dvsf_linalg::memory::TooLarge;
use dvsf_linalg::{Cancelled, Progress};
use dvsf_series::{Exponents, Valuation};
use serde::Serialize;

use crate::{Cancelling, Count, Time};
pub use check::{Check, Obstacle, Request, Tolerance};
use judge::FOR_DOUBLES;
pub use matrix::{Coefficient, Matrix};
use verdict::judged;

/// How to judge the data. Start from the default and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// A quantity of no more than this significance is taken for zero. It must be from 1e-16 to below 1, and should be
    /// about a thousand times the relative error of the data. The default, 1e-12, suits doubles.
    pub tolerance: f64,
    /// An answer is clear only if all that it drops lies this factor below the tolerance. What is nearer is more than
    /// rounding usually explains, and may be real. The default is 30.
    pub margin: f64,
    /// Whether to give up once the work is far out of proportion to the size of the matrix. Off by default.
    pub limits_work: bool,
    /// The seed of the random perturbations.
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { tolerance: FOR_DOUBLES, margin: 30.0, limits_work: false, seed: 0 }
    }
}

impl Options {
    /// The tolerances that are allowed. Floating point cannot honour a lower one.
    pub const TOLERANCES: Range<f64> = 1e-16..1.0;

    /// The default, with the tolerance that suits data of so many significant decimal digits.
    pub fn for_digits(digits: u32) -> Self {
        let tolerance = 1.0 / 10f64.powi(digits.clamp(4, 15) as i32 - 3);
        // Up to 15 digits, the tolerance is nearer to the rounding than it is for doubles.
        if digits > 15 { Self::default() } else { Self { tolerance, margin: 10.0, ..Self::default() } }
    }

    /// The default, with the tolerance that suits single precision.
    pub fn for_single_precision() -> Self {
        Self { tolerance: 1e-5, margin: 3.0, ..Self::default() }
    }
}

/// An answer for rounded data, with its evidence. It is never a proof.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Judged<T> {
    /// The answer if every quantity up to the tolerance is zero in the model.
    pub value: T,
    /// The tolerance: the one that was asked for or, if that gave no consistent answer, one that did.
    pub tolerance: f64,
    /// The greatest significance that was taken for zero, or 0.
    pub dropped: f64,
    /// The least significance of a quantity that the answer needs to be nonzero.
    pub kept: f64,
    /// Whether `dropped` and `kept` are far enough apart to trust the answer.
    #[serde(rename = "clear")]
    pub is_clear: bool,
    /// The groups of rows that cancel within the tolerance.
    #[serde(serialize_with = "groups")]
    pub cancelling: Cancelling,
    /// If it is not clear: the other answers that were found, at a lower, a higher or the same tolerance.
    pub alternatives: Vec<Alternative<T>>,
    /// If it is not clear: the tolerances that were tried, and gave no consistent answer within a limit of work.
    pub unanswered: Vec<f64>,
    /// The answer if tiny coefficients are noise, where that is clear and differs.
    ///
    /// A computed cos(π/2) cannot be told from a small real value in other units, so `value` keeps both. This leaves
    /// out the coefficients that are below 1e-13 of the largest of their power, and 1e4 below all others.
    pub without_tiny: Option<T>,
}

fn groups<S: serde::Serializer>(cancelling: &Cancelling, serializer: S) -> Result<S::Ok, S::Error> {
    cancelling.groups.serialize(serializer)
}

/// The answer at another tolerance.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Alternative<T> {
    /// The tolerance.
    pub tolerance: f64,
    /// The answer.
    pub value: T,
}

impl<T> Judged<T> {
    /// The same evidence, with `f` applied to each answer.
    pub fn map<U>(self, f: impl Fn(T) -> U) -> Judged<U> {
        let Self {
            value,
            tolerance,
            dropped,
            kept,
            is_clear,
            cancelling,
            alternatives,
            unanswered,
            without_tiny,
        } = self;
        let mapped = |Alternative { tolerance, value }| Alternative { tolerance, value: f(value) };
        let alternatives = alternatives.into_iter().map(mapped).collect();
        let without_tiny = without_tiny.map(&f);
        Judged {
            value: f(value),
            tolerance,
            dropped,
            kept,
            is_clear,
            cancelling,
            alternatives,
            unanswered,
            without_tiny,
        }
    }
}

/// Why there is no answer for rounded data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The caller's progress callback asked to stop.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// The job would not fit in memory.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// The tolerance is not from 1e-16 to below 1.
    #[error("the tolerance must be from 1e-16 to below 1")]
    Tolerance,
    /// A coefficient is infinite or not a number, or the elimination overflowed.
    #[error("a number is beyond the range of floating point")]
    NotFinite,
    /// The degrees of freedom were asked of a matrix with more rows than columns, and independent columns.
    #[error("there are more equations than unknowns")]
    Tall,
    /// The work passed the limit that [`Options::limits_work`] sets.
    #[error("the check passed its limit of work")]
    TooMuchWork,
    /// The decisions between zero and nonzero contradict each other.
    #[error("the data gives no consistent answer at this tolerance")]
    Inconsistent,
}

/// The degrees of freedom, the index and the rank of a system. In continuous time no power may be negative.
pub fn count(
    matrix: &Matrix,
    time: Time,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Judged<Count>, Error> {
    judged(matrix, options, progress, |real, judge| questions::count(real, time, judge))
}

/// The valuation of the determinant at infinity, which is minus its degree. Panics unless the matrix is square.
pub fn valuation(
    matrix: &Matrix,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Judged<Valuation>, Error> {
    assert!(matrix.is_square(), "a determinant needs a square matrix");
    judged(matrix, options, progress, questions::valuation)
}

/// The Smith–McMillan exponents at infinity, of a matrix of any shape.
pub fn exponents(
    matrix: &Matrix,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Judged<Exponents>, Error> {
    judged(matrix, options, progress, questions::exponents)
}
