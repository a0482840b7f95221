//! dvsf-series, relax, expand and dvsf-systems.

use criterion::Criterion;
use dvsf_field::{AtInfinity, Commuting, Differential, Field, Ring, Sample};
use dvsf_linalg::Silent;
use dvsf_series::{Exact, Series, SkewMatrix, SkewRow, Term, Valuation};
use dvsf_systems::{System, Time};
use rand::rngs::StdRng;

use crate::prime_field;

pub(crate) fn series(criterion: &mut Criterion, rng: &mut StdRng) {
    let ring = AtInfinity(Commuting(prime_field()));
    let series = Series::new(ring.field(), 0, (0..200).map(|_| ring.field().sample(rng)).collect());
    criterion
        .bench_function("series/product of 200 terms", |bencher| bencher.iter(|| series.mul(&ring, &series)));

    let ring = AtInfinity(Differential::new(prime_field()));
    let field = ring.field();
    let series = Series::new(field, 0, (0..12).map(|k| field.pow(&field.variable(), k)).collect());
    criterion.bench_function("series/pseudo-differential inverse of 12 terms", |bencher| {
        bencher.iter(|| series.inverse(&ring));
    });
}

/// (S1 s + S0) diag(s^(i mod 4)) (T1 s + T0), whose leading terms cancel three levels deep.
pub(crate) fn relax_and_expand(criterion: &mut Criterion, rng: &mut StdRng) {
    let (field, size) = (prime_field(), 40);
    let ring = Commuting(field);
    let [left, right] = [(); 2]
        .map(|()| SkewMatrix::from_fn(&field, size, size, |_, _| vec![field.sample(rng), field.sample(rng)]));
    let middle = SkewMatrix::from_fn(&field, size, size, |i, j| {
        (0..4).map(|k| u64::from(i == j && k == i % 4)).collect()
    });
    let matrix = left.mul(&ring, &middle).mul(&ring, &right);
    let planted = Valuation::Finite(-(0..size as i64).map(|i| 2 + i % 4).sum::<i64>());
    criterion.bench_function("relax/layered 40", |bencher| {
        bencher.iter(|| {
            assert_eq!(relax::improved(&AtInfinity(ring.clone()), &matrix, None, &Silent).ok(), Some(planted))
        });
    });
    criterion.bench_function("expand/layered 40", |bencher| {
        bencher.iter(|| {
            assert_eq!(expand::valuation(&Exact::ore(&ring, &matrix), None, &Silent).ok(), Some(planted))
        });
    });
}

/// A ladder with a floating capacitor across each pair of nodes.
pub(crate) fn systems(criterion: &mut Criterion, rng: &mut StdRng) {
    let (field, size) = (prime_field(), 10_000);
    let row = |i: usize| {
        let near = i.saturating_sub(1)..size.min(i + 2);
        let mut terms =
            Vec::from_iter(near.map(|column| Term { column, power: 0, coefficient: field.sample(rng) }));
        terms.extend([(i, 1), (i ^ 1, -1)].map(|(column, c)| Term {
            column,
            power: 1,
            coefficient: field.integer(c),
        }));
        SkewRow::new(&field, terms)
    };
    let (ring, matrix) = (Commuting(field), SkewMatrix::new(size, (0..size).map(row).collect()));
    criterion.bench_function("systems/ladder of 10000", |bencher| {
        bencher.iter(|| {
            let expansion = Exact::ore(&ring, &matrix);
            let count =
                System::new(&expansion, Time::Continuous).count(&expansion, &Silent).expect("it fits");
            assert_eq!(count.dof(), Some(5000));
        });
    });
}
