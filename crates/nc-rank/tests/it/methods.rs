use assignment::Pattern;
use dvsf_field::{Quaternions, RationalFunctions, lift};
use dvsf_linalg::{Cancelled, product, rank};
use dvsf_testing::{Elements, bases, for_all};
use nc_rank::{
    Error, Field, GaloisField, LinearMatrix, Matrix, Method, PrimeField, Progress, Rational, Rationals,
    Silent,
};

use crate::strategies::hidden_matrices;
use crate::support::{blocks, commutative, exterior, from_entries, hide, in_bases, proven, rng};

const EXACT_METHODS: [Method; 2] = [Method::BlowUp, Method::Deterministic];

fn galois(p: u64, degree: usize) -> GaloisField {
    GaloisField::new(PrimeField::new(p).unwrap(), degree).unwrap()
}

fn finds_planted_blocks<F: Elements + nc_rank::Ground>(field: &F, k: usize, methods: &[Method]) {
    for_all(1, bases(field, [8 * k; 2]), |bases| {
        let matrix = in_bases(field, &blocks(field, k), &bases);
        for &method in methods {
            assert_eq!(proven(field, &matrix, method).rank, 7 * k, "{field:?} {method:?}");
        }
        assert_eq!(commutative(field, &matrix), 6 * k, "{field:?}");
    });
}

#[test]
fn planted_blocks_are_found_over_every_kind_of_field() {
    finds_planted_blocks(&Rationals, 3, &EXACT_METHODS);
    finds_planted_blocks(&PrimeField::new(2).unwrap(), 2, &EXACT_METHODS);
    for (p, degree) in [(3, 1), (2, 2), (3, 2), (2, 40), (101, 1), ((1 << 61) - 1, 1)] {
        finds_planted_blocks(&galois(p, degree), 1, &EXACT_METHODS);
    }
}

#[test]
fn scalars_may_fail_to_commute() {
    let matrix = from_entries(
        &Quaternions,
        [4, 4],
        &[(0, 0, 0, 1), (1, 1, 0, 1), (0, 2, 1, 1), (1, 2, 2, 1), (2, 3, 3, 1)],
    );
    let hidden = hide(&Quaternions, &matrix, &mut rng(1));
    assert_eq!(proven(&Quaternions, &hidden, Method::BlowUp).rank, 3);
    let refusal = nc_rank::solve(&Quaternions, &hidden, Method::Deterministic, &mut rng(1), &Silent);
    assert_eq!(refusal.unwrap_err(), Error::NoDivisionAlgebra);
}

#[test]
fn a_change_of_basis_over_the_quaternions_keeps_the_nc_rank_over_q() {
    for_all(40, hidden_matrices(&Quaternions, 4), |case| {
        let expected = proven(&Rationals, &case.plain(&Rationals), Method::Deterministic).rank;
        assert_eq!(proven(&Quaternions, &case.hidden(&Quaternions), Method::BlowUp).rank, expected);
    });
}

#[test]
fn an_infinite_field_of_characteristic_two_gets_matrices_for_points() {
    let field = RationalFunctions(PrimeField::new(2).unwrap());
    let matrix = blocks(&field, 1).map(|x| field.mul(x, &field.variable()));
    assert_eq!(proven(&field, &matrix, Method::BlowUp).rank, 7);
    assert_eq!(commutative(&field, &matrix), 6);
}

#[test]
fn the_methods_agree_and_a_change_of_basis_changes_nothing() {
    fn run<F: Elements + nc_rank::Ground>(field: &F) {
        let mut gaps = 0;
        for_all(150, hidden_matrices(field, 6), |case| {
            let matrix = case.plain(field);
            let (nc_rank, rank) = (proven(field, &matrix, Method::BlowUp).rank, commutative(field, &matrix));
            assert!(rank <= nc_rank && nc_rank <= 2 * rank);
            gaps += usize::from(rank < nc_rank);
            let hidden = case.hidden(field);
            EXACT_METHODS.iter().for_each(|&method| assert_eq!(proven(field, &hidden, method).rank, nc_rank));
            assert_eq!(commutative(field, &hidden), rank);
        });
        assert!(gaps > 0);
    }
    run(&Rationals);
    run(&galois(2, 1));
}

#[test]
fn exterior_powers_need_larger_blow_ups() {
    for (k, size, rank) in [(1, 3, 2), (2, 10, 6), (3, 35, 20)] {
        let matrix = exterior(&Rationals, k);
        EXACT_METHODS.iter().for_each(|&method| assert_eq!(proven(&Rationals, &matrix, method).rank, size));
        assert_eq!(commutative(&Rationals, &matrix), rank);
    }
}

#[test]
fn the_vanishing_bases_bring_the_term_rank_down_to_the_nc_rank() {
    let field = galois(2, 1);
    for_all(60, hidden_matrices(&field, 6), |case| {
        let matrix = case.hidden(&field);
        let (rows, columns, answer) =
            (matrix.rows(), matrix.columns(), proven(&field, &matrix, Method::BlowUp));
        let bases = answer.subspace.vanishing_bases(&field, rows, columns);
        assert_eq!((rank(&field, bases.left.clone()), rank(&field, bases.right.clone())), (rows, columns));
        let mut edges = Vec::new();
        for b in matrix.coefficients() {
            let b = product(
                &field,
                &product(&field, &bases.left, &b.to_matrix(&field, rows, columns)),
                &bases.right,
            );
            assert!(b.entries().iter().all(|&x| x < 2));
            edges.extend(
                (0..rows * columns).map(|k| (k / columns, k % columns)).filter(|&place| b[place] == 1),
            );
        }
        assert_eq!(Pattern::new(rows, columns, edges).maximum_matching().size(), answer.rank);
    });
}

#[test]
fn input_made_of_the_fixed_primes_still_gets_the_right_answer() {
    let primes: Vec<Rational> = lift::primes().take(4).map(|field| (field.modulus() as i64).into()).collect();
    let multiple = &(&primes[0] * &primes[1]) * &primes[3];
    let entries = vec![Rational::ONE, Rational::ONE, Rational::ONE, &multiple + &Rational::ONE];
    let b = Matrix::new(2, 2, entries).map(|x| x * &primes[2].inverse().unwrap());
    assert_eq!(
        proven(&Rationals, &LinearMatrix::from_matrices(&Rationals, &[b]), Method::Deterministic).rank,
        2
    );
}

#[test]
fn the_deterministic_method_draws_nothing() {
    let matrix = hide(&Rationals, &blocks(&Rationals, 1), &mut rng(4));
    let mut generator = rng(5);
    nc_rank::solve(&Rationals, &matrix, Method::Deterministic, &mut generator, &Silent).unwrap();
    assert_eq!(generator, rng(5));
}

#[test]
fn empty_and_zero_matrices_have_rank_zero() {
    for shape in [[0, 0], [0, 3], [3, 0], [2, 3], [100, 100]] {
        let matrix = from_entries(&Rationals, shape, &[]);
        EXACT_METHODS.iter().for_each(|&method| assert_eq!(proven(&Rationals, &matrix, method).rank, 0));
        #[cfg(feature = "scaling")]
        assert_eq!(proven(&Rationals, &matrix, Method::Scaling).rank, 0);
    }
}

#[test]
fn the_callback_cancels() {
    struct Stop;
    impl Progress for Stop {
        fn advance(&self, _: &'static str, _: u64, _: u64) -> Result<(), Cancelled> {
            Err(Cancelled)
        }
    }
    for method in EXACT_METHODS {
        let outcome = nc_rank::solve(&galois(5, 1), &blocks(&galois(5, 1), 1), method, &mut rng(1), &Stop);
        assert_eq!(outcome.unwrap_err(), Error::Cancelled(Cancelled));
    }
}
