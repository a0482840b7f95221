//! The loop that every form of combinatorial relaxation shares.
//!
//! ζ(A) is the valuation of the Dieudonné determinant. A minimum-weight perfect matching of the entries'
//! valuations bounds it from below. The *tight coefficient matrix* holds the leading coefficients of the
//! entries whose dual constraints hold with equality. It is nonsingular exactly when the bound is attained.

use dvsf_linalg::{Cancelled, Progress};
use dvsf_series::{SearchBound, Valuation};

/// A square matrix A that can be modified without changing ζ(A).
pub trait Relaxation {
    /// Evidence that the matching bound is not attained (the matrix is not *upper-tight*), such as dependent
    /// rows of the tight coefficient matrix. It says how to modify the matrix.
    type Obstruction;
    /// Why a phase could not be finished.
    type Error: From<Cancelled>;

    /// Phase 1. Solves the matching problem, and returns the lower bound that it gives on ζ(A).
    /// `None` means that A is singular.
    fn relax(&mut self) -> Result<Option<i64>, Self::Error>;

    /// Phase 2. `None` if the tight coefficient matrix is nonsingular, so that the bound is attained.
    fn test(&mut self) -> Result<Option<Self::Obstruction>, Self::Error>;

    /// Phase 3. Modifies the matrix so that the next bound is higher.
    fn modify(&mut self, obstruction: Self::Obstruction) -> Result<(), Self::Error>;
}

/// Raises the matching bound until it is attained, or passes the `search_bound` of a determinant.
///
/// Each round raises it by at least one.
pub fn run<R: Relaxation>(
    matrix: &mut R,
    search_bound: &SearchBound,
    progress: &dyn Progress,
) -> Result<Valuation, R::Error> {
    let limit = search_bound.determinant_bound().expect("the search bound is that of a determinant");
    let mut first = None;
    loop {
        let Some(bound) = matrix.relax()? else {
            progress.explain(format_args!("no perfect matching is left, so the matrix is singular"));
            return Ok(Valuation::Infinite);
        };
        progress.explain(format_args!("matching: the valuation is at least {bound}"));
        if bound > limit {
            return Ok(search_bound.passed());
        }
        let first = *first.get_or_insert(bound);
        progress.advance("relaxing", bound.abs_diff(first), limit.abs_diff(first))?;
        let Some(obstruction) = matrix.test()? else {
            progress.explain(format_args!("the tight matrix is nonsingular, so that bound is attained"));
            return Ok(Valuation::Finite(bound));
        };
        matrix.modify(obstruction)?;
    }
}
