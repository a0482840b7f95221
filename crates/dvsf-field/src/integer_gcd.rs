//! The gcd of big integers, which is most of the cost of exact fractions.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

/// Lehmer's algorithm. num-bigint's own gcd shortens the numbers by about one bit with each pass over them,
/// and this by about thirty.
pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (long, short) = if a.bits() < b.bits() { (b, a) } else { (a, b) };
    if short.bits() == 0 {
        return long.abs();
    }
    let (mut a, mut b) = (short.abs(), (long % short).abs());
    while b.bits() > 64 {
        // Euclid on the leading bits, as long as both ends of their range give the same quotient.
        let leading = |x: &BigInt| (x >> (a.bits() - 62)).to_i64().expect("it has 62 bits");
        let (mut x, mut y, mut upper, mut lower) = (leading(&a), leading(&b), [1i64, 0], [0i64, 1]);
        while y + lower[0] > 0 && y + lower[1] > 0 {
            let quotient = (x + upper[0]) / (y + lower[0]);
            if quotient != (x + upper[1]) / (y + lower[1]) {
                break;
            }
            (upper, lower) = (lower, [0, 1].map(|k| upper[k] - quotient * lower[k]));
            (x, y) = (y, x - quotient * y);
        }
        (a, b) = if upper[1] == 0 {
            let rest = a % &b;
            (b, rest)
        } else {
            (&a * upper[0] + &b * upper[1], a * lower[0] + b * lower[1])
        };
    }
    match b.to_u64().expect("it has 64 bits") {
        0 => a,
        word => (a % word).to_u64().expect("it is below a word").gcd(&word).into(),
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_integer::Integer;
    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    #[test]
    fn it_agrees_with_the_binary_gcd() {
        let mut rng = StdRng::seed_from_u64(1);
        let mut number = || {
            let length = rng.random_range(0..40);
            let byte = |_| [0, 255, rng.random(), rng.random()][rng.random_range(0..4)];
            BigInt::from_signed_bytes_le(&(0..length).map(byte).collect::<Vec<u8>>())
        };
        for _ in 0..3000 {
            let (a, b, common) = (number(), number(), number());
            for (a, b) in [(&a * &common, &b * &common), (&a + 1, a.clone()), (a, b)] {
                assert_eq!(super::gcd(&a, &b), a.gcd(&b));
            }
        }
    }
}
