//! The rank when the symbols commute, from ranks at random points.

use dvsf_field::lift::Height;
use dvsf_field::{Field, GaloisField, PrimeField, Rational};
use dvsf_linalg::Progress;
use rand::RngCore;

use crate::ground::Route;
use crate::occupied::Occupied;
use crate::{Error, Ground, LinearMatrix, blow_up, finite};

/// A finite field is extended to this many times the points that a blow-up needs, so that fewer trials reach the
/// error bound.
const EXTRA_POINTS: u64 = 16;

/// The rank over the field of rational functions in commuting symbols.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CommutativeRank {
    /// The largest rank that was seen. The true one is never smaller.
    pub rank: usize,
    /// A bound on the chance that the true one is larger. It is 0 when that is ruled out.
    pub error_bound: f64,
}

/// The commutative rank, with a chance of at most `error` of being too low.
///
/// `ceiling` is a known upper bound, such as the nc-rank. A rank that meets it, or fills the shape, is proven.
/// An `error` below the least positive double is taken to be that.
///
/// ```
/// use nc_rank::{LinearMatrix, Matrix, Rational, Rationals, Silent};
///
/// let b = Matrix::new(2, 2, [1, 2, 2, 4].map(Rational::from).to_vec());
/// let matrix = LinearMatrix::from_matrices(&Rationals, &[b]);
/// let found = nc_rank::commutative_rank(&Rationals, &matrix, None, 1e-9, &mut rand::rng(), &Silent)?;
/// assert!(found.rank == 1 && found.error_bound <= 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn commutative_rank<F: Ground>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    ceiling: Option<usize>,
    error: f64,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<CommutativeRank, Error> {
    let part = Occupied::of(field, matrix);
    let matrix = part.as_ref().map_or(matrix, |part| &part.matrix);
    let (mut rank, mut error_bound) = (0, 1.0);
    loop {
        let trial = F::Route::sample_rank(field, matrix, rng, progress)?;
        rank = trial.rank.max(rank);
        error_bound = (error_bound * trial.error_bound).max(f64::MIN_POSITIVE);
        if rank >= ceiling.unwrap_or(usize::MAX).min(matrix.full_rank()) {
            return Ok(CommutativeRank { rank, error_bound: 0.0 });
        }
        if error_bound <= error.max(f64::MIN_POSITIVE) {
            return Ok(CommutativeRank { rank, error_bound });
        }
    }
}

/// Schwartz and Zippel: a largest nonzero minor has degree at most n, and rarely vanishes among `count` points.
fn chance_of_root<T>(matrix: &LinearMatrix<T>, count: u64) -> f64 {
    matrix.full_rank() as f64 / count as f64
}

pub(crate) fn sample_directly<F: Field>(
    field: &F,
    matrix: &LinearMatrix<F::Elem>,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<CommutativeRank, Error> {
    let (points, count) = finite::points_for(field.characteristic(), blow_up::points_wanted(matrix));
    let point = blow_up::draw(points.as_ref(), count, matrix.coefficients().len(), 1, rng).over_integers();
    let values: Vec<_> = point.matrices.iter().map(|x| x.map(|&n| field.integer(n as i64))).collect();
    // The matrices commute, so the rank is a sum of ranks at conjugate points, each of which is uniform.
    let rank = blow_up::rank(field, matrix, point.size, &values, progress)?.div_ceil(point.size);
    Ok(CommutativeRank { rank, error_bound: point.size as f64 * chance_of_root(matrix, count) })
}

pub(crate) fn sample_finite(
    field: &GaloisField,
    matrix: &LinearMatrix<u64>,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<CommutativeRank, Error> {
    let Some(work) = finite::extension(field, EXTRA_POINTS * blow_up::points_wanted(matrix)) else {
        let (base, larger) = finite::restricted(field, matrix);
        let trial = sample_finite(&base, &larger, rng, progress)?;
        return Ok(CommutativeRank { rank: trial.rank.div_ceil(field.degree()), ..trial });
    };
    let point = blow_up::draw(None, work.order(), matrix.coefficients().len(), 1, rng);
    let rank = blow_up::rank(&work, matrix, 1, &point.matrices, progress)?;
    Ok(CommutativeRank { rank, error_bound: chance_of_root(matrix, work.order()) })
}

pub(crate) fn sample_rational(
    matrix: &LinearMatrix<Rational>,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<CommutativeRank, Error> {
    let (prime, image) = loop {
        let prime = PrimeField::random(rng);
        if let Some(image) = matrix.modulo(&prime) {
            break (prime, image);
        }
    };
    // Fix one nonzero coefficient of a largest nonzero minor. A prime is bad only if it divides that or a
    // denominator. With denominators cleared, the coefficient has at most n times the bits of the sum of all entries.
    let bits: f64 = matrix.coefficients().iter().map(|b| 2.0 * Height::of(b.values()).bits as f64).sum();
    let bad_primes = (matrix.full_rank() + 1) as f64 * bits / f64::from(PrimeField::RANDOM_BITS);
    let trial = sample_finite(&GaloisField::from(prime), &image, rng, progress)?;
    let bad_point = chance_of_root(matrix, 1 << PrimeField::RANDOM_BITS);
    Ok(CommutativeRank { error_bound: bad_point + bad_primes / PrimeField::RANDOM_POOL, ..trial })
}
