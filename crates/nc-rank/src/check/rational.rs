//! The checks over Q. Each integer that they need is computed modulo enough primes to determine it.

use dvsf_field::lift::{self, Height, Remainders};
use dvsf_field::{Field, GaloisField, PrimeField, Rational};
use dvsf_linalg::{Matrix, memory, mul_add, product};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::Invalid;
use crate::{Coefficient, IntegerScaling, LinearMatrix, ShrunkSubspace, Vector, Witness};

/// How many of the [`lift::primes`] are needed to determine an integer of so many bits.
fn primes_for(bits: u64) -> usize {
    (bits / u64::from(PrimeField::RANDOM_BITS)) as usize + 2
}

pub(crate) fn lower_bound(matrix: &LinearMatrix<Rational>, witness: &Witness) -> Result<usize, Invalid> {
    if let Witness::Scaling(scaling) = witness {
        return scaled_size(matrix, scaling);
    }
    // Integers need a prime too. The rank modulo any is a lower bound.
    let substitution = super::substitution(matrix, witness)?;
    let prime = substitution.points.as_ref().map(GaloisField::base).or_else(|| lift::primes().next());
    let (prime, image) =
        prime.and_then(|prime| Some((prime, matrix.modulo(&prime)?))).ok_or(Invalid::Field)?;
    super::substitute_finite(&GaloisField::from(prime), &image, substitution)
}

pub(crate) fn vanishes(matrix: &LinearMatrix<Rational>, subspace: &ShrunkSubspace<Rational>) -> bool {
    let longest = |vectors: &[Vector<Rational>]| vectors.iter().map(|v| Height::of(v.values()).bits).max();
    let coefficient = matrix.coefficients().iter().map(|b| 2 * Height::of(b.values()).bits).max();
    let bits =
        [longest(&subspace.basis), coefficient, longest(&subspace.annihilator)].into_iter().flatten().sum();
    let vanishes_modulo = |prime: PrimeField| {
        let image =
            |vectors: &[Vector<Rational>]| vectors.iter().map(|v| v.modulo(&prime)).collect::<Option<_>>();
        let subspace =
            ShrunkSubspace { basis: image(&subspace.basis)?, annihilator: image(&subspace.annihilator)? };
        Some(super::vanishes(&GaloisField::from(prime), &matrix.modulo(&prime)?, &subspace))
    };
    lift::primes().filter_map(vanishes_modulo).take(primes_for(bits)).all(|vanishes| vanishes)
}

/// Σ |C_k|² / λ, rounded up.
fn scaled_size(matrix: &LinearMatrix<Rational>, scaling: &IntegerScaling) -> Result<usize, Invalid> {
    let IntegerScaling { left, right, weights } = scaling;
    let (rows, columns) = (matrix.rows(), matrix.columns());
    let shape = [left.rows(), left.columns(), right.rows(), right.columns(), weights.len()];
    if shape != [rows, rows, columns, columns, matrix.coefficients().len()] {
        return Err(Invalid::Shape);
    }
    memory::check::<u64>(&[4, matrix.dyads().count(), rows + columns]).map_err(|_| Invalid::TooLarge)?;
    // The bound does not change when all weights are multiplied by D², which makes every C_k integral.
    let height = Height::of(matrix.coefficients().iter().flat_map(Coefficient::values));
    let length = |numbers: &[BigInt]| numbers.iter().map(BigInt::bits).max().unwrap_or(0);
    let entry_bits = length(left.entries()) + length(right.entries()) + length(weights) + 2 * height.bits;
    let bits = 2 * entry_bits + u64::from((rows + columns + 1).ilog2()) + 1;

    let mut grams = Remainders::new(rows * rows + columns * columns);
    let images = lift::primes().filter_map(|prime| Some((prime, matrix.modulo(&prime)?)));
    for (prime, image) in images.take(primes_for(bits)) {
        let clearing = prime.pow(&prime.big_integer(&height.denominator), 2);
        let weights: Vec<u64> = weights.iter().map(|w| prime.mul(&prime.big_integer(w), &clearing)).collect();
        let [left, right] = [left, right].map(|side| side.map(|x| prime.big_integer(x)).transpose());
        grams.push(&prime, &gram_matrices(&prime, &image, &left, &right, &weights));
    }
    let (of_rows, of_columns) = grams.values().split_at(rows * rows);
    let lines = of_rows.chunks(rows.max(1)).chain(of_columns.chunks(columns.max(1)));
    let largest =
        lines.map(|line| line.iter().map(BigInt::abs).sum::<BigInt>()).max().filter(BigInt::is_positive);
    let size: BigInt = of_rows.iter().step_by(rows + 1).sum();
    Ok(largest.and_then(|lambda| ((size + &lambda - 1u8) / lambda).to_usize()).unwrap_or(0))
}

/// The entries of Σ C_k C_kᵀ and then of Σ C_kᵀ C_k, from the transposes of L and R.
fn gram_matrices(
    field: &PrimeField,
    matrix: &LinearMatrix<u64>,
    left: &Matrix<u64>,
    right: &Matrix<u64>,
    weights: &[u64],
) -> Vec<u64> {
    let scaled = |vectors: Vec<&Vector<u64>>, by: &Matrix<u64>| {
        let entries = vectors.iter().flat_map(|vector| vector.to_dense(field, by.rows()));
        product(field, &Matrix::new(vectors.len(), by.rows(), entries.collect()), by)
    };
    // With one row for each dyad, C_k is w_k Λ_kᵀ P_k, and so C_k C_kᵀ is w_k² Λ_kᵀ (P_k P_kᵀ) Λ_k.
    let lefts = scaled(matrix.dyads().map(|dyad| &dyad.left).collect(), left);
    let rights = scaled(matrix.dyads().map(|dyad| &dyad.right).collect(), right);
    let gram = |outer: &Matrix<u64>, inner: &Matrix<u64>| {
        let mut mixed = Matrix::zero(field, outer.rows(), outer.columns());
        let mut first = 0;
        for (b, weight) in matrix.coefficients().iter().zip(weights) {
            let dyads = first..first + b.dyads().len();
            let all = 0..outer.columns();
            first = dyads.end;
            let own: Matrix<u64> = inner.view().block(dyads.clone(), 0..inner.columns()).into();
            let middle = product(field, &own, &own.transpose()).map(|x| field.mul(x, &field.pow(weight, 2)));
            let part = outer.view().block(dyads.clone(), all.clone());
            mul_add(field, mixed.view_mut().block_mut(dyads, all), middle.view(), part);
        }
        product(field, &outer.transpose(), &mixed).into_entries()
    };
    [gram(&lefts, &rights), gram(&rights, &lefts)].concat()
}
