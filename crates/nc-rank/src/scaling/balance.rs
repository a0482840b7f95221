//! Exact scaling by powers of two, which brings entries of any size into the range of doubles.

use dvsf_field::Rationals;
use dvsf_linalg::Matrix;
use num_bigint::BigInt;
use num_traits::FromPrimitive;

use super::tuple::Floats;
use crate::{Coefficient, Dyad, IntegerScaling, LinearMatrix, Rational, ShrunkSubspace, Vector};

/// The exponents of rows and columns are multiples of this, so that those of ordinary size are not scaled at all.
const EXPONENT_STEP: i64 = 8;

/// The largest entry of L or R becomes an integer of this many bits, which keeps all 53 of a double.
const INTEGER_BITS: i32 = 60;

/// A matrix with each row, column and symbol multiplied by a power of two, and those exponents.
pub(super) struct Balanced {
    pub(super) matrix: LinearMatrix<Rational>,
    rows: Vec<i64>,
    columns: Vec<i64>,
    symbols: Vec<i64>,
}

/// log2 |x|, to within 1.
fn magnitude(x: &Rational) -> i64 {
    match x.to_i64() {
        Some(n) => n.unsigned_abs().ilog2().into(),
        None => x.to_big().numer().bits() as i64 - x.to_big().denom().bits() as i64,
    }
}

/// The largest magnitude in a vector, once entry i is multiplied by 2^`exponents[i]`.
fn largest(vector: &Vector<Rational>, exponents: &[i64]) -> i64 {
    vector.entries(&Rationals).map(|(i, x)| magnitude(x) + exponents[i]).max().unwrap_or(0)
}

/// The vector with entry i multiplied by 2^(`exponents[i]` + `common`).
fn scaled(vector: &Vector<Rational>, exponents: &[i64], common: i64) -> Vector<Rational> {
    let entry = |(i, x): (usize, &Rational)| {
        let exponent: i64 = exponents[i] + common;
        let power = match exponent.unsigned_abs() {
            short @ ..62 => Rational::from(1 << short),
            long => Rational::from(BigInt::from(1) << long),
        };
        (i, x * &if exponent < 0 { power.inverse().expect("a power of two is not zero") } else { power })
    };
    Vector::sparse(&Rationals, vector.entries(&Rationals).map(entry))
}

impl Balanced {
    /// Makes the largest entry of each symbol, row and column about 1.
    pub(super) fn new(matrix: &LinearMatrix<Rational>) -> Self {
        let (mut rows, mut columns) = (vec![0; matrix.rows()], vec![0; matrix.columns()]);
        let of_symbols = |rows: &[i64], columns: &[i64]| -> Vec<i64> {
            let size = |dyad: &Dyad<Rational>| largest(&dyad.left, rows) + largest(&dyad.right, columns);
            matrix.coefficients().iter().map(|b| -b.dyads().iter().map(size).max().unwrap_or(0)).collect()
        };
        let symbols = of_symbols(&rows, &columns);
        let lines = |count: usize, transposed: bool, others: &[i64]| -> Vec<i64> {
            let mut sizes = vec![None; count];
            for (b, symbol) in matrix.coefficients().iter().zip(&symbols) {
                for Dyad { left, right } in b.dyads() {
                    let (own, other) = if transposed { (right, left) } else { (left, right) };
                    let rest = symbol + largest(other, others);
                    own.entries(&Rationals)
                        .for_each(|(i, x)| sizes[i] = sizes[i].max(Some(magnitude(x) + rest)));
                }
            }
            sizes.into_iter().map(|size| -size.unwrap_or(0) / EXPONENT_STEP * EXPONENT_STEP).collect()
        };
        rows = lines(matrix.rows(), false, &columns);
        columns = lines(matrix.columns(), true, &rows);

        let coefficient = |(b, &symbol): (&Coefficient<Rational>, &i64)| {
            let dyad = |Dyad { left, right }: &Dyad<Rational>| {
                let share = largest(left, &rows);
                Dyad { left: scaled(left, &rows, -share), right: scaled(right, &columns, share + symbol) }
            };
            Coefficient::from_dyads(b.dyads().iter().map(dyad).collect())
        };
        let coefficients = matrix.coefficients().iter().zip(&symbols).map(coefficient).collect();
        Self {
            matrix: LinearMatrix::new(matrix.rows(), matrix.columns(), coefficients),
            rows,
            columns,
            symbols,
        }
    }

    /// The subspace of the matrix that was given.
    pub(super) fn subspace(&self, balanced: &ShrunkSubspace<Rational>) -> ShrunkSubspace<Rational> {
        let back = |vectors: &[Vector<Rational>], exponents| {
            vectors.iter().map(|v| scaled(v, exponents, 0)).collect()
        };
        ShrunkSubspace {
            basis: back(&balanced.basis, &self.rows),
            annihilator: back(&balanced.annihilator, &self.columns),
        }
    }

    /// The scaling of the matrix that was given, with the full precision of the largest entry of L and of R.
    pub(super) fn scaling(&self, [left, right]: &[Floats; 2]) -> Option<IntegerScaling> {
        let raised = |exponents: &[i64]| -> Vec<u64> {
            let least = exponents.iter().copied().min().unwrap_or(0);
            exponents.iter().map(|e| e.abs_diff(least)).collect()
        };
        let integers = |side: &Floats, exponents: &[i64]| {
            let unit = 2f64.powi(INTEGER_BITS) / side.amax();
            let shifts = raised(exponents);
            let size = side.nrows();
            let entry =
                |k: usize| Some(BigInt::from_f64(side[(k / size, k % size)] * unit)? << shifts[k % size]);
            Some(Matrix::new(size, size, (0..size * size).map(entry).collect::<Option<_>>()?))
        };
        let weights = raised(&self.symbols).into_iter().map(|shift| BigInt::from(1) << shift).collect();
        Some(IntegerScaling {
            left: integers(left, &self.rows)?,
            right: integers(right, &self.columns)?,
            weights,
        })
    }
}
