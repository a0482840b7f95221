//! The problem with commuting symbols, by expansion with the commutative rank.
//!
//! One random point serves for every Ω_μ, so each level keeps the elimination of the one before. A degree can only
//! fall at a point: what is found is a lower bound, and has a stated chance of being too low.

use dvsf_field::{Commuting, Field, GaloisField, PrimeField, Sample};
use dvsf_linalg::Progress;
use dvsf_series::{Exact, SkewMatrix, SkewRow};
use nc_rank::multiplication_matrix;
use rand::RngCore;

use crate::descent::Quiet;
use crate::expansion::Grid;
use crate::{Error, Ground, WeightedMatrix};

/// The most multiplications that an expansion may take if the cancellation is as deep as the span l: (n l)² n.
const MAX_WORK: f64 = 1e12;

/// The widest span of powers, whatever the size.
const MAX_SPAN: u64 = 20_000;

/// A span of powers up to this is accepted, whatever the size.
const MIN_SPAN: u64 = 16;

/// The field has this many elements for each degree of the minors, so one trial fails with a chance of about 2^-20.
const POINTS_PER_DEGREE: u64 = 1 << 20;

/// A randomised result, which may be too low but never too high.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate<T> {
    /// The largest that was seen.
    pub value: T,
    /// A bound on the chance that it is too low.
    pub error_bound: f64,
}

/// deg det of a square matrix, or `None` if it is singular, with a chance of at most `error` of being wrong.
///
/// Powers that are too far apart are refused at once. An `error` below the least positive double is taken to be that.
///
/// ```
/// use edmonds::problems::{self, Edge};
/// use edmonds::{Rationals, Silent, commutative};
///
/// let edges = [([0, 0], 4), ([0, 1], 9), ([1, 0], -2), ([1, 1], 1)].map(|(ends, weight)| Edge { ends, weight });
/// let matrix = problems::bipartite_matching(&Rationals, 2, 2, &edges);
/// let found = commutative::degree(&Rationals, &matrix, 1e-9, &mut rand::rng(), &Silent)?;
/// assert!(found.value == Some(9 - 2) && found.error_bound <= 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn degree<F: Ground>(
    field: &F,
    matrix: &WeightedMatrix<F::Elem>,
    error: f64,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Estimate<Option<i64>>, Error> {
    matrix.require_square()?;
    let Estimate { value, error_bound } = estimate(field, matrix, true, error, rng, progress)?;
    Ok(Estimate { value: value.get(matrix.rows()).copied(), error_bound })
}

/// For k from 0 to the rank, the largest degree of a k × k minor. The matrix may have any shape.
///
/// ```
/// use edmonds::problems::{self, Edge};
/// use edmonds::{Rationals, Silent, commutative};
///
/// let edges = [([0, 0], 4), ([0, 1], 9), ([1, 0], -2), ([1, 1], 1)].map(|(ends, weight)| Edge { ends, weight });
/// let matrix = problems::bipartite_matching(&Rationals, 2, 2, &edges);
/// assert_eq!(commutative::minor_degrees(&Rationals, &matrix, 1e-9, &mut rand::rng(), &Silent)?.value, [0, 9, 7]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn minor_degrees<F: Ground>(
    field: &F,
    matrix: &WeightedMatrix<F::Elem>,
    error: f64,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Estimate<Vec<i64>>, Error> {
    matrix.require_small()?;
    estimate(field, matrix, false, error, rng, progress)
}

fn estimate<F: Ground>(
    field: &F,
    matrix: &WeightedMatrix<F::Elem>,
    determinant: bool,
    error: f64,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Estimate<Vec<i64>>, Error> {
    let side = matrix.rows().max(matrix.columns()).max(1) as f64;
    let grid =
        Grid::of(matrix, ((MAX_WORK / side.powi(3)).sqrt() as u64).clamp(MIN_SPAN, MAX_SPAN), progress)?;
    // The answer is right unless the leading coefficient of some chosen minor vanishes. Their degrees add up to this.
    let size = matrix.rows().min(matrix.columns()) as f64;
    let total_degree = if determinant { size } else { size * (size + 1.0) / 2.0 };
    let bits: f64 = matrix.parts.iter().map(|part| 2.0 * F::bits(part.coefficient.values()) as f64).sum();
    let bad_primes = (total_degree + 1.0) * bits / f64::from(PrimeField::RANDOM_BITS);

    let (mut best, mut error_bound) = (vec![0], 1.0);
    while error_bound > error.clamp(f64::MIN_POSITIVE, 0.5) {
        let finite = field.finite().unwrap_or_else(|| PrimeField::random(rng).into());
        let Some(residues) = F::images(&finite, matrix.values()) else { continue };
        let mut image = matrix.with_values(&finite, residues);
        // A field that is too small is extended. If it is not prime, it is first written over its prime subfield.
        let wanted = (total_degree as u64).saturating_mul(POINTS_PER_DEGREE);
        let (mut work, mut copies) = (finite.clone(), 1);
        if finite.order() < wanted {
            (work, copies) = (GaloisField::with_at_least(finite.base(), wanted), finite.degree());
            image = image.restrict_scalars(&work, copies, |x| multiplication_matrix(&finite, x));
        }
        let report = if error_bound == 1.0 { progress } else { &Quiet(progress) };
        let found = at_random_point(&work, &image, &grid, determinant, rng, report)?;
        for (k, degree) in
            found.into_iter().step_by(copies).map(|degree| -(-degree).div_euclid(copies as i64)).enumerate()
        {
            match best.get_mut(k) {
                Some(known) => *known = degree.max(*known),
                None => best.push(degree),
            }
        }
        let points = work.order().min(1 << PrimeField::RANDOM_BITS) as f64;
        let chance = total_degree * copies as f64 / points + bad_primes / PrimeField::RANDOM_POOL;
        error_bound = (error_bound * chance).max(f64::MIN_POSITIVE);
    }
    Ok(Estimate { value: best, error_bound })
}

fn at_random_point(
    field: &GaloisField,
    matrix: &WeightedMatrix<u64>,
    grid: &Grid,
    determinant: bool,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> Result<Vec<i64>, Error> {
    let point: Vec<u64> = matrix.symbols().iter().map(|_| field.sample(rng)).collect();
    let mut rows = vec![Vec::new(); matrix.rows()];
    for part in &matrix.parts {
        for dyad in part.coefficient.dyads() {
            for (i, a) in dyad.left.entries(field) {
                let scalar = field.mul(&point[part.symbol], a);
                let power = -grid.depth(part.power);
                let term =
                    |(column, b)| dvsf_series::Term { column, power, coefficient: field.mul(&scalar, b) };
                rows[i].extend(dyad.right.entries(field).map(term));
            }
        }
    }
    let numbers =
        SkewMatrix::new(matrix.columns(), rows.into_iter().map(|row| SkewRow::new(field, row)).collect());
    let expansion = Exact::ore(&Commuting(field.clone()), &numbers);
    let search_bound = grid.search_bound(field, matrix, determinant);
    Ok(grid.degrees(&expand::search(&expansion, search_bound, expand::Hints::default(), progress)?))
}
