//! From a subspace in doubles to an exact one.
//!
//! The subspaces are written in reduced form, U = [I X] and V = [I Y] up to the order of the coordinates.
//! Rounding X and Y finds short fractions. For long ones, Newton's method on U B_k Vᵀ = 0 adds digits: each residual
//! is exact, and each correction is solved for in doubles.

use dvsf_field::Rationals;
use dvsf_field::lift::{self, Height};
use dvsf_linalg::{Matrix, Progress};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive, Zero};

use super::tuple::{Floats, Sinkhorn, Tuple};
use crate::{Error, LinearMatrix, Rational, ShrunkSubspace, Vector, check};

/// The bits that a double stores after the binary point.
const MANTISSA_BITS: u64 = 52;

/// The work that Newton's method may do for one matrix, in products of words.
pub(super) const BUDGET: f64 = 2e10;

/// The most numbers that Newton's method may hold for dense copies of the coefficients.
const MAX_ENTRIES: usize = 1 << 22;

/// The numbers of bits that are trusted in turn before Newton's method starts. Short fractions need no more.
const TRIAL_ACCURACIES: [u64; 3] = [10, 20, 32];

/// A Newton step that gains no more bits than this has stalled.
const STALL_BITS: u64 = 2;

/// After this many stalled steps in a row, the method is taken not to converge.
const MAX_STALLS: usize = 2;

/// A product of big integers costs about as much to set up as this many products of words.
const PRODUCT_OVERHEAD: f64 = 100.0;

/// The sweeps of operator scaling that precondition a correction. A rough scaling is enough.
const PRECONDITIONER_SWEEPS: usize = 3;

/// The regularisation of that scaling, which keeps it finite where the matrices are rank deficient.
const PRECONDITIONER_EPSILON: f64 = 1e-10;

/// The most steps of conjugate gradients. The next Newton step makes up for an inexact correction.
const MAX_ITERATIONS: usize = 200;

/// Conjugate gradients stop when the squared gradient has fallen by this factor, near the limit of doubles.
const GRADIENT_TOLERANCE: f64 = 1e-26;

/// A space of rows that are the identity at `pivots`, and `entries` / 2^precision at the `rest`.
struct ReducedBasis {
    pivots: Vec<usize>,
    rest: Vec<usize>,
    entries: Matrix<BigInt>,
    precision: u64,
}

/// x / 2^bits.
fn to_float(x: &BigInt, bits: u64) -> f64 {
    let dropped = x.bits().saturating_sub(64);
    (x >> dropped).to_f64().unwrap_or(f64::NAN) * (dropped as f64 - bits as f64).exp2()
}

fn to_floats(matrix: &Matrix<BigInt>, bits: u64) -> Floats {
    Floats::from_fn(matrix.rows(), matrix.columns(), |i, j| to_float(&matrix[(i, j)], bits))
}

impl ReducedBasis {
    /// Gauss–Jordan with complete pivoting, which keeps the entries about 1 at most.
    fn spanned_by(rows: &Floats) -> Option<Self> {
        let mut basis = rows.transpose();
        let mut pivots = Vec::new();
        for k in 0..basis.ncols() {
            let (pivot, later) = basis.columns_range(k..).iamax_full();
            basis.swap_columns(k, k + later);
            let vector = basis.column(k) / basis[(pivot, k)];
            basis.ger(-1.0, &vector, &basis.row(pivot).transpose(), 1.0);
            basis.set_column(k, &vector);
            pivots.push(pivot);
        }
        let rest: Vec<usize> = (0..basis.nrows()).filter(|j| !pivots.contains(j)).collect();
        let places = (0..pivots.len()).flat_map(|i| rest.iter().map(move |&j| (j, i)));
        let entries = places.map(|place| BigInt::from_f64(basis[place] * (MANTISSA_BITS as f64).exp2()));
        let entries = Matrix::new(pivots.len(), rest.len(), entries.collect::<Option<_>>()?);
        Some(Self { pivots, rest, entries, precision: MANTISSA_BITS })
    }

    /// Integer multiples of the rows, if fractions with short denominators match the first `accuracy` bits.
    fn round(&self, accuracy: u64) -> Option<Vec<Vector<Rational>>> {
        let modulus = BigInt::from(1) << accuracy;
        let row = |(i, &pivot): (usize, &usize)| {
            let values: Vec<BigInt> =
                self.entries.row(i).iter().map(|x| x >> (self.precision - accuracy)).collect();
            let denominator = lift::common_denominator(&values, &modulus)?;
            let numerators =
                values.iter().map(|x| ((x * &denominator + (&modulus >> 1u8)) >> accuracy).into());
            let own = (pivot, denominator.clone().into());
            Some(Vector::sparse(&Rationals, self.rest.iter().copied().zip(numerators).chain([own])))
        };
        self.pivots.iter().enumerate().map(row).collect()
    }

    /// These rows, times 2^precision, times `matrix`.
    fn times(&self, matrix: &Matrix<BigInt>) -> Matrix<BigInt> {
        Matrix::from_fn(self.pivots.len(), matrix.columns(), |i, j| {
            let pairs = self.entries.row(i).iter().zip(&self.rest).map(|(x, &k)| (x, &matrix[(k, j)]));
            let start = &matrix[(self.pivots[i], j)] << self.precision;
            pairs.filter(|(_, b)| !b.is_zero()).fold(start, |sum, (x, b)| sum + x * b)
        })
    }

    fn floats(&self) -> Floats {
        let mut rows = Floats::zeros(self.pivots.len(), self.pivots.len() + self.rest.len());
        for (i, &pivot) in self.pivots.iter().enumerate() {
            rows[(i, pivot)] = 1.0;
            self.rest
                .iter()
                .zip(self.entries.row(i))
                .for_each(|(&j, x)| rows[(i, j)] = to_float(x, self.precision));
        }
        rows
    }

    /// Subtracts `correction` / 2^bits, and keeps a double's worth of bits past that.
    fn correct(&mut self, correction: &Floats, bits: u64) {
        let precision = self.precision.max(bits + MANTISSA_BITS);
        self.entries = Matrix::from_fn(self.pivots.len(), self.rest.len(), |i, j| {
            let change =
                BigInt::from_f64(correction[(i, j)] * (MANTISSA_BITS as f64).exp2()).unwrap_or_default();
            (&self.entries[(i, j)] << (precision - self.precision))
                - (change << (precision - bits - MANTISSA_BITS))
        });
        self.precision = precision;
    }
}

/// An exact subspace near the rows of `basis` and `annihilator`, if one is found. Spends from `budget`.
pub(super) fn make_exact(
    matrix: &LinearMatrix<Rational>,
    [basis, annihilator]: [&Floats; 2],
    budget: &mut f64,
    progress: &dyn Progress,
) -> Result<Option<ShrunkSubspace<Rational>>, Error> {
    let Some((mut u, mut v)) = ReducedBasis::spanned_by(basis).zip(ReducedBasis::spanned_by(annihilator))
    else {
        return Ok(None);
    };
    let attempt = |u: &ReducedBasis, v: &ReducedBasis, accuracy: u64| {
        let subspace = ShrunkSubspace { basis: u.round(accuracy)?, annihilator: v.round(accuracy)? };
        check::upper_bound(&Rationals, matrix, &subspace).is_ok().then_some(subspace)
    };
    if let Some(subspace) = TRIAL_ACCURACIES.into_iter().find_map(|accuracy| attempt(&u, &v, accuracy)) {
        return Ok(Some(subspace));
    }
    if matrix.coefficients().len() * matrix.rows() * matrix.columns() > MAX_ENTRIES || *budget <= 0.0 {
        return Ok(None);
    }

    let (integers, lengths) = dense_integers(matrix);
    let floats: Vec<Floats> = integers.iter().zip(&lengths).map(|(b, &bits)| to_floats(b, bits)).collect();
    let mut known = 0;
    let mut stalls = 0;
    while stalls < MAX_STALLS {
        let words = (u.precision / 64 + 1) as f64;
        let products = |basis: &ReducedBasis, width: usize| {
            (integers.len() * basis.entries.entries().len() * width) as f64
        };
        *budget -= products(&u, matrix.columns()) * (PRODUCT_OVERHEAD + words);
        *budget -= products(&v, u.pivots.len()) * (PRODUCT_OVERHEAD + words * words);
        if *budget <= 0.0 {
            break;
        }
        progress.advance("refining the subspace", (BUDGET - *budget) as u64, BUDGET as u64)?;
        let residuals: Vec<_> =
            integers.iter().map(|b| v.times(&u.times(b).transpose()).transpose()).collect();
        let units: Vec<u64> = lengths.iter().map(|bits| bits + u.precision + v.precision).collect();
        let zeros = residuals
            .iter()
            .zip(&units)
            .flat_map(|(r, &unit)| r.entries().iter().map(move |x| unit.saturating_sub(x.bits())));
        let bits = zeros.min().unwrap_or(0);
        let residuals: Vec<Floats> =
            residuals.iter().zip(&units).map(|(r, unit)| to_floats(r, unit - bits)).collect();
        let Some([x, y]) = corrections(&floats, &u, &v, &residuals) else { break };
        u.correct(&x, bits);
        v.correct(&y, bits);

        // The correction measures the error before it, so the error after it is smaller.
        let size = x.iter().chain(&y).fold(1.0, |largest, entry| entry.abs().max(largest));
        let accuracy = bits.saturating_sub(size.log2() as u64 + 1);
        if let Some(subspace) = attempt(&u, &v, accuracy) {
            progress.explain(format_args!("Newton's method refined the subspace to {accuracy} bits"));
            return Ok(Some(subspace));
        }
        stalls = if accuracy > known + STALL_BITS { 0 } else { stalls + 1 };
        known = known.max(accuracy);
    }
    Ok(None)
}

/// An integer multiple of each coefficient, and the length of its longest entry.
fn dense_integers(matrix: &LinearMatrix<Rational>) -> (Vec<Matrix<BigInt>>, Vec<u64>) {
    let integral = |b: &crate::Coefficient<Rational>| {
        let b = b.to_matrix(&Rationals, matrix.rows(), matrix.columns());
        let multiplier = Height::of(b.entries()).denominator;
        let b = b.map(|x| x.to_big().numer() * (&multiplier / x.to_big().denom()));
        let bits = b.entries().iter().map(BigInt::bits).max().unwrap_or(0);
        (b, bits)
    };
    matrix.coefficients().iter().map(integral).unzip()
}

/// The least-squares solution of X P_k + Q_k Yᵀ = R_k, where P_k and Q_k are the parts of B_k Vᵀ and U B_k that
/// the entries of U and V multiply.
fn corrections(
    coefficients: &[Floats],
    u: &ReducedBasis,
    v: &ReducedBasis,
    residuals: &[Floats],
) -> Option<[Floats; 2]> {
    let (u_rows, v_columns) = (u.floats(), v.floats().transpose());
    // Scaling both families of matrices is the preconditioner.
    let scaled = |rows: usize, columns: usize, part: &dyn Fn(&Floats) -> Floats| {
        let tuple = Tuple::of_matrices(rows, columns, coefficients.iter().map(part).collect());
        let mut sinkhorn = Sinkhorn::new(tuple, PRECONDITIONER_EPSILON);
        (0..PRECONDITIONER_SWEEPS).try_for_each(|_| sinkhorn.sweep(1.0).map(drop))?;
        Some((sinkhorn.tuple.dense, sinkhorn.scalings))
    };
    let (p, [p_left, p_right]) =
        scaled(u.rest.len(), v.pivots.len(), &|b| b.select_rows(&u.rest) * &v_columns)?;
    let (q, [q_left, q_right]) =
        scaled(u.pivots.len(), v.rest.len(), &|b| &u_rows * b.select_columns(&v.rest))?;
    let targets = residuals.iter().map(|r| &q_left * r * p_right.transpose()).collect();
    let zero = [u, v].map(|basis| Floats::zeros(basis.pivots.len(), basis.rest.len()));
    let [x, y] = least_squares(&p, &q, targets, zero);
    let unscale = |outer: &Floats, z: Floats, inner: Floats| {
        if z.is_empty() { Some(z) } else { Some(outer.solve_lower_triangular(&z)? * inner) }
    };
    let solution = [unscale(&q_left, x, p_left)?, unscale(&p_right, y, q_right)?];
    solution.iter().all(|z| z.sum().is_finite()).then_some(solution)
}

/// Conjugate gradients on the normal equations of X P_k + Q_k Yᵀ = R_k, from a `solution` that is zero.
fn least_squares(
    p: &[Floats],
    q: &[Floats],
    mut residuals: Vec<Floats>,
    mut solution: [Floats; 2],
) -> [Floats; 2] {
    let zero = solution.clone();
    let mut direction = solution.clone();
    let norm_squared = |parts: &[Floats]| parts.iter().map(Floats::norm_squared).sum::<f64>();
    let (mut first, mut last) = (None, f64::INFINITY);
    for _ in 0..MAX_ITERATIONS {
        let mut gradient = zero.clone();
        for ((p, q), r) in p.iter().zip(q).zip(&residuals) {
            gradient[0] += r * p.transpose();
            gradient[1] += r.transpose() * q;
        }
        let gradient_norm = norm_squared(&gradient);
        if gradient_norm <= GRADIENT_TOLERANCE * *first.get_or_insert(gradient_norm) {
            break;
        }
        direction = [0, 1].map(|side| &gradient[side] + &direction[side] * (gradient_norm / last));
        let images: Vec<Floats> =
            p.iter().zip(q).map(|(p, q)| &direction[0] * p + q * direction[1].transpose()).collect();
        let length = gradient_norm / norm_squared(&images);
        solution.iter_mut().zip(&direction).for_each(|(z, direction)| *z += direction * length);
        residuals.iter_mut().zip(images).for_each(|(r, image)| *r -= image * length);
        last = gradient_norm;
    }
    solution
}
