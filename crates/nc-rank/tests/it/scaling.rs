use dvsf_testing::for_all;
use nc_rank::{
    Error, LinearMatrix, Matrix, Method, PrimeField, Rational, Rationals, Silent, Witness, scaling,
};

use crate::strategies::hidden_matrices;
use crate::support::{blocks, exterior, from_entries, hide, proven, rng};

#[test]
fn scaling_agrees_with_blow_ups_on_any_shape_and_rank() {
    for_all(150, hidden_matrices(&Rationals, 6), |case| {
        let matrix = case.plain(&Rationals);
        let expected = proven(&Rationals, &matrix, Method::BlowUp).rank;
        for matrix in [case.hidden(&Rationals), matrix] {
            let answer = proven(&Rationals, &matrix, Method::Scaling);
            assert_eq!(answer.rank, expected);
            assert!(matches!(answer.witness, Witness::Scaling(_)));
        }
    });
}

#[test]
fn subspaces_with_longer_entries_than_a_double_are_refined() {
    let matrix = hide(&Rationals, &blocks(&Rationals, 3), &mut rng(2));
    let answer = proven(&Rationals, &matrix, Method::Scaling);
    assert_eq!(answer.rank, 21);
    assert!(answer.subspace.basis[0].values().iter().any(|x| x.to_f64().abs() > 1e16));
    assert_eq!(proven(&Rationals, &exterior(&Rationals, 3), Method::Scaling).rank, 35);
}

fn two_symbols(entries: [[Rational; 4]; 2]) -> LinearMatrix<Rational> {
    LinearMatrix::from_matrices(&Rationals, &entries.map(|b| Matrix::new(2, 2, b.to_vec())))
}

#[test]
fn rows_and_symbols_beyond_the_range_of_doubles_are_balanced() {
    let (zero, tiny, huge) = (|| Rational::ZERO, || Rational::decimal(1, -400), || Rational::decimal(1, 500));
    let matrix = two_symbols([[tiny(), zero(), zero(), huge()], [zero(), tiny(), zero(), zero()]]);
    assert_eq!(proven(&Rationals, &matrix, Method::Scaling).rank, 2);
}

#[test]
fn what_doubles_cannot_see_is_left_undecided() {
    let entry = |i, j| if i == j { &Rational::ONE + &Rational::decimal(1, -40) } else { Rational::ONE };
    let matrix = LinearMatrix::from_matrices(&Rationals, &[Matrix::from_fn(4, 4, entry)]);
    let outcome = nc_rank::solve(&Rationals, &matrix, Method::Scaling, &mut rng(1), &Silent);
    assert!(matches!(outcome, Err(Error::Undecided { lower: 1..4, upper: 4 })), "{outcome:?}");
    assert_eq!(proven(&Rationals, &matrix, Method::BlowUp).rank, 4);
}

#[test]
fn a_finite_field_is_refused() {
    let field = PrimeField::new(7).unwrap();
    let outcome = nc_rank::solve(&field, &blocks(&field, 1), Method::Scaling, &mut rng(1), &Silent);
    assert_eq!(outcome.unwrap_err(), Error::NotRational);
}

#[test]
fn the_capacity_of_a_positive_matrix_is_the_known_one() {
    // inf (x + 4 y)(9 x + 16 y) / (x y) is (1 · 4 + 2 · 3)².
    let matrix = from_entries(&Rationals, [2, 2], &[(0, 0, 0, 1), (1, 0, 1, 2), (2, 1, 0, 3), (3, 1, 1, 4)]);
    let found = scaling::scale(&matrix, 1e-20, 1000, &Silent).unwrap();
    assert!(found.distance <= 1e-20 && (found.capacity() - 100.0).abs() < 1e-8, "{found:?}");
    let entry = |i: usize, j: usize, b: f64| (found.left[(i, i)] * b * found.right[(j, j)]).powi(2);
    assert!((entry(0, 0, 1.0) + entry(0, 1, 2.0) - 1.0).abs() < 1e-9);
    assert!((entry(0, 0, 1.0) + entry(1, 0, 3.0) - 1.0).abs() < 1e-9);
}

#[test]
fn a_deficient_matrix_stays_far_from_doubly_stochastic() {
    let found = scaling::scale(&hide(&Rationals, &blocks(&Rationals, 1), &mut rng(3)), 1e-3, 10_000, &Silent)
        .unwrap();
    assert!(found.distance > 1.0 / 9.0 && found.sweeps < 10_000, "{found:?}");
    assert_eq!(
        scaling::scale(&from_entries(&Rationals, [2, 2], &[(0, 0, 0, 1)]), 1e-3, 9, &Silent)
            .unwrap()
            .capacity(),
        0.0
    );
}
