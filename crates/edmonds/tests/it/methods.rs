use dvsf_testing::{Elements, bases, for_all};
use edmonds::{
    Error, GaloisField, Method, Oracle, PrimeField, Proof, Rationals, Silent, Term, WeightedMatrix,
    commutative, expansion,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::strategies::small_terms;
use crate::support::{hide, in_bases, proven, rng, shear, term};

fn all_agree<F: Elements + edmonds::Ground>(field: &F, cases: u32) {
    let matrices =
        (1..6usize).prop_flat_map(|size| (small_terms(size, any::<bool>()), bases(field, [size; 2])));
    let oracles = select(&[Oracle::BlowUp, Oracle::BlowUp, Oracle::Deterministic][..]);
    let (mut gaps, mut singular) = (0, 0);
    for_all(
        cases,
        (matrices, proptest::bool::weighted(0.25), oracles),
        |((terms, bases), sheared, oracle)| {
            let mut rng = rng(1);
            let size = bases[0].rows();
            let mut terms = terms.over(field);
            let plain = WeightedMatrix::new(field, size, size, terms.clone());
            let expected = expansion::degree(field, &plain, Oracle::BlowUp, &mut rng, &Silent).unwrap();
            if sheared && size > 1 {
                shear(field, size, &mut terms, [0, size - 1], 1);
            }
            let matrix = in_bases(field, &terms, &bases);
            for method in [Method::Relax, Method::CostScaling] {
                assert_eq!(proven(field, &matrix, method, oracle).degree, expected, "{method:?}");
            }
            assert_eq!(expansion::degree(field, &matrix, oracle, &mut rng, &Silent).unwrap(), expected);
            let commuting = commutative::degree(field, &matrix, 1e-9, &mut rng, &Silent).unwrap();
            assert!(commuting.value <= expected && commuting.error_bound <= 1e-9);
            assert_eq!(
                commutative::degree(field, &plain, 1e-9, &mut rng, &Silent).unwrap().value,
                commuting.value
            );
            gaps += usize::from(commuting.value < expected);
            singular += usize::from(expected.is_none());
        },
    );
    assert!(gaps > 0 && singular > 0, "{gaps} {singular}");
}

#[test]
fn relaxation_expansion_and_cost_scaling_agree_over_the_rationals() {
    all_agree(&Rationals, 120);
}

#[test]
fn relaxation_expansion_and_cost_scaling_agree_over_finite_fields() {
    all_agree(&PrimeField::new(2).unwrap(), 80);
    all_agree(&GaloisField::new(PrimeField::new(2).unwrap(), 2).unwrap(), 40);
}

#[test]
fn multiplying_the_powers_multiplies_the_degree() {
    let factor = 333_333_333_333_333;
    let cases = (small_terms(5, any::<bool>()), bases(&Rationals, [5; 2]), bases(&Rationals, [5; 2]));
    for_all(40, cases, |(terms, first, second)| {
        let terms = terms.over(&Rationals);
        let small =
            proven(&Rationals, &in_bases(&Rationals, &terms, &first), Method::Relax, Oracle::BlowUp).degree;
        let stretched: Vec<_> =
            terms.into_iter().map(|term| Term { power: term.power * factor + 1, ..term }).collect();
        let (matrix, expected) =
            (in_bases(&Rationals, &stretched, &second), small.map(|degree| degree * factor + 5));
        assert_eq!(proven(&Rationals, &matrix, Method::Auto, Oracle::BlowUp).degree, expected);
        assert_eq!(
            expansion::degree(&Rationals, &matrix, Oracle::BlowUp, &mut rng(2), &Silent).unwrap(),
            expected
        );
    });
}

/// x u vᵀ for u = (1 + s^w, 2 + s) and v = (1 + s, 3 + s^w). Neither kernel holds a constant vector.
fn outer_product(w: i64) -> WeightedMatrix<edmonds::Rational> {
    let (u, v) = ([(0, 0, 1), (0, w, 1), (1, 0, 2), (1, 1, 1)], [(0, 0, 1), (0, 1, 1), (1, 0, 3), (1, w, 1)]);
    let terms =
        u.iter().flat_map(|&(i, p, a)| v.map(|(j, q, b)| term(&Rationals, 0, p + q, &[(i, j, a * b)])));
    WeightedMatrix::new(&Rationals, 2, 2, terms)
}

#[test]
fn a_kernel_that_depends_on_s_is_proven_by_descending_past_the_floor() {
    for (w, method) in [(2, Method::Relax), (5, Method::CostScaling), (40, Method::Auto)] {
        let solution = proven(&Rationals, &outer_product(w), method, Oracle::BlowUp);
        assert!(matches!((solution.degree, solution.proof), (None, Proof::BelowFloor(_))));
    }
}

#[test]
fn singular_products_are_proven_singular() {
    let field = PrimeField::new(101).unwrap();
    let shears = vec((select(&[[0, 3], [3, 1], [2, 3], [3, 0]][..]), -2..3i64), 1..=2);
    for_all(90, (small_terms(3, Just(true)), shears, bases(&field, [4; 2])), |(terms, shears, bases)| {
        let mut terms = terms.over(&field);
        for (ends, power) in shears {
            shear(&field, 4, &mut terms, ends, power);
        }
        for method in [Method::Relax, Method::CostScaling] {
            assert_eq!(
                proven(&field, &in_bases(&field, &terms, &bases), method, Oracle::BlowUp).degree,
                None
            );
        }
    });
}

#[test]
fn weights_out_of_reach_are_refused() {
    let matrix = outer_product(1_000_000_000);
    let refused = |error| matches!(error, Error::TooManyPowers { span: 2_000_000_000, .. });
    assert!(refused(commutative::degree(&Rationals, &matrix, 1e-9, &mut rng(1), &Silent).unwrap_err()));
    assert!(refused(
        expansion::degree(&Rationals, &matrix, Oracle::BlowUp, &mut rng(1), &Silent).unwrap_err()
    ));

    let solve =
        |matrix| edmonds::solve(&Rationals, &matrix, Method::Auto, Oracle::BlowUp, &mut rng(1), &Silent);
    let overflowing =
        WeightedMatrix::new(&Rationals, 2, 2, [term(&Rationals, 0, i64::MIN, &[(0, 0, 1), (1, 1, 1)])]);
    assert_eq!(solve(overflowing).unwrap_err(), Error::PowerTooLarge);
    assert_eq!(
        solve(WeightedMatrix::new(&Rationals, 2, 3, [])).unwrap_err(),
        Error::NotSquare { rows: 2, columns: 3 }
    );
}

#[test]
fn the_deterministic_oracle_draws_nothing() {
    let skew = |k: usize| term(&Rationals, k, k as i64, &[(k, (k + 1) % 3, 1), ((k + 1) % 3, k, -1)]);
    let matrix = hide(&Rationals, 3, &[0, 1, 2].map(skew), &mut rng(4));
    let mut generator = rng(5);
    let expanded =
        expansion::degree(&Rationals, &matrix, Oracle::Deterministic, &mut generator, &Silent).unwrap();
    let relaxed =
        edmonds::solve(&Rationals, &matrix, Method::Auto, Oracle::Deterministic, &mut generator, &Silent);
    assert_eq!((expanded, relaxed.unwrap().degree), (Some(3), Some(3)));
    assert_eq!(generator, rng(5));
}

#[test]
fn empty_and_zero_matrices_are_answered() {
    for (size, expected) in [(0, Some(0)), (2, None)] {
        let matrix = WeightedMatrix::new(&Rationals, size, size, []);
        assert_eq!(proven(&Rationals, &matrix, Method::CostScaling, Oracle::BlowUp).degree, expected);
        assert_eq!(
            expansion::degree(&Rationals, &matrix, Oracle::BlowUp, &mut rng(1), &Silent).unwrap(),
            expected
        );
        assert_eq!(
            commutative::degree(&Rationals, &matrix, 1e-9, &mut rng(1), &Silent).unwrap().value,
            expected
        );
    }
}
