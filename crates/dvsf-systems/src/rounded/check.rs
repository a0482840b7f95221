//! The check of a model for rounding: whether it is called for, at what tolerance, and what came of it.

use dvsf_field::Ring;
use dvsf_field::symbolic::Expr;
use dvsf_linalg::Progress;
use dvsf_model::{Digits, Error, ErrorKind, Local, Model, Solutions};
use dvsf_series::{Exponents, Valuation};
use rand::RngCore;
use serde::{Serialize, Serializer};

use super::{Error as Failure, Judged, Matrix, Options, convert};

/// Whether to seek the answer for rounded data, and at what tolerance.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// Seek it if a decimal has 12 or more significant digits, or a double is no integer. The tolerance then follows
    /// from the digits or from single precision, and the work is limited.
    #[default]
    Auto,
    /// Seek it at this tolerance, from 1e-16 to below 1, with no limit of work. 0 means not to seek it.
    Given(f64),
}

/// What came of the check for rounding.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Check<T> {
    /// Nothing suggests that the numbers were rounded, or the check was turned off.
    NotSought,
    /// The check was called for, and could not run.
    Prevented(Obstacle),
    /// The answer for rounded data.
    Done(Judged<T>),
}

/// Why the check for rounding could not run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// The coefficients are not constant.
    #[error("the coefficients vary")]
    Varying,
    /// The coefficients hold parameters that have no value.
    #[error("some parameters have no value")]
    Parameters,
    /// The coefficients are not in Q or Q(i).
    #[error("the coefficients are not plain real or complex numbers")]
    Field,
    /// The operator is a `root`, so the entries are series and not polynomials.
    #[error("the operator is a `root`")]
    Root,
    /// The method gave no answer.
    #[error(transparent)]
    Method(Failure),
}

impl Serialize for Obstacle {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A check that is called for.
#[doc(hidden)]
#[derive(Debug)]
pub struct Request<'a> {
    model: &'a Model,
    options: Options,
    is_automatic: bool,
}

impl<'a> Request<'a> {
    /// `None` if no check is sought for numbers with these `digits`.
    pub fn new(
        model: &'a Model,
        digits: Digits,
        tolerance: Tolerance,
        rng: &mut dyn RngCore,
    ) -> Result<Option<Self>, Error> {
        // In a finite field a decimal is only a way to write a residue.
        let is_finite = model.operator().field().constants().prime_field().is_some();
        let mut options = Options::for_digits(digits.significant);
        match tolerance {
            Tolerance::Auto if digits.is_long && !is_finite => options.limits_work = true,
            Tolerance::Auto | Tolerance::Given(0.0) => return Ok(None),
            // The caller vouches for everything below it, so no margin is needed.
            Tolerance::Given(given) if Options::TOLERANCES.contains(&given) => {
                options.tolerance = given;
                options.margin = 1.0;
            }
            Tolerance::Given(_) => {
                let refusal = ErrorKind::InvalidSetting.because(Failure::Tolerance.to_string());
                return Err(refusal.with_hint("give a number such as 1e-12, or 0").into());
            }
        }
        options.seed = rng.next_u64();
        Ok(Some(Self { model, options, is_automatic: tolerance == Tolerance::Auto }))
    }

    /// The degrees of freedom, the index and the rank. A commuting operator is the shift if `discrete`.
    pub fn solutions(self, discrete: bool, progress: &dyn Progress) -> Result<Check<Solutions>, Error> {
        let time = Local::time(self.model, discrete)?;
        let unknowns = self.model.column_count();
        self.run(convert::system(self.model), |matrix, options| {
            let answer = super::count(matrix, time, options, progress)?;
            Ok(answer.map(|count| Solutions::new(count.dof(), count.index, count.rank, unknowns)))
        })
    }

    /// The valuation of the determinant at a point, or at infinity, as far as `bound`.
    pub fn valuation(
        self,
        point: Option<&Expr>,
        bound: Option<i64>,
        progress: &dyn Progress,
    ) -> Result<Check<Valuation>, Error> {
        Local::check_point(self.model, point)?;
        self.model.require_square()?;
        self.run(convert::at(self.model, point), |matrix, options| {
            Ok(super::valuation(matrix, options, progress)?.map(|valuation| valuation.up_to(bound)))
        })
    }

    /// The Smith–McMillan exponents at a point, or at infinity, as far as `bound`.
    pub fn exponents(
        self,
        point: Option<&Expr>,
        bound: Option<i64>,
        progress: &dyn Progress,
    ) -> Result<Check<Exponents>, Error> {
        Local::check_point(self.model, point)?;
        self.run(convert::at(self.model, point), |matrix, options| {
            Ok(super::exponents(matrix, options, progress)?.map(|exponents| exponents.up_to(bound)))
        })
    }

    fn run<T>(
        &self,
        matrix: Result<Matrix, Obstacle>,
        solve: impl FnOnce(&Matrix, &Options) -> Result<Judged<T>, Failure>,
    ) -> Result<Check<T>, Error> {
        let matrix = match matrix {
            Ok(matrix) => matrix,
            Err(obstacle) => return Ok(Check::Prevented(obstacle)),
        };
        let mut options = self.options;
        if self.is_automatic && matrix.is_single_precision() {
            let single = Options::for_single_precision();
            options.tolerance = single.tolerance;
            options.margin = single.margin;
        }
        match solve(&matrix, &options) {
            Ok(answer) => Ok(Check::Done(answer)),
            Err(Failure::Cancelled(cancelled)) => Err(cancelled.into()),
            Err(failure) => Ok(Check::Prevented(Obstacle::Method(failure))),
        }
    }
}
