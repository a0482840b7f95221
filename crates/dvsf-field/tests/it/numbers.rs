//! GF(p) and Q against num-bigint, at the edges of their word-sized forms.

use std::hash::{BuildHasher, RandomState};

use dvsf_field::{Field, PrimeField, Rational};
use dvsf_testing::for_all;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use proptest::collection::vec;
use proptest::prelude::*;
use rand::SeedableRng;
use rand::rngs::StdRng;

const PRIMES: [u64; 7] = [2, 3, 5, 7, (1 << 32) - 5, (1 << 50) - 27, (1 << 63) - 25];
const EDGES: [i64; 11] =
    [0, 1, -1, 6, -250, (1 << 32) - 1, 1 << 32, -(1 << 50) + 27, i64::MAX, -i64::MAX, i64::MIN];

fn residue(n: BigInt, p: u64) -> u64 {
    n.mod_floor(&p.into()).try_into().unwrap()
}

#[test]
fn only_primes_make_fields() {
    for n in 0..3000 {
        assert_eq!(PrimeField::new(n).is_ok(), n > 1 && (2..n).all(|d| n % d != 0), "{n}");
    }
    // Strong pseudoprimes to the first 4, 8 and 11 prime bases, a square, and a prime that is too large.
    for n in [3215031751, 341550071728321, 3825123056546413051, ((1 << 31) - 1u64).pow(2), u64::MAX - 58] {
        assert!(PrimeField::new(n).is_err(), "{n}");
    }
    let rng = &mut StdRng::seed_from_u64(0);
    assert!((0..20).all(|_| PrimeField::random(rng).modulus().ilog2() == PrimeField::RANDOM_BITS));
}

#[test]
fn residues_agree_with_big_integers() {
    for p in PRIMES {
        let field = PrimeField::new(p).unwrap();
        assert_eq!(EDGES.map(|n| field.integer(n)), EDGES.map(|n| residue(n.into(), p)));
        for_all(30, vec(0..p, 0..10), |mut values| {
            values.extend([0, 1, p / 2, p - 1]);
            for a in &values {
                let big = BigInt::from(*a);
                assert_eq!(field.inv(a).map(|b| residue(&big * b, p)), (*a != 0).then_some(1));
                assert_eq!(field.big_integer(&-big.pow(5)), residue(-big.pow(5), p));
                for b in &values {
                    let expected = [&big + b, &big - b, &big * b].map(|n| residue(n, p));
                    assert_eq!([field.add(a, b), field.sub(a, b), field.mul(a, b)], expected);
                }
            }
        });
    }
}

/// Numbers in each stored form, beside their values.
fn fractions() -> Vec<(Rational, BigRational)> {
    let mut all = Vec::new();
    for n in EDGES {
        for d in [1, -6, (1 << 32) - 1, 1 << 32, i64::MIN] {
            all.push((Rational::new(n, d).unwrap(), BigRational::new(n.into(), d.into())));
        }
        for exponent in [-30, -10, -2, 1, 19] {
            let scale = BigRational::from_integer(10.into()).pow(exponent);
            all.push((Rational::decimal(n, exponent), scale * BigInt::from(n)));
        }
    }
    all
}

fn check_pair((x, big_x): &(Rational, BigRational), (y, big_y): &(Rational, BigRational)) {
    let found = [x + y, x - y, x * y].map(|z| z.to_big().into_owned().into_raw());
    assert_eq!(found, [big_x + big_y, big_x - big_y, big_x * big_y].map(BigRational::into_raw));
    assert_eq!((x.cmp(y), (x - y).is_zero()), (big_x.cmp(big_y), big_x == big_y));
}

#[test]
fn fractions_agree_with_big_fractions() {
    let (all, hasher) = (fractions(), RandomState::new());
    assert!(Rational::new(1, 0).is_none());
    for first @ (x, big_x) in &all {
        let same = Rational::from(big_x.clone());
        assert_eq!((x.to_string(), hasher.hash_one(x)), (big_x.to_string(), hasher.hash_one(&same)));
        assert_eq!((x.to_i64(), x.is_negative()), (same.to_i64(), *big_x < BigRational::default()));
        assert_eq!(x.inverse().map(|y| x * &y), (!x.is_zero()).then_some(Rational::ONE));
        all.iter().for_each(|second| check_pair(first, second));
    }
}

#[test]
fn fractions_of_every_length_agree_with_big_fractions() {
    let integers = || (any::<i64>(), 0..64u32).prop_map(|(n, shift)| n >> shift);
    let fractions = || {
        (integers(), integers()).prop_filter_map("a denominator of zero", |(n, d)| {
            Some((Rational::new(n, d)?, BigRational::new(n.into(), d.into())))
        })
    };
    for_all(2000, (fractions(), fractions()), |(x, y)| check_pair(&x, &y));
}

#[test]
fn fractions_map_to_residues_unless_p_divides_the_denominator() {
    let all = fractions();
    for p in PRIMES {
        let field = PrimeField::new(p).unwrap();
        for (x, big) in &all {
            let defined = residue(big.denom().clone(), p) != 0;
            let numerator = field.rational(x).map(|r| residue(big.denom() * r, p));
            assert_eq!(numerator, defined.then(|| residue(big.numer().clone(), p)), "{x} mod {p}");
        }
        for batch in all.chunks(3) {
            let each: Option<Vec<u64>> = batch.iter().map(|(x, _)| field.rational(x)).collect();
            assert_eq!(field.rationals(batch.iter().map(|(x, _)| x)), each);
        }
    }
}
