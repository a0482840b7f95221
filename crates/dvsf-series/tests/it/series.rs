use dvsf_field::{AtInfinity, Field, Ore, Quaternion, Quaternions};
use dvsf_linalg::Matrix;
use dvsf_series::{Series, SeriesMatrix};
use dvsf_testing::for_all;
use dvsf_testing::planted::{quaternions, rings};
use proptest::collection::vec;
use proptest::prelude::*;

fn series() -> impl Strategy<Value = Series<Quaternion>> {
    let coefficients = vec(prop_oneof![1 => Just(Quaternions.zero()), 3 => quaternions()], 0..6);
    (-3..=3i64, coefficients).prop_map(|(start, coefficients)| Series::new(&Quaternions, start, coefficients))
}

/// The two agree in every term that both know.
#[track_caller]
fn assert_agree(a: &Series<Quaternion>, b: &Series<Quaternion>) {
    for power in a.valuation_at_least().min(b.valuation_at_least())..a.precision().min(b.precision()) {
        assert_eq!(a.coefficient(&Quaternions, power), b.coefficient(&Quaternions, power), "at π^{power}");
    }
}

#[test]
fn without_a_derivation_the_product_is_a_twisted_convolution() {
    let field = Quaternions;
    let rings = rings().prop_filter("has a δ", |ring| !ring.has_delta());
    for_all(200, (rings, series(), series()), |(ring, a, b)| {
        // π = s^-1, so π^i y = σ^-i(y) π^i.
        let mut expected = vec![field.zero(); a.coefficients().len().min(b.coefficients().len())];
        for (k, x) in a.coefficients().iter().enumerate() {
            for (sum, y) in expected.iter_mut().skip(k).zip(b.coefficients()) {
                let moved = ring.sigma_power(y, -a.valuation_at_least() - k as i64);
                *sum = field.add(sum, &field.mul(x, &moved));
            }
        }
        let start = a.valuation_at_least() + b.valuation_at_least();
        assert_eq!(a.mul(&AtInfinity(ring), &b), Series::new(&field, start, expected));
    });
}

#[test]
fn products_associate_distribute_and_invert_in_reverse_order() {
    for_all(100, (rings(), [series(), series(), series()]), |(ring, [a, b, c])| {
        let ring = AtInfinity(ring);
        let (ab, ac, bc) = (a.mul(&ring, &b), a.mul(&ring, &c), b.mul(&ring, &c));
        assert_eq!(ab.mul(&ring, &c), a.mul(&ring, &bc));
        assert_agree(&a.mul(&ring, &b.add(&Quaternions, &c)), &ab.add(&Quaternions, &ac));
        assert_agree(&a.sub(&Quaternions, &b).mul(&ring, &c), &ac.sub(&Quaternions, &bc));
        let reversed = b.inverse(&ring).zip(a.inverse(&ring)).map(|(b, a)| b.mul(&ring, &a));
        assert_eq!(ab.inverse(&ring), reversed);
    });
}

#[test]
fn combining_rows_multiplies_on_the_left() {
    let field = Quaternions;
    let rows = vec((quaternions(), [series(), series()]), 1..4);
    for_all(200, rows, |rows| {
        let mut matrix = SeriesMatrix::from_fn(rows.len(), 2, |i, j| rows[i].1[j].clone());
        matrix.combine_rows(&field, &[0], &Matrix::from_fn(1, rows.len(), |_, i| rows[i].0.clone()));
        for j in 0..2 {
            let multiples = rows.iter().filter(|(weight, _)| !field.is_zero(weight)).map(|(weight, row)| {
                let scaled = row[j].coefficients().iter().map(|x| field.mul(weight, x));
                Series::new(&field, row[j].valuation_at_least(), scaled.collect())
            });
            match multiples.reduce(|sum, multiple| sum.add(&field, &multiple)) {
                Some(expected) => assert_eq!(matrix[(0, j)], expected),
                None => assert_eq!(matrix[(0, j)].valuation(), None),
            }
        }
    });
}
