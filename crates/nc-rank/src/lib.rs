#![doc = include_str!("../README.md")]

mod automaton;
mod blow_up;
pub mod check;
mod coefficient;
mod commutative;
mod deterministic;
mod division_algebra;
mod error;
mod evaluation;
mod expression;
mod finite;
mod ground;
mod lifting;
mod matrix;
mod occupied;
#[cfg(feature = "scaling")]
pub mod scaling;
mod vector;
mod witness;
mod wong;

pub use coefficient::{Coefficient, Dyad, Entry};
pub use commutative::{CommutativeRank, commutative_rank};
pub use dvsf_field::{Field, GaloisField, PrimeField, Rational, Rationals};
pub use dvsf_linalg::{Matrix, Progress, Silent};
pub use error::Error;
pub use expression::{Expression, ExpressionMatrix, ExpressionRank, Linearised};
pub use ground::{Ground, route};
pub use lifting::Lifter;
pub use matrix::LinearMatrix;
pub use vector::Vector;
pub use witness::{
    IntegerScaling, NcRank, ShrunkSubspace, Substitution, VanishingBases, Witness, multiplication_matrix,
};

/// An algorithm for the nc-rank. Each proves its answer, and none falls back on another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Random blow-ups with the second Wong sequence. The draws affect its running time, never its answer.
    ///
    /// It takes O((n d)³) operations, where d < n is the least size of matrices that reach the nc-rank.
    #[default]
    BlowUp,
    /// Operator scaling (Gurvits; Garg, Gurvits, Oliveira and Wigderson), for Q. It may end in
    /// [`Error::Undecided`].
    #[cfg(feature = "scaling")]
    Scaling,
    /// The algorithm of Ivanyos, Qiao and Subrahmanyam, for Q and finite fields. It draws no random number.
    ///
    /// At worst it eliminates polynomially many matrices of size 2 n³.
    Deterministic,
}

/// The rank of `matrix` over the free skew field, with a proof each way.
///
/// ```
/// use nc_rank::{LinearMatrix, Matrix, Method, Rational, Rationals, Silent};
///
/// let b = Matrix::new(2, 2, [1, 2, 2, 4].map(Rational::from).to_vec());
/// let matrix = LinearMatrix::from_matrices(&Rationals, &[b]);
/// let answer = nc_rank::solve(&Rationals, &matrix, Method::BlowUp, &mut rand::rng(), &Silent)?;
/// assert_eq!(answer.rank, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve<F: Ground>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    method: Method,
    rng: &mut dyn rand::RngCore,
    progress: &dyn Progress,
) -> Result<NcRank<F::Elem>, Error> {
    // Even the trivial subspace has a vector for each row or column.
    dvsf_linalg::memory::check::<Vector<F::Elem>>(&[4, matrix.rows().saturating_add(matrix.columns())])?;
    // A scaling has a row and a column for each of the matrix, so it cannot leave out the empty ones.
    let is_substitution = matches!(method, Method::BlowUp | Method::Deterministic);
    let Some(part) = occupied::Occupied::of(field, matrix).filter(|_| is_substitution) else {
        return <F::Route as ground::Route<F>>::solve(field, matrix, method, rng, progress);
    };
    let mut answer = <F::Route as ground::Route<F>>::solve(field, &part.matrix, method, rng, progress)?;
    answer.subspace = part.extended(field, &answer.subspace);
    Ok(answer)
}
