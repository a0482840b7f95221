//! GF(p), for any prime below 2^63.

use num_bigint::{BigInt, Sign};
use rand::{Rng, RngCore};

use crate::kernel::{Axpy, Dot, MulAdd, Scale};
use crate::rational::Repr;
use crate::{Commutative, Field, Kernel, MatMut, MatRef, Rational, Sample};

/// Vectors up to this length are not worth a call to a kernel.
const SHORT: usize = 4;

/// The modulus asked for is not a prime below 2^63.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} is not a prime below 2^63")]
pub struct NotPrime(u64);

/// GF(p). An element is its least residue, a `u64` in `0..p`.
///
/// ```
/// use dvsf_field::{Field, PrimeField};
///
/// let field = PrimeField::new(7)?;
/// assert_eq!(field.integer(-1), 6);
/// assert_eq!(field.mul(&3, &5), 1);
/// assert_eq!(field.inv(&3), Some(5));
/// assert!(PrimeField::new(9).is_err());
/// # Ok::<(), dvsf_field::NotPrime>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField {
    modulus: u64,
    /// The left shift that normalises the modulus, so that its top bit is set.
    shift: u32,
    /// floor((2^128 - 1) / (modulus << shift)) - 2^64, for Möller–Granlund division.
    reciprocal: u64,
}

impl PrimeField {
    /// Every prime from [`random`](Self::random) lies between 2^RANDOM_BITS and twice that.
    pub const RANDOM_BITS: u32 = 49;

    /// A lower bound on the number of primes that [`random`](Self::random) chooses among.
    ///
    /// Rosser and Schoenfeld: π(2x) - π(x) > 3x / (5 ln x) for x ≥ 21.
    pub const RANDOM_POOL: f64 = 9.9e12;

    /// The field with `modulus` elements.
    pub fn new(modulus: u64) -> Result<Self, NotPrime> {
        (2..1 << 63)
            .contains(&modulus)
            .then(|| Self::unchecked(modulus))
            .filter(Self::has_prime_modulus)
            .ok_or(NotPrime(modulus))
    }

    /// GF(p) for a prime drawn uniformly from those between 2^49 and 2^50, where the kernels are fastest.
    pub fn random(rng: &mut dyn RngCore) -> Self {
        loop {
            if let Ok(field) = Self::new(rng.random_range(1 << Self::RANDOM_BITS..2 << Self::RANDOM_BITS) | 1)
            {
                return field;
            }
        }
    }

    fn unchecked(modulus: u64) -> Self {
        let shift = modulus.leading_zeros();
        Self { modulus, shift, reciprocal: (u128::MAX / u128::from(modulus << shift)) as u64 }
    }

    /// Miller–Rabin. The first twelve primes as bases decide every 64-bit number.
    fn has_prime_modulus(&self) -> bool {
        const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
        let n = self.modulus;
        if let Some(&factor) = BASES.iter().find(|&&base| n.is_multiple_of(base)) {
            return n == factor;
        }
        let twos = (n - 1).trailing_zeros();
        BASES.iter().all(|base| {
            let first = self.pow(base, (n - 1) >> twos);
            let squares = std::iter::successors(Some(first), |x| Some(self.mul(x, x)));
            first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
        })
    }

    /// The prime p.
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// The residue of `x`, which must be below p 2^64.
    #[inline]
    pub(crate) fn reduce_wide(&self, x: u128) -> u64 {
        let divisor = self.modulus << self.shift;
        let x = x << (self.shift & 63);
        let estimate = (u128::from(self.reciprocal) * (x >> 64)).wrapping_add(x);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let mut rest = (x as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        if rest > estimate as u64 {
            rest = rest.wrapping_add(divisor);
        }
        rest.min(rest.wrapping_sub(divisor)) >> self.shift
    }

    /// The residue of a big integer.
    pub fn big_integer(&self, n: &BigInt) -> u64 {
        let digits = n.magnitude().iter_u64_digits().rev();
        let residue = digits.fold(0, |high, low| self.reduce_wide(u128::from(high) << 64 | u128::from(low)));
        if n.sign() == Sign::Minus { self.neg(&residue) } else { residue }
    }

    /// The residue of a fraction, or `None` if p divides its denominator.
    #[inline]
    pub fn rational(&self, x: &Rational) -> Option<u64> {
        match x.repr() {
            &Repr::Small(n, 1) => Some(self.integer(n)),
            _ => {
                let (numerator, denominator) = self.fraction(x);
                Some(self.mul(&numerator, &self.inv(&denominator)?))
            }
        }
    }

    /// The residues of many fractions for the price of one inversion, or `None` if p divides a denominator.
    pub fn rationals<'a>(&self, values: impl IntoIterator<Item = &'a Rational>) -> Option<Vec<u64>> {
        let values = values.into_iter();
        let mut residues = Vec::with_capacity(values.size_hint().0);
        let mut divisions = Vec::new();
        let mut product = 1;
        for x in values {
            let (numerator, denominator) =
                if let &Repr::Small(n, 1) = x.repr() { (self.integer(n), 1) } else { self.fraction(x) };
            if denominator == 1 {
                residues.push(numerator);
            } else {
                divisions.push((residues.len(), denominator));
                residues.push(self.mul(&numerator, &product));
                product = self.mul(&product, &denominator);
            }
        }
        let mut inverse = self.inv(&product)?;
        for (place, denominator) in divisions.into_iter().rev() {
            residues[place] = self.mul(&residues[place], &inverse);
            inverse = self.mul(&inverse, &denominator);
        }
        Some(residues)
    }

    /// The residues of a numerator and a denominator that have no factor p in common.
    #[inline]
    fn fraction(&self, x: &Rational) -> (u64, u64) {
        match *x.repr() {
            Repr::Small(n, d) => (self.integer(n), self.integer(d.into())),
            Repr::Decimal(mantissa, exponent) if self.modulus > 5 => {
                let power = self.pow(&self.integer(10), exponent.unsigned_abs().into());
                let mantissa = self.integer(mantissa);
                if exponent < 0 { (mantissa, power) } else { (self.mul(&mantissa, &power), 1) }
            }
            _ => {
                let x = x.to_big();
                (self.big_integer(x.numer()), self.big_integer(x.denom()))
            }
        }
    }
}

impl Field for PrimeField {
    type Elem = u64;

    fn characteristic(&self) -> u64 {
        self.modulus
    }

    #[inline]
    fn integer(&self, n: i64) -> u64 {
        if n.unsigned_abs() < self.modulus {
            (n + (n >> 63 & self.modulus as i64)) as u64
        } else {
            n.rem_euclid(self.modulus as i64) as u64
        }
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        let sum = a + b;
        sum.min(sum.wrapping_sub(self.modulus))
    }

    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        self.sub(&0, a)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        let difference = a.wrapping_sub(*b);
        difference.min(difference.wrapping_add(self.modulus))
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.reduce_wide(u128::from(*a) * u128::from(*b))
    }

    fn inv(&self, a: &u64) -> Option<u64> {
        // Euclid, keeping r = x a (mod p). The cofactors stay within ±p until the last, unused one.
        let (mut r, mut next_r, mut x, mut next_x) = (self.modulus, *a, 0i64, 1i64);
        while next_r != 0 {
            let quotient = r / next_r;
            (r, next_r) = (next_r, r - quotient * next_r);
            (x, next_x) = (next_x, x.wrapping_sub((quotient as i64).wrapping_mul(next_x)));
        }
        (r == 1).then(|| self.integer(x))
    }

    #[inline]
    fn dot(&self, x: &[u64], y: &[u64]) -> u64 {
        assert_eq!(x.len(), y.len());
        if x.len() > SHORT {
            return self.long_dot(x, y);
        }
        x.iter().zip(y).fold(0, |sum, (x, y)| self.add(&sum, &self.mul(x, y)))
    }

    #[inline]
    fn axpy(&self, y: &mut [u64], a: &u64, x: &[u64]) {
        assert_eq!(x.len(), y.len());
        if x.len() > SHORT {
            return self.long_axpy(y, *a, x);
        }
        y.iter_mut().zip(x).for_each(|(y, x)| *y = self.add(y, &self.mul(a, x)));
    }

    #[inline]
    fn scale(&self, a: &u64, x: &mut [u64]) {
        if x.len() > SHORT {
            return self.long_scale(*a, x);
        }
        x.iter_mut().for_each(|x| *x = self.mul(a, x));
    }

    fn mul_add(&self, c: MatMut<'_, u64>, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
        assert_eq!((a.rows(), a.columns(), b.columns()), (c.rows(), b.rows(), c.columns()));
        Kernel::current().run(self, MulAdd { c, a, b });
    }
}

/// These are not inlined, so that the kernels are compiled once, in this crate.
impl PrimeField {
    fn long_dot(&self, x: &[u64], y: &[u64]) -> u64 {
        Kernel::current().run(self, Dot { x, y })
    }

    fn long_axpy(&self, y: &mut [u64], a: u64, x: &[u64]) {
        Kernel::current().run(self, Axpy { y, a, x });
    }

    fn long_scale(&self, a: u64, x: &mut [u64]) {
        Kernel::current().run(self, Scale { a, x });
    }
}

impl Commutative for PrimeField {}

impl Sample for PrimeField {
    fn sample(&self, rng: &mut dyn RngCore) -> u64 {
        rng.random_range(0..self.modulus)
    }

    fn sample_size(&self) -> f64 {
        self.modulus as f64
    }
}
