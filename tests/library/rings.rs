//! The rings that the tests run over.

use dvsf::text::Problem;
use dvsf_field::symbolic::Operator;
use dvsf_field::{Difference, Field, Inner, PrimeField, Quaternion, Quaternions, Ring, Shift};

use crate::planting::Planter;

/// The quaternions, with both an automorphism and a derivation. A swapped product fails here.
pub(crate) fn quaternions() -> Planter<Inner<Quaternions>> {
    let pool = [[0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 1]].map(Quaternion::from);
    let ring = Inner::new(Quaternions, [1, 1, 0, 0].into()).unwrap().with_derivation(pool[1].clone());
    Planter::new(ring, pool.to_vec())
}

/// The q-derivative, whose σ and δ do not commute.
pub(crate) fn q_derivative() -> Planter<Difference<Shift<PrimeField>>> {
    let ring = Shift::scaling(PrimeField::new(1_000_003).unwrap(), 2).unwrap().difference().unwrap();
    let t = ring.field().variable();
    let pool = vec![ring.field().add(&t, &ring.field().one()), t];
    Planter::new(ring, pool)
}

/// The header of a problem file, and after `|` some coefficients. They have at most one indeterminate.
pub(crate) const UNIVARIATE: [&str; 19] = [
    "operator: s | 1/3, 0.7",
    "field: GF(2) | 1",
    "field: GF(2^61 - 1) | 2^60",
    "field: Q(i) | i, 1 + i",
    "field: Q[a]/(a^3 - 2) | a, a^2",
    "field: H | i, j, 1 + k",
    "field: H; operator: X = inner(1 + i) | i, j, k",
    "field: GF(2)[a]/(a^3 + a + 1); operator: F = frobenius | a, a^2",
    "operator: D = diff(t) | t, t^2",
    "operator: D = diff(t) | 1/t",
    "field: GF(2); operator: D = diff(t) | t, t^2",
    "field: GF(3); operator: T = euler(t) | t",
    "operator: T = euler(t) | t",
    "operator: S = shift(n) | n, n - 1",
    "field: GF(3); operator: S = shift(n) | n",
    "operator: X = difference(n) | n",
    "operator: S = qshift(t, -1) | t, t + 1",
    "operator: X = qdiff(t, 2) | t",
    "field: GF(5); operator: X = qdiff(t, 2) | t",
];

/// As [`UNIVARIATE`], where Euclid's algorithm is too slow.
pub(crate) const GENERIC: [&str; 9] = [
    "parameters: a, b | a, b, a*b",
    "field: GF(2); parameters: a | a",
    "field: Q(i); operator: D = diff(t) | i*t, i",
    "field: Q(i); operator: S = qshift(t, i) | t",
    "operator: D = diff(t) | exp(t), exp(-t/2)",
    "operator: T = euler(t) | sin(t), cos(2t)",
    "operator: D = diff(t); functions: f | f(t), t",
    "operator: S = shift(n); functions: f | f(n), f(n+1)",
    "operator: X = qdiff(t, q); parameters: q | t, q",
];

pub(crate) fn declared(ring: &str) -> Planter<Operator> {
    let (header, pool) = ring.split_once(" | ").unwrap();
    let problem: Problem = format!("{header}; [[{pool}]]").parse().unwrap();
    Planter::new(
        problem.operator().clone(),
        problem.matrix().terms().map(|term| term.coefficient.clone()).collect(),
    )
}
