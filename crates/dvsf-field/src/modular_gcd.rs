//! Polynomial gcds over Q by way of primes, since Euclid's remainders swell there.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

use crate::lift::{self, Height, Remainders};
use crate::{Commutative, Field, Poly, PrimeField, Rational, Rationals};

/// Fixed primes are safe here: a bad one is noticed, and costs only time.
fn primes() -> impl Iterator<Item = PrimeField> {
    /// Finding a prime takes longer than most gcds, so this many are kept.
    const KEPT: usize = 64;
    static FIRST: LazyLock<Vec<PrimeField>> = LazyLock::new(|| lift::primes().take(KEPT).collect());
    FIRST.iter().copied().chain(lift::primes().skip(KEPT))
}

/// The image of `a`, if it has one of the same degree.
fn image(field: &PrimeField, a: &Poly<Rational>) -> Option<Poly<u64>> {
    Some(Poly::new(field, field.rationals(a.coefficients())?)).filter(|image| image.degree() == a.degree())
}

/// The leading coefficient of `a` once its denominators are cleared.
fn integer_lead(a: &Poly<Rational>) -> BigInt {
    let scale = Height::of(a.coefficients()).denominator;
    a.coefficients().last().map_or_else(BigInt::one, |lead| (&*lead.to_big() * scale).to_integer())
}

/// The monic gcd, by Brown's algorithm.
pub(crate) fn gcd(a: &Poly<Rational>, b: &Poly<Rational>) -> Poly<Rational> {
    if a.is_zero() || b.is_zero() {
        return a.add(&Rationals, b).monic(&Rationals);
    }
    // `lifted` is the gcd times `lead`, which has integer coefficients.
    let lead = std::cell::LazyCell::new(|| integer_lead(a).gcd(&integer_lead(b)));
    let mut lifted = Remainders::new(0);
    for field in primes() {
        let Some((x, y)) = image(&field, a).zip(image(&field, b)) else { continue };
        let common = field.gcd(&x, &y);
        let length = common.coefficients().len();
        if length == 1 {
            return Poly::from_integers(&Rationals, &[1]);
        }
        // A bad prime gives a gcd of too high a degree.
        let known = lifted.values().len();
        if known == 0 || length < known {
            lifted = Remainders::new(length);
        } else if length > known {
            continue;
        }
        let scale = field.big_integer(&lead);
        let residues: Vec<u64> = common.coefficients().iter().map(|c| field.mul(c, &scale)).collect();
        if !lifted.refine(&field, &residues) {
            let monic = lifted.values().iter().map(|c| BigRational::new(c.clone(), lead.clone()).into());
            let candidate = Poly::new(&Rationals, monic.collect());
            if [a, b].iter().all(|multiple| multiple.divide(&Rationals, &candidate).remainder.is_zero()) {
                return candidate;
            }
        }
    }
    unreachable!("only finitely many primes are bad")
}
