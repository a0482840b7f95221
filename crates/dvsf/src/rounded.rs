//! The answers for data that was rounded, beside those for the numbers exactly as written.
//!
//! [`det`](crate::det), [`smith`](crate::smith) and [`dof`](crate::dof) take every digit at its word. The functions
//! here take a quantity for zero if a tiny relative change of the coefficients would make it so.
//! [`dvsf_systems::rounded`] has the method, and takes doubles directly.
//!
//! ```
//! use dvsf::rounded::{self, Check, Tolerance};
//!
//! let problem = "[[3*s + 1, s], [s, 0.3333333333333333*s + 1]]".parse()?;
//! let check = rounded::dof(&problem, &Default::default(), Tolerance::Auto, &mut rand::rng(), &dvsf::Silent)?;
//! let Check::Done(answer) = check else { panic!("the long decimal calls for a check") };
//! assert_eq!((answer.value.dof(), answer.is_clear), (Some(1), true));
//! # Ok::<(), dvsf::Error>(())
//! ```

use dvsf_field::symbolic::{Expr, Rule};
use dvsf_field::{Rational, Ring};
use dvsf_linalg::Progress;
use dvsf_series::{Exponents, Valuation};
pub use dvsf_systems::Count;
use dvsf_systems::rounded::{self, Coefficient, Matrix, Options};
pub use dvsf_systems::rounded::{Alternative, Error as Failure, Judged};
use dvsf_text::{Digits, Problem};
use rand::RngCore;

use crate::local::Local;
use crate::{DetQuery, Error, SmithQuery, SystemQuery};

/// Whether to seek the answer for rounded data, and at what tolerance.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// Seek it if a decimal has 12 or more significant digits, at a tolerance that follows from the digits or from
    /// single precision, and within a limit of work.
    #[default]
    Auto,
    /// Seek it at this tolerance, from 1e-16 to below 1, with no limit of work. 0 means not to seek it.
    Given(f64),
}

/// What came of the check for rounding.
#[derive(Clone, Debug, PartialEq)]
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

/// The degrees of freedom, the index and the rank of a system whose coefficients were rounded.
pub fn dof(
    problem: &Problem,
    query: &SystemQuery,
    tolerance: Tolerance,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Check<Count>, Error> {
    let Some(request) = Request::new(problem, None, tolerance, rng)? else { return Ok(Check::NotSought) };
    let (_, time) = Local::system(problem, query.discrete)?;
    let matrix = match problem.operator().rule() {
        // Its shift is 1 + (q - 1) t times it.
        Rule::QDiff(_) => Err(Obstacle::Varying),
        Rule::Difference => matrix(problem).map(|matrix| matrix.shifted(-1.0)),
        _ => matrix(problem),
    };
    request.run(matrix, |matrix, options| rounded::count(matrix, time, options, progress))
}

/// The valuation of the determinant of a matrix whose coefficients were rounded. The query's method plays no part.
pub fn det(
    problem: &Problem,
    query: &DetQuery,
    tolerance: Tolerance,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Check<Valuation>, Error> {
    let at = query.at.as_deref();
    let Some(request) = Request::new(problem, at, tolerance, rng)? else { return Ok(Check::NotSought) };
    crate::det::check_square(problem)?;
    request.run(matrix_at(problem, at)?, |matrix, options| {
        let answer = rounded::valuation(matrix, options, progress)?;
        Ok(answer.map(|valuation| crate::det::within(valuation, query.bound)))
    })
}

/// The Smith–McMillan exponents of a matrix whose coefficients were rounded. Of the query, only the point and the
/// bound play a part.
pub fn smith(
    problem: &Problem,
    query: &SmithQuery,
    tolerance: Tolerance,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Check<Exponents>, Error> {
    let at = query.at.as_deref();
    let Some(request) = Request::new(problem, at, tolerance, rng)? else { return Ok(Check::NotSought) };
    request.run(matrix_at(problem, at)?, |matrix, options| {
        let answer = rounded::exponents(matrix, options, progress)?;
        Ok(answer.map(|exponents| crate::smith::within(exponents, query.bound)))
    })
}

/// A check that is called for.
struct Request {
    options: Options,
    is_automatic: bool,
}

impl Request {
    /// `None` if no check is sought.
    fn new(
        problem: &Problem,
        at: Option<&str>,
        tolerance: Tolerance,
        rng: &mut dyn RngCore,
    ) -> Result<Option<Self>, Error> {
        let digits = problem.digits().and(at.map(Digits::of).unwrap_or_default());
        // In a finite field a decimal is only a way to write a residue.
        let is_finite = problem.operator().field().constants().prime_field().is_some();
        let mut options = Options::for_digits(digits.significant);
        match tolerance {
            Tolerance::Auto if digits.is_long && !is_finite => options.limits_work = true,
            Tolerance::Auto | Tolerance::Given(0.0) => return Ok(None),
            // The caller vouches for everything below it.
            Tolerance::Given(given) if Options::TOLERANCES.contains(&given) => {
                (options.tolerance, options.margin) = (given, 1.0);
            }
            Tolerance::Given(_) => {
                return Err(Error::refused(
                    Failure::Tolerance.to_string(),
                    "give a number such as 1e-12, or 0",
                ));
            }
        }
        options.seed = rng.next_u64();
        Ok(Some(Self { options, is_automatic: tolerance == Tolerance::Auto }))
    }

    fn run<T>(
        mut self,
        matrix: Result<Matrix, Obstacle>,
        solve: impl FnOnce(&Matrix, &Options) -> Result<Judged<T>, Failure>,
    ) -> Result<Check<T>, Error> {
        let matrix = match matrix {
            Ok(matrix) => matrix,
            Err(obstacle) => return Ok(Check::Prevented(obstacle)),
        };
        if self.is_automatic && matrix.is_single_precision() {
            let single = Options::for_single_precision();
            (self.options.tolerance, self.options.margin) = (single.tolerance, single.margin);
        }
        match solve(&matrix, &self.options) {
            Ok(answer) => Ok(Check::Done(answer)),
            Err(Failure::Cancelled(cancelled)) => Err(cancelled.into()),
            Err(failure) => Ok(Check::Prevented(Obstacle::Method(failure))),
        }
    }
}

/// The matrix for a valuation at a point, or at infinity. It is an error if the question itself is refused.
///
/// The move to the point is left to floating point, since terms may cancel in it too.
fn matrix_at(problem: &Problem, at: Option<&str>) -> Result<Result<Matrix, Obstacle>, Error> {
    Local::new(problem, at)?;
    let Some(at) = at else { return Ok(matrix(problem)) };
    let point = coefficient(problem, &problem.reader().constant(at)?);
    Ok(matrix(problem).and_then(|matrix| Ok(matrix.at(point?))))
}

/// The problem's matrix in floating point. Constant coefficients commute with every operator.
fn matrix(problem: &Problem) -> Result<Matrix, Obstacle> {
    let (written, constants) = (problem.matrix(), problem.operator().field().constants());
    if constants.prime_field().is_some() {
        return Err(Obstacle::Field);
    }
    if matches!(problem.operator().rule(), Rule::Root(_)) {
        return Err(Obstacle::Root);
    }
    if written.terms().any(|term| term.coefficient.varies()) {
        return Err(Obstacle::Varying);
    }
    let mut matrix = Matrix::new(written.row_count(), written.column_count());
    for (i, row) in written.rows().iter().enumerate() {
        for term in row.terms() {
            matrix.add(i, term.column, term.power, coefficient(problem, &term.coefficient)?);
        }
    }
    for (i, denominator) in problem.denominators().into_iter().flatten().enumerate() {
        for (power, x) in (0..).zip(denominator.coefficients()).filter(|(_, x)| !x.is_zero()) {
            matrix.add_to_denominator(i, power, coefficient(problem, x)?);
        }
    }
    Ok(matrix)
}

/// A constant as a real or complex number.
fn coefficient(problem: &Problem, x: &Expr) -> Result<Coefficient, Obstacle> {
    if let Some(real) = x.as_rational() {
        return Ok(Coefficient::from_rationals(real, &Rational::ZERO));
    }
    if !x.is_constant() {
        return Err(Obstacle::Parameters);
    }
    let modulus = problem.operator().field().constants().modulus().map(|modulus| modulus.coefficients());
    if modulus != Some(&[Rational::ONE, Rational::ZERO, Rational::ONE]) || !x.denominator().is_empty() {
        return Err(Obstacle::Field);
    }
    let mut parts = [Rational::ZERO; 2];
    x.numerator().iter().for_each(|summand| parts[summand.basis()] = summand.coefficient().clone());
    Ok(Coefficient::from_rationals(&parts[0], &parts[1]))
}
