//! From residues modulo primes back to integers and fractions.
//!
//! ```
//! use dvsf_field::lift::{Remainders, common_denominator, primes};
//! use dvsf_field::Rational;
//!
//! let fractions = [Rational::new(1, 6).unwrap(), Rational::new(-5, 4).unwrap()];
//! let mut remainders = Remainders::new(2);
//! for field in primes().take(2) {
//!     remainders.push(&field, &field.rationals(&fractions).unwrap());
//! }
//! assert_eq!(common_denominator(remainders.values(), remainders.modulus()), Some(12.into()));
//! ```

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

pub use crate::height::Height;
use crate::{Field, PrimeField};

/// The primes between 2^49 and 2^50, downwards. Use them only where a bad one is noticed, or all are counted.
pub fn primes() -> impl Iterator<Item = PrimeField> + Clone {
    (1 << PrimeField::RANDOM_BITS..2 << PrimeField::RANDOM_BITS).rev().filter_map(|n| PrimeField::new(n).ok())
}

/// Integers that are known modulo a growing product of distinct primes.
#[derive(Clone, Debug)]
pub struct Remainders {
    values: Vec<BigInt>,
    modulus: BigInt,
}

impl Remainders {
    /// So many integers, of which nothing is known yet.
    pub fn new(count: usize) -> Self {
        Self { values: vec![BigInt::ZERO; count], modulus: BigInt::one() }
    }

    /// Adds a residue for each integer, by the Chinese remainder theorem. A prime that came before is ignored.
    pub fn push(&mut self, field: &PrimeField, residues: &[u64]) {
        self.refine(field, residues);
    }

    /// As [`push`](Self::push), and says whether any integer changed.
    pub(crate) fn refine(&mut self, field: &PrimeField, residues: &[u64]) -> bool {
        assert_eq!(residues.len(), self.values.len());
        let Some(inverse) = field.inv(&field.big_integer(&self.modulus)) else { return false };
        let mut has_changed = false;
        let p = field.modulus() as i64;
        for (known, residue) in self.values.iter_mut().zip(residues) {
            let digit = field.mul(&field.sub(residue, &field.big_integer(known)), &inverse) as i64;
            if digit != 0 {
                has_changed = true;
                *known += &self.modulus * if digit > p / 2 { digit - p } else { digit };
            }
        }
        self.modulus *= p;
        has_changed
    }

    /// The integers of least magnitude that have those residues.
    pub fn values(&self) -> &[BigInt] {
        &self.values
    }

    /// The product of the primes.
    pub fn modulus(&self) -> &BigInt {
        &self.modulus
    }
}

/// The residue of `x` that is nearest to zero.
pub fn nearest_residue(x: &BigInt, modulus: &BigInt) -> BigInt {
    let residue = x.mod_floor(modulus);
    if &residue * 2 > *modulus { residue - modulus } else { residue }
}

/// A short positive D that gives each D x a short [`nearest_residue`], if there is one.
///
/// Short means a few bits less than half as long as the modulus. This is rational reconstruction. With a power of
/// two for the modulus, it also finds the fractions that some fixed-point numbers approximate.
pub fn common_denominator(values: &[BigInt], modulus: &BigInt) -> Option<BigInt> {
    let short = modulus.bits().saturating_sub(4) / 2;
    let mut denominator = BigInt::one();
    for x in values {
        // Euclid, keeping rest = ±factor · denominator · x.
        let (mut above, mut rest) = (modulus.clone(), nearest_residue(&(x * &denominator), modulus).abs());
        let (mut earlier, mut factor) = (BigInt::ZERO, BigInt::one());
        while rest.bits() > short {
            let (quotient, remainder) = above.div_rem(&rest);
            above = std::mem::replace(&mut rest, remainder);
            earlier += quotient * &factor;
            std::mem::swap(&mut earlier, &mut factor);
        }
        denominator *= factor;
        if denominator.bits() > short {
            return None;
        }
    }
    Some(denominator)
}
