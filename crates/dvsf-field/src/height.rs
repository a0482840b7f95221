//! How large a row of fractions is, for Hadamard's bound.

use std::collections::HashSet;

use num_integer::Integer;

use crate::Rational;
use crate::rational::Repr;

impl Rational {
    /// An upper bound on log2 of L · max(1, Σ |x|), for some common denominator L of the numbers x.
    pub fn height<'a>(numbers: impl IntoIterator<Item = &'a Self>) -> f64 {
        let ten = 10f64.log2();
        // L is 2^twos 5^fives times `odd`, times numbers with `banked` bits in all.
        let (mut twos, mut fives, mut odd, mut banked) = (0, 0, 1u64, 0.0);
        let (mut small_sum, mut large_count, mut largest) = (1.0, 1.0, 0f64);
        let mut long_denominators = HashSet::new();
        for x in numbers {
            let bits = match x.repr() {
                &Repr::Small(numerator, denominator) => {
                    small_sum += (numerator as f64).abs() / f64::from(denominator);
                    if denominator > 1 {
                        let (mut rest, mut own_fives) = (denominator >> denominator.trailing_zeros(), 0);
                        while rest % 5 == 0 {
                            (rest, own_fives) = (rest / 5, own_fives + 1);
                        }
                        (twos, fives) = (twos.max(denominator.trailing_zeros()), fives.max(own_fives));
                        if odd >> 32 > 0 {
                            (banked, odd) = (banked + (odd as f64).log2(), 1);
                        }
                        odd = odd.lcm(&rest.into());
                    }
                    continue;
                }
                &Repr::Decimal(mantissa, exponent) => {
                    let places = exponent.min(0).unsigned_abs();
                    (twos, fives) = (twos.max(places), fives.max(places));
                    f64::from(mantissa.unsigned_abs().ilog2() + 1) + f64::from(exponent) * ten
                }
                Repr::Big(x) => {
                    if long_denominators.insert(x.denom()) {
                        banked += x.denom().bits() as f64;
                    }
                    x.numer().bits() as f64 - x.denom().bits() as f64 + 1.0
                }
            };
            (large_count, largest) = (large_count + 1.0, largest.max(bits));
        }
        let sum = largest.max(small_sum.log2()) + f64::log2(large_count);
        let denominator = f64::from(twos) + f64::from(fives) * 5f64.log2() + (odd as f64).log2() + banked;
        // The factor covers the rounding of these sums.
        (sum + denominator) * (1.0 + 1e-6)
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_integer::Integer;
    use num_rational::BigRational;
    use num_traits::Signed;
    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    use crate::Rational;

    #[test]
    fn the_height_bounds_the_cleared_row() {
        let mut rng = StdRng::seed_from_u64(1);
        for count in (1..30).cycle().take(300) {
            let mut number = |_| match rng.random_range(0..4) {
                0 => Rational::from(rng.random_range(-9..9)),
                1 => Rational::new(rng.random(), rng.random_range(1..1 << 31)).unwrap(),
                2 => Rational::decimal(rng.random(), rng.random_range(-40..40)),
                _ => Rational::new(rng.random(), rng.random_range(1..i64::MAX)).unwrap(),
            };
            let row: Vec<_> = (0..count).map(&mut number).collect();
            let common = row.iter().fold(BigInt::from(1), |common, x| common.lcm(x.to_big().denom()));
            let sum: BigRational = row.iter().map(|x| x.to_big().abs()).sum();
            let cleared = (sum * &common).to_integer().max(common);
            assert!((cleared.bits() - 1) as f64 <= Rational::height(&row), "{row:?}");
        }
    }
}
