//! How large a row of fractions is, for Hadamard's bound.

use std::collections::HashSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;

use crate::Rational;
use crate::rational::Repr;

/// The least common denominator D of some fractions, and how large they are once multiplied by it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Height {
    /// D.
    pub denominator: BigInt,
    /// A number b such that D and the sum of the |D x| are both below 2^b.
    pub bits: u64,
}

impl Height {
    /// Measures `values`.
    pub fn of<'a>(values: impl IntoIterator<Item = &'a Rational>) -> Self {
        let mut denominator = BigInt::one();
        let magnitude = magnitude(values, |x| {
            let x = x.to_big();
            let rest = &denominator % x.denom();
            if rest != BigInt::ZERO {
                denominator *= x.denom() / rest.gcd(x.denom());
            }
        });
        Self { bits: denominator.bits() + magnitude.ceil() as u64, denominator }
    }
}

impl Rational {
    /// An upper bound on log2 of L · max(1, Σ |x|), for some common denominator L of the numbers x.
    ///
    /// Unlike [`Height::of`] it forms no big integer, so it is fast on millions of decimals.
    pub fn height<'a>(numbers: impl IntoIterator<Item = &'a Self>) -> f64 {
        let mut denominator = CommonDenominator::default();
        magnitude(numbers, |x| denominator.include(x)) + denominator.bits()
    }
}

/// The factor that covers the rounding in a sum of logarithms.
const ROUNDING: f64 = 1.0 + 1e-6;

/// An upper bound on log2 (1 + Σ |x|). It calls `fraction` for each number that is not a short integer.
fn magnitude<'a>(
    numbers: impl IntoIterator<Item = &'a Rational>,
    mut fraction: impl FnMut(&'a Rational),
) -> f64 {
    // Short numbers are summed. The others, which may overflow a double, are bounded by the largest of them.
    let (mut short_sum, mut long_count, mut longest) = (1.0, 1.0, 0f64);
    for x in numbers {
        if x.to_i64().is_none() {
            fraction(x);
        }
        let bits = match x.repr() {
            &Repr::Small(numerator, denominator) => {
                short_sum += (numerator as f64).abs() / f64::from(denominator);
                continue;
            }
            &Repr::Decimal(mantissa, exponent) => {
                f64::from(mantissa.unsigned_abs().ilog2() + 1)
                    + f64::from(exponent) * std::f64::consts::LOG2_10
            }
            Repr::Big(x) => x.numer().bits() as f64 - x.denom().bits() as f64 + 1.0,
        };
        long_count += 1.0;
        longest = longest.max(bits);
    }
    (longest.max(short_sum.log2()) + f64::log2(long_count)) * ROUNDING
}

/// A common denominator 2^`twos` 5^`fives` · `odd`, times other factors that have `other_bits` in all.
struct CommonDenominator<'a> {
    twos: u32,
    fives: u32,
    odd: u64,
    other_bits: f64,
    long_denominators: HashSet<&'a BigInt>,
}

impl Default for CommonDenominator<'_> {
    fn default() -> Self {
        Self { twos: 0, fives: 0, odd: 1, other_bits: 0.0, long_denominators: HashSet::new() }
    }
}

impl<'a> CommonDenominator<'a> {
    fn include(&mut self, x: &'a Rational) {
        match x.repr() {
            &Repr::Small(_, denominator) => {
                let (mut rest, mut fives) = (denominator >> denominator.trailing_zeros(), 0);
                while rest % 5 == 0 {
                    (rest, fives) = (rest / 5, fives + 1);
                }
                self.twos = self.twos.max(denominator.trailing_zeros());
                self.fives = self.fives.max(fives);
                if self.odd > u32::MAX.into() {
                    self.other_bits += (self.odd as f64).log2();
                    self.odd = 1;
                }
                self.odd = self.odd.lcm(&rest.into());
            }
            &Repr::Decimal(_, exponent) => {
                let places = exponent.min(0).unsigned_abs();
                self.twos = self.twos.max(places);
                self.fives = self.fives.max(places);
            }
            Repr::Big(x) => {
                if self.long_denominators.insert(x.denom()) {
                    self.other_bits += x.denom().bits() as f64;
                }
            }
        }
    }

    fn bits(&self) -> f64 {
        let decimal = f64::from(self.twos) + f64::from(self.fives) * 5f64.log2();
        (decimal + (self.odd as f64).log2() + self.other_bits) * ROUNDING
    }
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;
    use num_traits::Signed;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn number() -> impl Strategy<Value = Rational> {
        let quotient = |(above, below)| Rational::new(above, below).unwrap();
        prop_oneof![
            (-9..9i64).prop_map(Rational::from),
            (any::<i64>(), 1..1i64 << 31).prop_map(quotient),
            (any::<i64>(), -40..40).prop_map(|(mantissa, exponent)| Rational::decimal(mantissa, exponent)),
            (any::<i64>(), 1..i64::MAX).prop_map(quotient),
        ]
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn both_heights_bound_the_cleared_row(row in prop::collection::vec(number(), 0..30)) {
            let common = row.iter().fold(BigInt::from(1), |common, x| common.lcm(x.to_big().denom()));
            let sum: BigRational = row.iter().map(|x| x.to_big().abs()).sum();
            let cleared = (sum * &common).to_integer().max(common.clone());
            prop_assert!((cleared.bits() - 1) as f64 <= Rational::height(&row));
            let height = Height::of(&row);
            prop_assert!(cleared.bits() <= height.bits);
            prop_assert_eq!(height.denominator, common);
        }
    }
}
