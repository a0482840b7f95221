//! The primes that images of a matrix over Q are taken modulo.

use std::ops::RangeInclusive;

use dvsf_field::PrimeField;
use rand::{Rng, RngCore};

/// The primes between 2^b and 2^(b + 1), of which one is drawn uniformly. By default b is 49.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Primes {
    bits: u32,
    /// A lower bound on how many there are.
    count: f64,
}

impl Default for Primes {
    fn default() -> Self {
        Self { bits: PrimeField::RANDOM_BITS, count: PrimeField::RANDOM_POOL }
    }
}

impl Primes {
    /// The values of b for which the primes are few enough to be counted.
    const TINY: RangeInclusive<u32> = 2..=20;

    /// The primes for a b from 2 to 20. With them wrong draws are frequent, so the error bound can be tested.
    pub fn tiny(bits: u32) -> Option<Self> {
        let count = || (1 << bits..2 << bits).filter(|&n| PrimeField::new(n).is_ok()).count() as f64;
        Self::TINY.contains(&bits).then(|| Self { bits, count: count() })
    }

    pub(crate) fn draw(self, rng: &mut dyn RngCore) -> PrimeField {
        if self == Self::default() {
            return PrimeField::random(rng);
        }
        let candidates = std::iter::repeat_with(|| rng.random_range(1 << self.bits..2 << self.bits));
        candidates.flat_map(PrimeField::new).next().expect("the candidates never end")
    }

    /// A lower bound on each of them, and so on the number of points in its field.
    pub(crate) fn least(self) -> f64 {
        f64::from(self.bits).exp2()
    }

    /// An upper bound on how many of them divide a nonzero integer of so many bits.
    pub(crate) fn dividing(self, bits: f64) -> f64 {
        bits / f64::from(self.bits)
    }

    /// An upper bound on the chance that a draw divides a nonzero integer of so many bits.
    pub(crate) fn chance_of_dividing(self, bits: f64) -> f64 {
        self.dividing(bits) / self.count
    }
}
