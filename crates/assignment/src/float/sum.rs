//! The sum of doubles, rounded once.

use num_rational::BigRational;
use smallvec::SmallVec;

use crate::number::nearest_double;
use crate::weight::Weight;

/// The double nearest to the exact sum of finite terms. It is infinite beyond their range.
pub(crate) fn rounded_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    // Shewchuk's expansion: nonzero doubles, ascending in size, whose bits do not overlap and whose sum is exact.
    let mut parts = SmallVec::<[f64; 16]>::new();
    for mut carry in terms.clone() {
        let (mut kept, slots) = (0, parts.as_mut_slice());
        for index in 0..slots.len() {
            (carry, slots[kept]) = two_sum(carry, slots[index]);
            kept += usize::from(slots[kept] != 0.0);
        }
        parts.truncate(kept);
        if !carry.is_finite() || parts.last().is_some_and(|part| !part.is_finite()) {
            return nearest_double(&terms.map(|term| term.to_exact()).sum::<BigRational>());
        }
        if carry != 0.0 {
            parts.push(carry);
        }
    }
    let (mut sum, mut error) = (0.0, 0.0);
    while error == 0.0
        && let Some(part) = parts.pop()
    {
        (sum, error) = two_sum(sum, part);
    }
    // If the sum lies halfway between two doubles so far, the remaining parts decide.
    let other = sum + 2.0 * error;
    if other - sum == 2.0 * error && parts.last().is_some_and(|&rest| (rest > 0.0) == (error > 0.0)) {
        sum = other;
    }
    sum
}

/// Knuth's error-free sum: the rounded sum and its error.
#[inline]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}
