//! One lane, with the processor's 64-bit multiplier.

use super::lanes::{DEPTH, Lanes};
use crate::{Field, PrimeField};

/// Below this prime a full sum, 2 DEPTH p² + 4p, stays under p 2^64 and takes one step to reduce.
pub(super) const NARROW_LIMIT: u64 = u64::MAX / (4 * DEPTH as u64);

/// With `WIDE`, for primes up to 2^63, sums have a third word.
#[derive(Clone, Copy)]
pub(super) struct Portable<const WIDE: bool>(pub(super) PrimeField);

#[derive(Clone, Copy)]
pub(super) struct Sum {
    low: u128,
    carries: u64,
}

/// A residue w, with floor(w 2^64 / p) for Shoup's multiplication.
#[derive(Clone, Copy)]
pub(super) struct Scalar {
    value: u64,
    quotient: u64,
}

impl<const WIDE: bool> Portable<WIDE> {
    #[inline(always)]
    fn accumulate(sum: Sum, term: u128) -> Sum {
        let (low, carry) = sum.low.overflowing_add(term);
        Sum { low, carries: if WIDE { sum.carries.wrapping_add(carry.into()) } else { 0 } }
    }
}

impl<const WIDE: bool> Lanes for Portable<WIDE> {
    const WIDTH: usize = 1;
    const ROWS: usize = if WIDE { 2 } else { 4 };
    const VECTORS: usize = 1;

    type Words = u64;
    type Sum = Sum;
    type Scalar = Scalar;

    #[inline(always)]
    fn load(self, source: &[u64]) -> u64 {
        source.first().copied().unwrap_or(0)
    }

    #[inline(always)]
    fn store(self, target: &mut [u64], word: u64) {
        if let Some(first) = target.first_mut() {
            *first = word;
        }
    }

    #[inline(always)]
    fn splat(self, word: u64) -> u64 {
        word
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        self.0.add(&a, &b)
    }

    #[inline(always)]
    fn prepare(self, value: u64) -> Scalar {
        Scalar { value, quotient: ((u128::from(value) << 64) / u128::from(self.0.modulus())) as u64 }
    }

    #[inline(always)]
    fn scale(self, scalar: Scalar, x: u64) -> u64 {
        let quotient = ((u128::from(scalar.quotient) * u128::from(x)) >> 64) as u64;
        // The quotient is at most one short, so this is below 2p.
        let rest = scalar.value.wrapping_mul(x).wrapping_sub(quotient.wrapping_mul(self.0.modulus()));
        rest.min(rest.wrapping_sub(self.0.modulus()))
    }

    #[inline(always)]
    fn to_factor(self, residue: u64) -> u64 {
        residue
    }

    #[inline(always)]
    fn add_factors(self, a: u64, b: u64) -> u64 {
        a + b
    }

    #[inline(always)]
    fn start(self, _: usize) -> Sum {
        Sum { low: 0, carries: 0 }
    }

    #[inline(always)]
    fn mul_add(self, sum: Sum, a: u64, b: u64) -> Sum {
        Self::accumulate(sum, u128::from(a) * u128::from(b))
    }

    #[inline(always)]
    fn include(self, sum: Sum, residue: u64) -> Sum {
        Self::accumulate(sum, residue.into())
    }

    #[inline(always)]
    fn reduce(self, sum: Sum) -> u64 {
        if !WIDE {
            return self.0.reduce_wide(sum.low);
        }
        let high = self.0.reduce_wide(u128::from(sum.carries) << 64 | sum.low >> 64);
        self.0.reduce_wide(u128::from(high) << 64 | u128::from(sum.low as u64))
    }
}
