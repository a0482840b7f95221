//! GF(p^k) for odd p and k > 1, by Kronecker substitution.
//!
//! The coordinates of an element are spread over the lanes of a few words. The integer product of two words is then
//! the product of two short polynomials, and many such can be summed before a lane overflows.

use std::fmt;

use super::digits;
use crate::{Field, MatMut, MatRef, Poly, PrimeField};

/// No field needs more words for an element.
const MAX_WORDS: usize = 10;
/// Lanes are wide enough for a sum of at least this many products.
const LEAST_TERMS: u64 = 64;
/// The most entries in the lookup table that spreads base-p digits over the lanes of a word.
const TABLE: u64 = 1 << 15;

type Words = [u64; MAX_WORDS];
type Sums = [u128; 2 * MAX_WORDS];

pub(super) struct Odd {
    base: PrimeField,
    degree: usize,
    /// The nonzero terms (power, coefficient) of a^k, reduced by the modulus.
    tail: Vec<(usize, u64)>,
    lanes: usize,
    lane_bits: usize,
    words: usize,
    /// p^lanes: the number of values that a word holds.
    radix: u64,
    /// The word for each value. It is empty when a word has one lane.
    spread: Vec<u64>,
    /// The lowest bit of each lane.
    ones: u64,
    /// Multiplying a word by this puts Σ lane_i p^i, the number that it stands for, in the top lane.
    weights: u64,
    /// How many products can be summed before a lane may overflow.
    terms: usize,
}

impl fmt::Debug for Odd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Odd").field("lanes", &self.lanes).finish_non_exhaustive()
    }
}

impl Odd {
    pub(super) fn new(base: PrimeField, modulus: &Poly<u64>) -> Self {
        let p = base.modulus();
        let degree = modulus.coefficients().len() - 1;
        let tail = modulus.coefficients()[..degree].iter().map(|c| base.neg(c)).enumerate();
        // A lane of a sum of t products is at most t k (p - 1)². With a single lane, all 128 bits of the sum
        // are available.
        let terms = |lanes: usize| match lanes {
            1 => 1 << 20,
            _ => ((1 << (64 / lanes)) - 1) / (degree as u64 * (p - 1).pow(2)),
        };
        let fits = |&lanes: &usize| {
            p.checked_pow(lanes as u32).is_some_and(|n| n <= TABLE) && terms(lanes) >= LEAST_TERMS
        };
        let lanes = (2..=4).rev().find(fits).unwrap_or(1);
        let lane_bits = 64 / lanes;
        let radix = p.pow(lanes as u32);
        let words = degree.div_ceil(lanes);
        assert!(words <= MAX_WORDS);
        let pack = |values: &mut dyn Iterator<Item = u64>| {
            values.enumerate().map(|(i, x)| x << (i * lane_bits)).sum()
        };
        Self {
            base,
            degree,
            tail: tail.filter(|&(_, c)| c != 0).collect(),
            lanes,
            lane_bits,
            words,
            radix,
            spread: (0..if lanes > 1 { radix } else { 0 }).map(|n| pack(&mut digits(n, p, lanes))).collect(),
            ones: pack(&mut (0..lanes).map(|_| 1)),
            weights: pack(&mut (0..lanes as u32).rev().map(|i| p.pow(i))),
            terms: terms(lanes) as usize,
        }
    }

    fn unpack(&self, a: u64) -> Words {
        let mut words = [0; MAX_WORDS];
        for (word, value) in words.iter_mut().zip(digits(a, self.radix, self.words)) {
            *word = if self.lanes > 1 { self.spread[value as usize] } else { value };
        }
        words
    }

    /// Applies `combine` to the words of `a` and `b`. It must leave every lane below 2p.
    fn lanewise(&self, a: u64, b: u64, combine: impl Fn(u64, u64) -> u64) -> u64 {
        let p = self.base.modulus();
        let top = self.lane_bits - 1;
        let a = self.unpack(a);
        let b = self.unpack(b);
        (0..self.words).rev().fold(0, |high, i| {
            let word = combine(a[i], b[i]);
            let too_large = (word + self.ones * ((1 << top) - p)) >> top & self.ones;
            let weighted = (word - too_large * p).wrapping_mul(self.weights);
            high * self.radix + (weighted >> ((self.lanes - 1) * self.lane_bits) & u64::MAX >> (63 - top))
        })
    }

    pub(super) fn add(&self, a: &u64, b: &u64) -> u64 {
        if *a == 0 || *b == 0 { a + b } else { self.lanewise(*a, *b, |a, b| a + b) }
    }

    pub(super) fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.lanewise(*a, *b, |a, b| a + self.ones * self.base.modulus() - b)
    }

    /// The element `start + Σ x_i y_i`, for at most `terms` pairs.
    fn sum_of_products(&self, start: u64, x: &[Words], y: &[Words]) -> u64 {
        let sums = match self.words {
            1 => convolve::<1>(x, y),
            2 => convolve::<2>(x, y),
            3 => convolve::<3>(x, y),
            4 => convolve::<4>(x, y),
            5 => convolve::<5>(x, y),
            6 => convolve::<6>(x, y),
            7 | 8 => convolve::<8>(x, y),
            _ => convolve::<MAX_WORDS>(x, y),
        };
        self.add(&start, &self.reduce(&sums))
    }

    fn reduce(&self, sums: &Sums) -> u64 {
        let p = self.base.modulus();
        let mut coefficients = [0u64; 8 * MAX_WORDS];
        for (i, &sum) in sums[..2 * self.words - 1].iter().enumerate() {
            if self.lanes == 1 {
                coefficients[i] = self.base.reduce_wide(sum);
                continue;
            }
            for lane in 0..2 * self.lanes - 1 {
                let value = (sum >> (lane * self.lane_bits)) as u64 & u64::MAX >> (64 - self.lane_bits);
                coefficients[i * self.lanes + lane] += value;
            }
        }
        for power in (0..self.degree - 1).rev() {
            let top = coefficients[power + self.degree] % p;
            self.tail.iter().for_each(|&(i, c)| coefficients[power + i] += top * c);
        }
        coefficients[..self.degree].iter().rev().fold(0, |high, c| high * p + c % p)
    }

    pub(super) fn mul(&self, a: &u64, b: &u64) -> u64 {
        if *a <= 1 || *b <= 1 {
            a * b
        } else {
            self.sum_of_products(0, &[self.unpack(*a)], &[self.unpack(*b)])
        }
    }

    fn add_dot(&self, start: u64, x: &[Words], y: &[Words]) -> u64 {
        x.chunks(self.terms)
            .zip(y.chunks(self.terms))
            .fold(start, |sum, (x, y)| self.sum_of_products(sum, x, y))
    }

    fn unpack_all(&self, x: &[u64]) -> Vec<Words> {
        x.iter().map(|&x| self.unpack(x)).collect()
    }

    pub(super) fn dot(&self, x: &[u64], y: &[u64]) -> u64 {
        self.add_dot(0, &self.unpack_all(x), &self.unpack_all(y))
    }

    pub(super) fn axpy(&self, y: &mut [u64], a: &u64, x: &[u64]) {
        let a = [self.unpack(*a)];
        for (y, &x) in y.iter_mut().zip(x).filter(|&(_, &x)| x != 0) {
            *y = self.sum_of_products(*y, &a, &[self.unpack(x)]);
        }
    }

    pub(super) fn mul_add(&self, mut c: MatMut<'_, u64>, a: MatRef<'_, u64>, b: MatRef<'_, u64>) {
        /// The columns of B that are unpacked at once, which bounds the size of the copy.
        const STRIP: usize = 64;
        for first in (0..b.columns()).step_by(STRIP) {
            let column = |j: usize| (0..b.rows()).map(|k| self.unpack(b.row(k)[j])).collect();
            let strip: Vec<Vec<Words>> = (first..b.columns().min(first + STRIP)).map(column).collect();
            for i in (0..a.rows()).filter(|&i| a.row(i).iter().any(|&x| x != 0)) {
                let row = self.unpack_all(a.row(i));
                for (c, column) in c.row_mut(i)[first..].iter_mut().zip(&strip) {
                    *c = self.add_dot(*c, &row, column);
                }
            }
        }
    }
}

/// The sum of the products of polynomials with `N` words as coefficients.
fn convolve<const N: usize>(x: &[Words], y: &[Words]) -> Sums {
    let mut sums = [0; 2 * MAX_WORDS];
    for (x, y) in x.iter().zip(y) {
        for i in 0..N {
            for j in 0..N {
                sums[i + j] += u128::from(x[i]) * u128::from(y[j]);
            }
        }
    }
    sums
}
