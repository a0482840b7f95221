//! Dense polynomial and Ore matrices, as products of factors whose structure is known.

use anyhow::Result;
use dvsf_field::{Field, PrimeField, Sample};
use dvsf_linalg::{Matrix, product, rank};
use rand::Rng;
use rand::rngs::StdRng;
use serde_json::json;

use super::Instance;
use super::operator_matrix::{Monomial, OperatorMatrix, Rule};

/// The modulus of the families over GF(p).
pub(crate) const PRIME: u64 = (1 << 50) - 27;

pub(super) fn field() -> PrimeField {
    PrimeField::new(PRIME).expect("2^50 - 27 is a prime")
}

/// The integers of least magnitude with these residues.
pub(super) fn lift(matrix: &Matrix<u64>) -> Matrix<i64> {
    matrix.map(|&x| if x > PRIME / 2 { x as i64 - PRIME as i64 } else { x as i64 })
}

/// Entries in -2..=2 where `inside` holds, and zeros elsewhere.
fn small(size: usize, rng: &mut StdRng, inside: impl Fn(usize, usize) -> bool) -> Matrix<u64> {
    let field = field();
    Matrix::from_fn(size, size, |i, j| if inside(i, j) { field.integer(rng.random_range(-2..=2)) } else { 0 })
}

/// Entries in -2..=2. It is invertible modulo the prime, and so over Q.
pub(super) fn invertible(size: usize, rng: &mut StdRng) -> Matrix<u64> {
    loop {
        let matrix = small(size, rng, |_, _| true);
        if rank(&field(), matrix.clone()) == size {
            return matrix;
        }
    }
}

/// Uniform residues. The matrix is singular with a probability of about 2^-50.
pub(crate) fn random_residues(size: usize, rng: &mut StdRng) -> Matrix<u64> {
    let field = field();
    Matrix::from_fn(size, size, |_, _| field.sample(rng))
}

pub(super) fn random(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    instance.options = vec!["--field".into(), format!("GF({PRIME})")];
    instance.answer = json!({ "rank": sizes[0] });
    instance.write_array("A0.mtx", &random_residues(sizes[0], rng))
}

/// (S1 X + S0) diag(X^d_i) (T1 X + T0), with coefficients of the given degree in t.
///
/// S1 and T1 are invertible at t = 0, so the outer factors are X times biproper matrices.
fn layers(
    instance: &mut Instance,
    sizes: &[usize],
    degree: usize,
    rule: Rule,
    rng: &mut StdRng,
) -> OperatorMatrix {
    let (size, period) = (sizes[0], sizes[1] - 1);
    let mut outer = || {
        OperatorMatrix::new(Monomial { order: 1, degree }, |monomial| match monomial {
            Monomial { order: 1, degree: 0 } => invertible(size, rng),
            _ => small(size, rng, |_, _| true),
        })
    };
    let middle = OperatorMatrix::new(Monomial { order: period - 1, degree: 0 }, |monomial| {
        Matrix::from_fn(size, size, |i, j| u64::from(i == j && i % period == monomial.order))
    });
    let mut exponents: Vec<i64> = (0..size).map(|i| -2 - (i % period) as i64).collect();
    exponents.sort_unstable();
    instance.answer = json!({ "degree": -exponents.iter().sum::<i64>(), "exponents": exponents });
    outer().times(&middle, rule).times(&outer(), rule)
}

pub(super) fn layered(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    instance.options = vec!["--field".into(), format!("GF({PRIME})")];
    // With constant coefficients, every rule is that of a commuting operator.
    for (monomial, matrix) in layers(instance, sizes, 0, Rule::Shift, rng).0 {
        instance.write_array(&format!("A{}.mtx", monomial.order), &lift(&matrix))?;
    }
    Ok(())
}

pub(super) fn ore_layered(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let matrix = layers(instance, sizes, 1, Rule::Differential, rng);
    instance.write("problem.dvsf", |file| matrix.write(file, Rule::Differential))
}

pub(super) fn shift_layered(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let matrix = layers(instance, sizes, 1, Rule::Shift, rng);
    instance.write("problem.dvsf", |file| matrix.write(file, Rule::Shift))
}

/// P L U Q, where L and U are unitriangular, with entries of first order that are linear in t.
pub(super) fn ore_unimodular(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    const CONSTANT: Monomial = Monomial { order: 0, degree: 0 };
    let (size, rule) = (sizes[0], Rule::Differential);
    let [p, q] = [(); 2].map(|()| OperatorMatrix::new(CONSTANT, |_| invertible(size, rng)));
    let [lower, upper] = [true, false].map(|lower| {
        OperatorMatrix::new(Monomial { order: 1, degree: 1 }, |monomial| {
            let mut matrix = small(size, rng, |i, j| i != j && (i > j) == lower);
            (0..size).for_each(|i| matrix[(i, i)] = u64::from(monomial == CONSTANT));
            matrix
        })
    });
    let matrix = p.times(&lower, rule).times(&upper, rule).times(&q, rule);
    instance.answer = json!({ "degree": 0 });
    instance.write("problem.dvsf", |file| matrix.write(file, rule))
}

/// P (s diag(I, N) - diag(J, I)) Q, where J is diagonal and N has nilpotent blocks of sizes 4, 3, 2, 1, 4, ...
pub(super) fn pencil(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let (field, size, finite) = (field(), sizes[0], sizes[0] / 2);
    let mut a = small(size, rng, |i, j| i == j);
    (finite..size).for_each(|i| a[(i, i)] = 1);
    let ends_block = |i: usize| matches!((i - finite) % 10, 3 | 6 | 8 | 9);
    let e = Matrix::from_fn(size, size, |i, j| {
        u64::from(if i < finite { j == i } else { j == i + 1 && !ends_block(i) })
    });
    let (p, q) = (invertible(size, rng), invertible(size, rng));
    for (name, matrix) in [("E.mtx", e), ("A.mtx", a)] {
        instance.write_array(name, &lift(&product(&field, &p, &product(&field, &matrix, &q))))?;
    }
    instance.options = vec!["--pencil".into()];
    instance.answer = json!({ "degree": finite, "dof": finite, "index": 4 });
    Ok(())
}
