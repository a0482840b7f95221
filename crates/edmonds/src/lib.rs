#![doc = include_str!("../README.md")]

pub mod check;
mod common_base;
pub mod commutative;
mod cost_scaling;
mod descent;
mod dual;
mod error;
pub mod expansion;
mod ground;
mod lifting;
mod matching;
mod matrix;
pub mod problems;

pub use dual::{Cell, Dual, Proof, Side, Solution};
pub use error::Error;
pub use ground::Ground;
pub use matrix::{Term, WeightedMatrix};
pub use nc_rank::{
    Coefficient, Entry, Field, GaloisField, Method as Oracle, PrimeField, Progress, Rational, Rationals,
    Silent, Vector,
};

/// [`Method::Auto`] scales costs if the powers have a wider range than this. Below it there are too few bits
/// for scaling to save rounds.
const PLAIN_RANGE: i128 = 16;

/// How the relaxation handles the powers of s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Cost scaling if the powers are far apart, and otherwise the plain relaxation.
    #[default]
    Auto,
    /// Hirai's descent on the powers as they are. The number of rounds is at most n times their range.
    Relax,
    /// Hirai and Ikeda's descent on one more bit of the powers at a time, with at most n rounds for each bit.
    ///
    /// That solves Σ A_k x_k s^w_k. If a symbol has several powers, it finds the start for the plain relaxation.
    CostScaling,
}

impl Method {
    /// Whether this method uses cost scaling on `matrix`.
    pub fn scales_costs<T>(self, matrix: &WeightedMatrix<T>) -> bool {
        let [lowest, highest] = matrix.power_range();
        self == Self::CostScaling || self == Self::Auto && highest - lowest > PLAIN_RANGE
    }
}

/// deg Det of a square matrix in noncommuting symbols, by relaxation, with a dual solution and a witness.
///
/// `oracle` finds the nc-rank of each tight matrix. It works in a finite field, so operator scaling cannot serve.
///
/// ```
/// use edmonds::problems::{self, Edge};
/// use edmonds::{Method, Oracle, Rationals, Silent};
///
/// let edges = [([0, 0], 4), ([0, 1], 9), ([1, 0], -2), ([1, 1], 1)].map(|(ends, weight)| Edge { ends, weight });
/// let matrix = problems::bipartite_matching(&Rationals, 2, 2, &edges);
/// let solution = edmonds::solve(&Rationals, &matrix, Method::Auto, Oracle::BlowUp, &mut rand::rng(), &Silent)?;
/// assert_eq!(solution.degree, Some(9 - 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve<F: Ground>(
    field: &F,
    matrix: &WeightedMatrix<F::Elem>,
    method: Method,
    oracle: Oracle,
    rng: &mut dyn rand::RngCore,
    progress: &dyn Progress,
) -> Result<Solution<F::Elem>, Error> {
    matrix.require_square()?;
    let split = nc_rank::solve(field, &matrix.split(), oracle, rng, &descent::Quiet(progress))?;
    if split.rank < matrix.rows() {
        progress.explain(format_args!("whatever the powers of s, the nc-rank is at most {}", split.rank));
        return Ok(Solution { degree: None, proof: Proof::Shrunk(split.subspace) });
    }
    field.descend(matrix, method, oracle, rng, progress)
}
