//! The checker. It is exact and deterministic, and calls no solver: it multiplies, compares and takes ranks.
//!
//! Over Q it works modulo so many primes that an entry which vanishes modulo all of them is zero.

use dvsf_field::{GaloisField, PrimeField, lift};
use dvsf_linalg::{Silent, SparseLu, SparseMatrix};
use nc_rank::{Coefficient, Dyad, LinearMatrix, Vector, Witness};

use crate::dual::{Factor, entries_at_potential, least_potential, multiply};
use crate::{Cell, Dual, Ground, Proof, Side, Solution, WeightedMatrix};

/// No potential or lag may be larger than this, so that no sum of them overflows.
const MAX_MAGNITUDE: u128 = 1 << 80;

/// Why something is no proof about the matrix at hand.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Invalid {
    /// A size, an index or a power does not fit.
    #[error("the dual solution does not fit the shape of the matrix")]
    Shape,
    /// The constant term of S or T is singular.
    #[error("a change of basis in the dual solution is not invertible")]
    NotInvertible,
    /// An entry of S A Tᵀ has a higher degree than its potentials allow.
    #[error("the dual solution is not feasible for this matrix")]
    Infeasible,
    /// The witness does not show that the tight matrix is nonsingular.
    #[error("the witness does not show that the bound is attained")]
    NotAttained,
    /// The proof is sound, and shows something other than the claim.
    #[error("the proof does not give the degree that is claimed")]
    Claim,
    /// The witness or the subspace is malformed.
    #[error(transparent)]
    Rank(#[from] nc_rank::check::Invalid),
}

fn require(condition: bool, otherwise: Invalid) -> Result<(), Invalid> {
    if condition { Ok(()) } else { Err(otherwise) }
}

/// Checks that `solution` proves its degree.
///
/// If its witness has size 1, or it says that the matrix is singular, it proves the same for commuting symbols.
///
/// ```
/// use edmonds::problems::{self, Edge};
/// use edmonds::{Method, Oracle, Rationals, Silent, check};
///
/// let edges = [([0, 0], 4), ([0, 1], 9), ([1, 0], -2), ([1, 1], 1)].map(|(ends, weight)| Edge { ends, weight });
/// let matrix = problems::bipartite_matching(&Rationals, 2, 2, &edges);
/// let mut solution = edmonds::solve(&Rationals, &matrix, Method::Auto, Oracle::BlowUp, &mut rand::rng(), &Silent)?;
/// assert_eq!(check::proof(&Rationals, &matrix, &solution), Ok(()));
/// solution.degree = Some(8);
/// assert_eq!(check::proof(&Rationals, &matrix, &solution), Err(check::Invalid::Claim));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn proof<F: Ground>(
    field: &F,
    matrix: &WeightedMatrix<F::Elem>,
    solution: &Solution<F::Elem>,
) -> Result<(), Invalid> {
    require(matrix.rows() == matrix.columns(), Invalid::Shape)?;
    let holds = match &solution.proof {
        Proof::Attained { dual, witness } => {
            let bound = upper_bound(field, matrix, dual)?;
            let (image, tight) = tight_matrix_for_witness(field, matrix, dual, witness)?;
            require(
                nc_rank::check::lower_bound(&image, &tight, witness)? == matrix.rows(),
                Invalid::NotAttained,
            )?;
            solution.degree.map(i128::from) == Some(bound)
        }
        Proof::BelowFloor(dual) => {
            let floor: Option<i128> = matrix.lowest_powers(field).into_iter().sum();
            solution.degree.is_none() && upper_bound(field, matrix, dual)? < floor.unwrap_or(i128::MAX)
        }
        Proof::Shrunk(subspace) => {
            solution.degree.is_none()
                && nc_rank::check::upper_bound(field, &matrix.split(), subspace)? < matrix.rows()
        }
    };
    require(holds, Invalid::Claim)
}

/// The upper bound on deg Det that `dual` proves.
pub fn upper_bound<F: Ground>(
    field: &F,
    matrix: &WeightedMatrix<F::Elem>,
    dual: &Dual<F::Elem>,
) -> Result<i128, Invalid> {
    let size = matrix.rows();
    // The finite fields that decide whether an integer of so many bits is zero, and how many of them it takes.
    let fields = |bits: u64| {
        let primes =
            lift::primes().map(GaloisField::from).take(if field.finite().is_some() { 0 } else { usize::MAX });
        (field.finite().into_iter().chain(primes), (bits / u64::from(PrimeField::RANDOM_BITS)) as usize + 1)
    };
    let mut bits = matrix
        .parts
        .chunk_by(|a, b| a.symbol == b.symbol)
        .map(|parts| 2 * F::bits(parts.iter().flat_map(|part| part.coefficient.values())))
        .max()
        .unwrap_or(0);
    for Side { basis, potentials } in [&dual.rows, &dual.columns] {
        let fits = |cell: &Cell<F::Elem>| {
            cell.row.max(cell.column) < size && (0..=MAX_MAGNITUDE as i128).contains(&cell.lag)
        };
        let is_short = potentials.iter().all(|potential| potential.unsigned_abs() <= MAX_MAGNITUDE);
        require(
            potentials.len() == size && matrix.columns() == size && is_short && basis.iter().all(fits),
            Invalid::Shape,
        )?;
        let mut rows = vec![Vec::new(); size];
        basis.iter().for_each(|cell| rows[cell.row].push(&cell.value));
        let row_bits: Vec<u64> = rows.into_iter().map(|row| F::bits(row.into_iter())).collect();
        bits += row_bits.iter().max().unwrap_or(&0);
        let (fields, count) = fields(row_bits.iter().sum());
        let mut verdicts =
            fields.filter_map(|image| Some(is_invertible(&image, &images::<F>(&image, basis)?, size)));
        require(verdicts.by_ref().take(count).any(|invertible| invertible), Invalid::NotInvertible)?;
    }
    let (fields, count) = fields(bits);
    fields
        .filter_map(|image| tight_matrix::<F>(&image, matrix, dual))
        .take(count)
        .try_for_each(|tight| tight.map(drop))?;
    Ok(dual.bound())
}

/// The tight matrix of a dual solution of the right shape, over the finite field that `witness` refers to.
pub(crate) fn tight_matrix_for_witness<F: Ground>(
    field: &F,
    matrix: &WeightedMatrix<F::Elem>,
    dual: &Dual<F::Elem>,
    witness: &Witness,
) -> Result<(GaloisField, LinearMatrix<u64>), Invalid> {
    let prime = match witness {
        Witness::Substitution(substitution) => {
            substitution.points.as_ref().map(|points| points.base().into())
        }
        _ => None,
    };
    let image = field.finite().or(prime).ok_or(nc_rank::check::Invalid::Field)?;
    let tight = tight_matrix::<F>(&image, matrix, dual).ok_or(nc_rank::check::Invalid::Field)??;
    Ok((image, tight))
}

fn images<F: Ground>(image: &GaloisField, basis: &[Cell<F::Elem>]) -> Option<Vec<Cell<u64>>> {
    let values = F::images(image, basis.iter().map(|cell| &cell.value))?;
    Some(basis.iter().zip(values).map(|(cell, value)| cell.with_value(value)).collect())
}

fn is_invertible(field: &GaloisField, basis: &[Cell<u64>], size: usize) -> bool {
    let mut rows = vec![Vec::new(); size];
    let mut constant = SparseMatrix::new(size);
    basis.iter().filter(|cell| cell.lag == 0).for_each(|cell| rows[cell.row].push((cell.column, cell.value)));
    for row in rows {
        constant.push_row(Vector::sparse(field, row).entries(field).map(|(j, &x)| (j, x)));
    }
    SparseLu::new(field, &constant, &Silent).is_ok_and(|lu| lu.rank() == size)
}

/// The coefficients of s^(α_i + β_j) in S A Tᵀ, if no entry has a higher power. `None` if a denominator
/// vanishes in `field`.
fn tight_matrix<F: Ground>(
    field: &GaloisField,
    matrix: &WeightedMatrix<F::Elem>,
    dual: &Dual<F::Elem>,
) -> Option<Result<LinearMatrix<u64>, Invalid>> {
    let (left, right) = (images::<F>(field, &dual.rows.basis)?, images::<F>(field, &dual.columns.basis)?);
    let matrix = matrix.with_values(field, F::images(field, matrix.values())?);
    let (alpha, beta) = (&dual.rows.potentials, &dual.columns.potentials);
    let cutoff = [alpha, beta].iter().filter_map(|side| side.iter().min()).sum();
    let half = multiply(field, &matrix.parts, Factor::Left, &left, cutoff);
    let Ok(parts) = half.and_then(|half| multiply(field, &half, Factor::Right, &right, cutoff)) else {
        return Some(Err(nc_rank::check::Invalid::TooLarge.into()));
    };
    let mut tight = vec![Vec::new(); matrix.symbols().len()];
    for part in &parts {
        for Dyad { left, right } in part.coefficient.dyads() {
            let least_alpha = least_potential(field, left, alpha);
            if least_alpha + least_potential(field, right, beta) < part.power {
                return Some(Err(Invalid::Infeasible));
            }
            let (left, right) = (
                entries_at_potential(field, left, alpha, least_alpha, |i| i),
                entries_at_potential(field, right, beta, part.power - least_alpha, |j| j),
            );
            tight[part.symbol].push(Dyad { left, right });
        }
    }
    Some(Ok(LinearMatrix::new(
        alpha.len(),
        beta.len(),
        tight.into_iter().map(Coefficient::from_dyads).collect(),
    )))
}
