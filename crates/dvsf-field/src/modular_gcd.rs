//! Polynomial gcds over Q by way of primes, since Euclid's remainders swell there.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

use crate::{Commutative, Field, Poly, PrimeField, Rational, Rationals};

/// The primes below `start`, downwards.
fn primes_below(start: u64) -> impl Iterator<Item = PrimeField> {
    (2..start).rev().filter_map(|n| PrimeField::new(n).ok())
}

/// Fixed primes are safe here: a bad one is noticed, and costs only time.
fn primes() -> impl Iterator<Item = PrimeField> {
    static FIRST: LazyLock<Vec<PrimeField>> = LazyLock::new(|| primes_below(1 << 62).take(64).collect());
    FIRST.iter().copied().chain(primes_below(1 << 61))
}

/// The image of `a`, if it has one of the same degree.
fn image(field: &PrimeField, a: &Poly<Rational>) -> Option<Poly<u64>> {
    Some(Poly::new(field, field.rationals(a.coefficients())?)).filter(|image| image.degree() == a.degree())
}

/// The leading coefficient of `a` once its denominators are cleared.
fn integer_lead(a: &Poly<Rational>) -> BigInt {
    let scale = a.coefficients().iter().fold(BigInt::one(), |scale, c| scale.lcm(c.to_big().denom()));
    a.coefficients().last().map_or_else(BigInt::one, |lead| (&*lead.to_big() * scale).to_integer())
}

/// The monic gcd, by Brown's algorithm.
pub(crate) fn gcd(a: &Poly<Rational>, b: &Poly<Rational>) -> Poly<Rational> {
    if a.is_zero() || b.is_zero() {
        return a.add(&Rationals, b).monic(&Rationals);
    }
    // `lifted` is the gcd times `lead`, which has integer coefficients, as least residues modulo `modulus`.
    let lead = std::cell::LazyCell::new(|| integer_lead(a).gcd(&integer_lead(b)));
    let (mut lifted, mut modulus) = (Vec::<BigInt>::new(), BigInt::one());
    for field in primes() {
        let Some((x, y)) = image(&field, a).zip(image(&field, b)) else { continue };
        let common = field.gcd(&x, &y);
        let length = common.coefficients().len();
        if length == 1 {
            return Poly::from_integers(&Rationals, &[1]);
        }
        if lifted.is_empty() || length < lifted.len() {
            (lifted, modulus) = (vec![BigInt::ZERO; length], BigInt::one());
        } else if length > lifted.len() {
            continue;
        }
        let inverse = field.inv(&field.big_integer(&modulus)).expect("the primes differ");
        let (p, scale, mut settled) = (field.modulus() as i64, field.big_integer(&lead), true);
        for (known, residue) in lifted.iter_mut().zip(common.coefficients()) {
            let gap = field.sub(&field.mul(residue, &scale), &field.big_integer(known));
            let digit = field.mul(&gap, &inverse) as i64;
            settled &= digit == 0;
            *known += &modulus * if digit > p / 2 { digit - p } else { digit };
        }
        modulus *= p;
        if settled {
            let monic = lifted.iter().map(|c| BigRational::new(c.clone(), lead.clone()).into());
            let candidate = Poly::new(&Rationals, monic.collect());
            if [a, b].iter().all(|multiple| multiple.divide(&Rationals, &candidate).remainder.is_zero()) {
                return candidate;
            }
        }
    }
    unreachable!("only finitely many primes are bad")
}
