//! The answers for data that was rounded, beside those for the numbers exactly as written.
//!
//! The check takes a quantity for zero if a tiny relative change of the coefficients would make it so. A
//! [`Solver`](crate::Solver) runs it wherever the numbers call for it. The functions here run it alone.
//! [`dvsf_systems::rounded`] has the method.
//!
//! ```
//! use dvsf::rounded::{self, Check, Tolerance};
//! use dvsf::text::Problem;
//!
//! let problem: Problem = "[[3*s + 1, s], [s, 0.3333333333333333*s + 1]]".parse()?;
//! let check = rounded::dof(&problem, &Default::default(), Tolerance::Auto, &mut rand::rng(), &dvsf::Silent)?;
//! let Check::Done(answer) = check else { panic!("the long decimal calls for a check") };
//! assert_eq!((answer.value.dof, answer.is_clear), (Some(1), true));
//! # Ok::<(), dvsf::Error>(())
//! ```

use dvsf_linalg::Progress;
use dvsf_systems::rounded::Request;
pub use dvsf_systems::rounded::{Alternative, Check, Error as Failure, Judged, Obstacle, Tolerance};
use dvsf_text::{digits_of, read_point};
use rand::RngCore;

use crate::{DetQuery, Digits, Error, Exponents, Model, SmithQuery, Solutions, SystemQuery, Valuation};

/// The degrees of freedom, the index and the rank of a system whose coefficients were rounded.
pub fn dof(
    model: &Model,
    query: &SystemQuery,
    tolerance: Tolerance,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Check<Solutions>, Error> {
    let Some(request) = Request::new(model, model.digits(), tolerance, rng)? else {
        return Ok(Check::NotSought);
    };
    request.solutions(query.discrete, progress)
}

/// The valuation of the determinant of a matrix whose coefficients were rounded. The query's method plays no part.
pub fn det(
    model: &Model,
    query: &DetQuery,
    tolerance: Tolerance,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Check<Valuation>, Error> {
    let at = query.at.as_deref();
    let Some(request) = Request::new(model, digits(model, at), tolerance, rng)? else {
        return Ok(Check::NotSought);
    };
    request.valuation(read_point(model, at)?.as_ref(), query.bound, progress)
}

/// The Smith–McMillan exponents of a matrix whose coefficients were rounded. Of the query, only the point and the
/// bound play a part.
pub fn smith(
    model: &Model,
    query: &SmithQuery,
    tolerance: Tolerance,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Check<Exponents>, Error> {
    let at = query.at.as_deref();
    let Some(request) = Request::new(model, digits(model, at), tolerance, rng)? else {
        return Ok(Check::NotSought);
    };
    request.exponents(read_point(model, at)?.as_ref(), query.bound, progress)
}

/// The digits of a model together with those of the point at which it is asked about.
#[doc(hidden)]
pub fn digits(model: &Model, at: Option<&str>) -> Digits {
    model.digits().and(at.map(digits_of).unwrap_or_default())
}
