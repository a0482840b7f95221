//! GF(2^k), where the bits of an element are its coordinates.

use crate::kernel::carryless::{self, Job, Multiplier};
use crate::{MatMut, MatRef, Poly};

#[derive(Clone, Copy, Debug)]
pub(super) struct Binary {
    degree: u32,
    modulus: u64,
    /// The quotient of a^(2k) by the modulus, for Barrett's reduction.
    reciprocal: u64,
}

impl Binary {
    pub(super) fn new(modulus: &Poly<u64>) -> Self {
        let modulus = modulus.coefficients().iter().rev().fold(0, |high, bit| high << 1 | bit);
        let degree = u64::ilog2(modulus);
        let (mut rest, mut reciprocal) = (1u128 << (2 * degree), 0);
        while rest >> degree != 0 {
            let shift = rest.ilog2() - degree;
            rest ^= u128::from(modulus) << shift;
            reciprocal |= 1 << shift;
        }
        Self { degree, modulus, reciprocal }
    }

    /// The remainder of a polynomial of degree below 2k.
    #[inline(always)]
    fn reduce(&self, multiplier: impl Multiplier, x: u128) -> u64 {
        let high = |x: u128| (x >> (self.degree & 63)) as u64;
        let quotient = high(multiplier.product(high(x), self.reciprocal));
        (x ^ multiplier.product(quotient, self.modulus)) as u64
    }

    #[inline]
    pub(super) fn add(&self, a: &u64, b: &u64) -> u64 {
        a ^ b
    }

    #[inline]
    pub(super) fn sub(&self, a: &u64, b: &u64) -> u64 {
        a ^ b
    }

    #[inline]
    pub(super) fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.dot(&[*a], &[*b])
    }

    /// The inverse of a nonzero element, by Euclid's algorithm. It keeps r = x a (mod f).
    pub(super) fn inverse(&self, a: u64) -> u64 {
        let (mut r, mut x, mut other_r, mut other_x) = (a, 1u64, self.modulus, 0u64);
        while r != 1 {
            if r < other_r {
                (r, x, other_r, other_x) = (other_r, other_x, r, x);
            }
            let shift = other_r.leading_zeros() - r.leading_zeros();
            (r, x) = (r ^ other_r << shift, x ^ other_x << shift);
        }
        x
    }

    #[inline]
    pub(super) fn dot(&self, x: &[u64], y: &[u64]) -> u64 {
        carryless::run(Dot { field: self, x, y })
    }

    pub(super) fn axpy(&self, y: &mut [u64], a: &u64, x: &[u64]) {
        let n = x.len();
        self.mul_add(MatMut::new(y, 1, n, n), MatRef::new(&[*a], 1, 1, 1), MatRef::new(x, 1, n, n));
    }

    pub(super) fn mul_add(&self, c: MatMut<'_, u64>, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
        carryless::run(MulAdd { field: self, c, a, b });
    }
}

struct Dot<'a> {
    field: &'a Binary,
    x: &'a [u64],
    y: &'a [u64],
}

impl Job for Dot<'_> {
    type Output = u64;

    #[inline(always)]
    fn run(self, multiplier: impl Multiplier) -> u64 {
        let mut sum = 0;
        for (&x, &y) in self.x.iter().zip(self.y) {
            sum ^= multiplier.product(x, y);
        }
        self.field.reduce(multiplier, sum)
    }
}

struct MulAdd<'a, 'c> {
    field: &'a Binary,
    c: MatMut<'c, u64>,
    a: MatRef<'a, u64>,
    b: MatRef<'a, u64>,
}

impl Job for MulAdd<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run(mut self, multiplier: impl Multiplier) {
        /// A strip of B this wide stays in the cache while the rows of A pass.
        const STRIP: usize = 64;
        for first in (0..self.b.columns()).step_by(STRIP) {
            let columns = first..self.b.columns().min(first + STRIP);
            let strip = self.b.block(0..self.b.rows(), columns.clone());
            for i in 0..self.a.rows() {
                let mut sums = [0u128; STRIP];
                for (k, &scalar) in self.a.row(i).iter().enumerate().filter(|&(_, &scalar)| scalar != 0) {
                    for (sum, &x) in sums.iter_mut().zip(strip.row(k)) {
                        *sum ^= multiplier.product(scalar, x);
                    }
                }
                for (c, &sum) in self.c.row_mut(i)[columns.clone()].iter_mut().zip(&sums) {
                    *c ^= self.field.reduce(multiplier, sum);
                }
            }
        }
    }
}
