//! The prime field under the constants, which charges its work to a budget.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use super::budget::Meter;
use crate::integer_gcd::gcd;
use crate::rational::Repr;
use crate::{Commutative, Field, Poly, PrimeField, Rational, Rationals};

/// Q, or GF(p) with each element stored as its least residue.
///
/// Once the budget is spent, results are placeholders, which [`Budget::run`](super::Budget::run) drops.
#[derive(Clone, Debug)]
pub(super) struct Scalars {
    pub(super) prime: Option<PrimeField>,
    pub(super) budget: Option<Meter>,
}

/// A cost such that combining two numbers takes about the product of theirs, in units of the budget.
pub(super) fn weight(x: &Rational) -> u64 {
    match x.repr() {
        Repr::Small(..) => 1,
        Repr::Decimal(_, exponent) => 3 + u64::from(exponent.unsigned_abs()) / 12,
        Repr::Big(x) => 3 + x.numer().bits() / 256 + x.denom().bits() / 40,
    }
}

fn residue(x: &Rational) -> u64 {
    x.to_i64().expect("an element of GF(p) is a least residue") as u64
}

fn lift(residue: u64) -> Rational {
    (residue as i64).into()
}

impl Scalars {
    pub(super) fn new(prime: Option<PrimeField>) -> Self {
        Self { prime, budget: None }
    }

    /// Pays for `work`, and says whether it may be done.
    #[inline]
    pub(super) fn spend(&self, work: u64) -> bool {
        self.budget.as_ref().is_none_or(|meter| meter.spend(work))
    }

    /// Reports an exponent that does not fit its type.
    pub(super) fn overflow(&self) {
        assert!(!self.spend(u64::MAX), "an exponent overflows");
    }

    /// The sum of two exponents.
    pub(super) fn raise(&self, a: u32, b: u32) -> u32 {
        a.checked_add(b).unwrap_or_else(|| {
            self.overflow();
            1
        })
    }

    #[inline]
    fn affords(&self, a: &Rational, b: &Rational) -> bool {
        self.budget.is_none() || self.spend(weight(a).saturating_mul(weight(b)))
    }

    /// The image of a fraction, or `None` if the characteristic divides its denominator.
    #[inline]
    pub(super) fn image(&self, x: Rational) -> Option<Rational> {
        match &self.prime {
            None => Some(x),
            Some(field) => field.rational(&x).map(lift),
        }
    }

    /// The nonzero u such that the numbers divided by u are in normal form: coprime integers of which the
    /// last is positive over Q, and ending in 1 otherwise. The last number must not be zero.
    pub(super) fn content<'a>(&self, numbers: impl DoubleEndedIterator<Item = &'a Rational>) -> Rational {
        let mut numbers = numbers.rev();
        let Some(last) = numbers.next() else { return Rational::ONE };
        if self.prime.is_some() {
            return last.clone();
        }
        let (mut top, mut bottom) = last.to_big().into_owned().into_raw();
        for x in numbers.take_while(|x| self.affords(x, x) && self.affords(x, last)) {
            let x = x.to_big();
            if !top.is_one() {
                top = gcd(&top, x.numer());
            }
            if !x.denom().is_one() && self.spend(bottom.bits() / 16) {
                bottom *= x.denom() / gcd(x.denom(), &bottom);
            }
        }
        let top = BigInt::from(top.into_parts().1);
        BigRational::new_raw(if last.is_negative() { -top } else { top }, bottom).into()
    }
}

impl Field for Scalars {
    type Elem = Rational;

    fn characteristic(&self) -> u64 {
        self.prime.map_or(0, |field| field.modulus())
    }

    #[inline]
    fn integer(&self, n: i64) -> Rational {
        self.prime.map_or_else(|| n.into(), |field| lift(field.integer(n)))
    }

    #[inline]
    fn is_zero(&self, a: &Rational) -> bool {
        a.is_zero()
    }

    #[inline]
    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        match &self.prime {
            Some(field) => lift(field.add(&residue(a), &residue(b))),
            None if self.affords(a, b) => a + b,
            None => Rational::ONE,
        }
    }

    #[inline]
    fn neg(&self, a: &Rational) -> Rational {
        self.prime.map_or_else(|| -a, |field| lift(field.neg(&residue(a))))
    }

    #[inline]
    fn mul(&self, a: &Rational, b: &Rational) -> Rational {
        match &self.prime {
            Some(field) => lift(field.mul(&residue(a), &residue(b))),
            None if b.to_i64() == Some(1) && self.spend(weight(a)) => a.clone(),
            None if a.to_i64() == Some(1) && self.spend(weight(b)) => b.clone(),
            None if self.affords(a, b) => a * b,
            None => Rational::ONE,
        }
    }

    fn inv(&self, a: &Rational) -> Option<Rational> {
        self.prime.map_or_else(|| a.inverse(), |field| field.inv(&residue(a)).map(lift))
    }

    fn show(&self, a: &Rational) -> String {
        a.to_string()
    }
}

impl Commutative for Scalars {
    fn gcd(&self, a: &Poly<Rational>, b: &Poly<Rational>) -> Poly<Rational> {
        if self.budget.is_some() {
            let height = [a, b].iter().flat_map(|x| x.coefficients()).map(weight).max().unwrap_or(1);
            let area = a.coefficients().len() as u64 * b.coefficients().len() as u64;
            if !self.spend(area.saturating_mul(height.saturating_mul(height))) {
                return Poly::from_integers(self, &[1]);
            }
        }
        let Some(field) = &self.prime else { return Rationals.gcd(a, b) };
        let [a, b] = [a, b].map(|x| Poly::new(field, x.coefficients().iter().map(residue).collect()));
        Poly::new(self, field.gcd(&a, &b).coefficients().iter().copied().map(lift).collect())
    }
}
