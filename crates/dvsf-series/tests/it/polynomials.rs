use dvsf_field::{Field, Ore, Quaternion, Quaternions};
use dvsf_series::{SkewMatrix, SkewRow, Term};
use dvsf_testing::for_all;
use dvsf_testing::planted::{quaternions, rings};
use proptest::collection::vec;
use proptest::prelude::*;

const SIZE: usize = 3;

/// The terms of each row, which may repeat or be zero.
type Rows = Vec<Vec<Term<Quaternion>>>;

fn rows() -> impl Strategy<Value = Rows> {
    let terms = (0..SIZE, 0..4i64, quaternions()).prop_map(|(column, power, coefficient)| Term {
        column,
        power,
        coefficient,
    });
    vec(vec(terms, 0..5), SIZE)
}

/// The matrix applied to a column of scalars, on which s acts as v ↦ σ(v) w + δ(v).
///
/// For every w, that map obeys the ring's rule s a = σ(a) s + δ(a).
fn apply(
    ring: &impl Ore<Field = Quaternions>,
    w: &Quaternion,
    rows: &Rows,
    vector: &[Quaternion],
) -> Vec<Quaternion> {
    let field = Quaternions;
    let s = |v: Quaternion| field.add(&field.mul(&ring.sigma(&v), w), &ring.delta(&v));
    let value = |term: &Term<Quaternion>| {
        field.mul(&term.coefficient, &(0..term.power).fold(vector[term.column].clone(), |v, _| s(v)))
    };
    rows.iter().map(|row| row.iter().fold(field.zero(), |sum, term| field.add(&sum, &value(term)))).collect()
}

#[test]
fn a_product_acts_as_one_factor_after_the_other() {
    let cases = (rings(), [rows(), rows()], quaternions(), vec(quaternions(), SIZE));
    for_all(200, cases, |(ring, [a, b], w, vector)| {
        let matrix = |rows: &Rows| {
            SkewMatrix::new(
                SIZE,
                rows.iter().map(|terms| SkewRow::new(&Quaternions, terms.clone())).collect(),
            )
        };
        let product = matrix(&a).mul(&ring, &matrix(&b));
        let product = product.into_rows().into_iter().map(SkewRow::into_terms).collect();
        assert_eq!(apply(&ring, &w, &product, &vector), apply(&ring, &w, &a, &apply(&ring, &w, &b, &vector)));
    });
}
