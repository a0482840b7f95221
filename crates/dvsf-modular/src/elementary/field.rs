//! GF(p²), for a prime that has the roots that real functions need.

use dvsf_field::{Field, PrimeField};
use rand::{Rng, RngCore};

/// A real and an imaginary part.
pub type Complex = [u64; 2];

/// The primes lie between 2^BITS and twice that.
pub(super) const BITS: u32 = 61;

/// No group of values has one of these in its order, so roots of these degrees are unique.
pub(super) const SMALL_PRIMES: [u64; 14] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47];

/// GF(p)\[i\] for p ≡ 3 modulo 4. Each element of GF(p) has a square root in it.
#[derive(Clone, Copy, Debug)]
pub struct Gaussian(pub(super) PrimeField);

impl Gaussian {
    /// A field whose unit circle has the roots of unity of this `order`, which is a multiple of 4.
    pub(super) fn random(order: u64, rng: &mut dyn RngCore) -> Self {
        let mut candidates = std::iter::repeat_with(|| {
            rng.random_range((1 << BITS) / order + 1..(2 << BITS) / order) * order - 1
        });
        let suits = |p: u64| SMALL_PRIMES.iter().all(|prime| p % prime > 1);
        Self(
            candidates
                .find_map(|p| suits(p).then(|| PrimeField::new(p).ok())?)
                .expect("the candidates never end"),
        )
    }

    /// About how many primes [`random`](Self::random) chooses among, at the least.
    pub(super) fn pool(order: u64) -> f64 {
        /// One in 43 numbers of this size is prime, and about a fifth of those suit. Only odd numbers are tried.
        const DENSITY: f64 = 1.0 / 128.0;
        (1u64 << BITS) as f64 / order as f64 * DENSITY
    }

    pub(super) fn modulus(&self) -> u64 {
        self.0.modulus()
    }

    pub(super) fn conjugate(&self, &[a, b]: &Complex) -> Complex {
        [a, self.0.neg(&b)]
    }

    fn norm(&self, [a, b]: &Complex) -> u64 {
        self.0.add(&self.0.mul(a, a), &self.0.mul(b, b))
    }

    /// Whether an element of GF(p) is a square there.
    pub(super) fn is_square(&self, a: u64) -> bool {
        self.0.pow(&a, self.modulus() / 2) <= 1
    }

    /// A square root of an element that is not real, if it has one.
    pub(super) fn sqrt(&self, z: &Complex) -> Option<Complex> {
        let prime = &self.0;
        let root =
            |a: u64| Some(prime.pow(&a, self.modulus() / 4 + 1)).filter(|root| prime.mul(root, root) == a);
        let (size, half) = (root(self.norm(z))?, self.modulus() / 2 + 1);
        let real = [size, prime.neg(&size)]
            .into_iter()
            .find_map(|size| root(prime.mul(&half, &prime.add(&z[0], &size))))?;
        Some([real, prime.mul(&prime.mul(&half, &z[1]), &prime.inv(&real)?)])
    }
}

impl Field for Gaussian {
    type Elem = Complex;

    fn characteristic(&self) -> u64 {
        self.modulus()
    }

    fn integer(&self, n: i64) -> Complex {
        [self.0.integer(n), 0]
    }

    #[inline]
    fn is_zero(&self, a: &Complex) -> bool {
        *a == [0, 0]
    }

    #[inline]
    fn add(&self, a: &Complex, b: &Complex) -> Complex {
        [self.0.add(&a[0], &b[0]), self.0.add(&a[1], &b[1])]
    }

    #[inline]
    fn neg(&self, a: &Complex) -> Complex {
        a.map(|part| self.0.neg(&part))
    }

    #[inline]
    fn mul(&self, [a, b]: &Complex, [c, d]: &Complex) -> Complex {
        let prime = &self.0;
        if b | d == 0 {
            return [prime.mul(a, c), 0];
        }
        [prime.sub(&prime.mul(a, c), &prime.mul(b, d)), prime.add(&prime.mul(a, d), &prime.mul(b, c))]
    }

    fn inv(&self, a: &Complex) -> Option<Complex> {
        let scale = self.0.inv(&self.norm(a))?;
        Some(self.conjugate(a).map(|part| self.0.mul(&part, &scale)))
    }
}
