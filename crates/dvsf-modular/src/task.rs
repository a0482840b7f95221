//! A computation that can be done on any image of a matrix.

use dvsf_linalg::Progress;
use dvsf_model::{Algorithm, Certainty};
use relax::hybrid::Method;

use crate::image::Image;
use crate::point::Residues;

/// A computation that can be done on any image of a matrix. Only the crates of dvsf implement it.
pub trait Task {
    /// What it finds.
    type Value: PartialEq;

    /// If true, the first draw only proposes a value, and later draws must confirm it. This is for a task in which
    /// the draw itself decides which minors the value rests on.
    #[doc(hidden)]
    const NEEDS_CONFIRMATION: bool = false;

    #[doc(hidden)]
    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Self::Value>, dvsf_series::Error>;

    /// Whether a little exact arithmetic, guided by the `image`, proves the `value` that was found on it.
    #[doc(hidden)]
    fn confirms<F: Residues>(
        &self,
        image: &Image<'_, F>,
        value: &Self::Value,
        progress: &dyn Progress,
    ) -> Result<bool, dvsf_series::Error> {
        let _ = (image, value, progress);
        Ok(false)
    }
}

/// A task that also tries to [prove](Task::confirms) its value.
pub(crate) struct Confirming<'a, T>(pub(crate) &'a T);

impl<T: Task> Task for Confirming<'_, T> {
    type Value = T::Value;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<T::Value>, dvsf_series::Error> {
        let mut trial = self.0.run(image, progress)?;
        if !trial.is_proven
            && image.restriction.commutes()
            && self.0.confirms(image, &trial.value, progress)?
        {
            progress.explain(format_args!("the cancellations in that image hold in exact arithmetic"));
            trial.is_proven = true;
        }
        Ok(trial)
    }
}

/// A value, with the algorithm that established it and how sure it is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// The value.
    pub value: T,
    /// The algorithm.
    pub algorithm: Algorithm,
    /// How sure it is.
    pub certainty: Certainty,
}

impl<T> Outcome<T> {
    /// A value that no random draw can have made wrong.
    pub fn proven(value: T, algorithm: Algorithm) -> Self {
        Self { value, algorithm, certainty: Certainty::Proven }
    }
}

/// What a task found on one image.
#[derive(Debug)]
pub struct Trial<T> {
    /// The value.
    pub value: T,
    /// The algorithm that ran.
    pub algorithm: Algorithm,
    /// Whether the value attains a bound that holds for the true matrix, so that no draw can have made it wrong.
    pub is_proven: bool,
    /// Otherwise, what it rests on.
    pub minors: Minors,
}

/// Nonzero minors of the true matrix, such that a value is right unless one of them vanishes in the image.
#[derive(Clone, Copy, Debug)]
pub struct Minors {
    /// How many there are at each level of the expansion. This is m in `docs/error-bound.md`.
    pub count: f64,
    /// How many times as large as a minor of the matrix each one is, in degree and in height. This is w.
    pub weight: f64,
    /// How many linear forms in the algorithm's random constants must not vanish, beyond the one that is always
    /// allowed for.
    pub linear_forms: f64,
}

impl Minors {
    /// So many minors of the matrix itself, or of its expanded matrices.
    pub fn counting(count: f64) -> Self {
        Self { count, weight: 1.0, linear_forms: 0.0 }
    }

    /// Those of so many searches by expansion. At each level μ a search takes two ranks: that of Ω_μ, and that of
    /// the rows of A, sA, ..., s^(μ-1) A, which shows a singular matrix early.
    pub fn of_searches(searches: f64) -> Self {
        Self::counting(2.0 * searches)
    }

    /// A product of so many minors. Unlike separate minors, it is one fixed number that every bad prime divides.
    pub fn product_of(weight: f64) -> Self {
        Self { weight, ..Self::counting(1.0) }
    }
}

/// The name under which an answer reports a method of [`relax::hybrid`].
pub fn algorithm_of(method: Method) -> Algorithm {
    if method == Method::Relaxation { Algorithm::Relaxation } else { Algorithm::Expansion }
}
