//! Four lanes of AVX2, for primes below 2^50. Two fused multiply-adds give both halves of a product exactly.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::lanes::{Job, Lanes};
use crate::PrimeField;

/// Adding this to a product rounds the product to a multiple of 2^51. The low bits of the double then hold
/// that multiple divided by 2^51.
const HIGH: f64 = (1u128 << 103) as f64;
/// Added to a number of magnitude up to 2^51, it rounds that to an integer, which is then in the low bits.
const LOW: f64 = (3u64 << 51) as f64;

#[target_feature(enable = "avx2,fma")]
pub(super) fn run<J: Job>(field: &PrimeField, job: J) -> J::Output {
    let modulus = field.modulus() as i64;
    let prepared = |x| Scalar::new(field.reduce_wide(x), modulus);
    let unit = field.reduce_wide(1 << 51);
    let [one, unit, square] = [1, unit.into(), u128::from(unit).pow(2)].map(prepared);
    job.run(field, Avx2 { modulus, one, unit, square })
}

/// Only [`run`] makes one, so the processor has the instructions.
#[derive(Clone, Copy)]
struct Avx2 {
    modulus: i64,
    /// The residues of 1, 2^51 and 2^102.
    one: Scalar,
    unit: Scalar,
    square: Scalar,
}

/// `low + high 2^51`, which is below 2^110. In a full sum `low` is near 2^62, so that it is never negative.
#[derive(Clone, Copy)]
struct Sum {
    low: __m256i,
    high: __m256i,
}

/// A residue w, and w / p.
#[derive(Clone, Copy)]
struct Scalar {
    value: f64,
    ratio: f64,
}

impl Scalar {
    #[inline(always)]
    fn new(residue: u64, modulus: i64) -> Self {
        Self { value: residue as i64 as f64, ratio: residue as i64 as f64 / modulus as f64 }
    }
}

impl Avx2 {
    /// Words up to 2^51, as doubles.
    #[inline(always)]
    fn to_double(self, x: __m256i) -> __m256d {
        // SAFETY: `self` proves the features.
        unsafe {
            let shifted = _mm256_add_epi64(x, self.splat(LOW.to_bits()));
            _mm256_sub_pd(_mm256_castsi256_pd(shifted), _mm256_set1_pd(LOW))
        }
    }

    /// The residues of integers of magnitude below p.
    #[inline(always)]
    fn to_residues(self, x: __m256d) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe {
            let shifted = _mm256_castpd_si256(_mm256_add_pd(x, _mm256_set1_pd(LOW)));
            self.lift(_mm256_sub_epi64(shifted, self.splat(LOW.to_bits())))
        }
    }

    /// Adds p to the negative words.
    #[inline(always)]
    fn lift(self, x: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe {
            let negative = _mm256_cmpgt_epi64(self.splat(0), x);
            _mm256_add_epi64(x, _mm256_and_si256(negative, self.splat(self.modulus as u64)))
        }
    }

    /// `w x` less a multiple of p, exactly, and of magnitude at most 3p/4. It needs |w x| ≤ 2^51 p.
    #[inline(always)]
    fn times(self, w: Scalar, x: __m256d) -> __m256d {
        // SAFETY: `self` proves the features.
        unsafe {
            let value = _mm256_set1_pd(w.value);
            let low = _mm256_set1_pd(LOW);
            let quotient = _mm256_sub_pd(_mm256_fmadd_pd(x, _mm256_set1_pd(w.ratio), low), low);
            let rounded = _mm256_mul_pd(x, value);
            let rest = _mm256_fnmadd_pd(quotient, _mm256_set1_pd(self.modulus as f64), rounded);
            _mm256_add_pd(rest, _mm256_fmsub_pd(x, value, rounded))
        }
    }

    /// All ones in the first `len` lanes.
    #[inline(always)]
    fn mask(self, len: usize) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_cmpgt_epi64(self.splat(len as u64), _mm256_setr_epi64x(0, 1, 2, 3)) }
    }
}

impl Lanes for Avx2 {
    const WIDTH: usize = 4;
    const ROWS: usize = 4;
    const VECTORS: usize = 1;

    type Words = __m256i;
    type Sum = Sum;
    type Scalar = Scalar;

    #[inline(always)]
    fn load(self, source: &[u64]) -> __m256i {
        // SAFETY: `self` proves the features, and only lanes within `source` are read.
        unsafe {
            match source.len() {
                4.. => _mm256_loadu_si256(source.as_ptr().cast()),
                len => _mm256_maskload_epi64(source.as_ptr().cast(), self.mask(len)),
            }
        }
    }

    #[inline(always)]
    fn store(self, target: &mut [u64], words: __m256i) {
        if target.len() >= 4 {
            // SAFETY: `self` proves the features, and `target` has room.
            unsafe { _mm256_storeu_si256(target.as_mut_ptr().cast(), words) }
        } else {
            // SAFETY: any 256 bits are four words. (A masked store would be slow on AMD processors.)
            let words = unsafe { std::mem::transmute::<__m256i, [u64; 4]>(words) };
            target.iter_mut().zip(words).for_each(|(target, word)| *target = word);
        }
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_set1_epi64x(word as i64) }
    }

    #[inline(always)]
    fn add(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        self.lift(unsafe { _mm256_sub_epi64(_mm256_add_epi64(a, b), self.splat(self.modulus as u64)) })
    }

    #[inline(always)]
    fn prepare(self, scalar: u64) -> Scalar {
        Scalar::new(scalar, self.modulus)
    }

    #[inline(always)]
    fn scale(self, scalar: Scalar, x: __m256i) -> __m256i {
        self.to_residues(self.times(scalar, self.to_double(x)))
    }

    #[inline(always)]
    fn to_factor(self, residues: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_castpd_si256(self.to_double(residues)) }
    }

    #[inline(always)]
    fn add_factors(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_castpd_si256(_mm256_add_pd(_mm256_castsi256_pd(a), _mm256_castsi256_pd(b))) }
    }

    /// Each product adds the bit patterns of `LOW` and `HIGH` to the sum. They are subtracted here in
    /// advance, modulo 2^64.
    #[inline(always)]
    fn start(self, products: usize) -> Sum {
        let [low, high] =
            [LOW, HIGH].map(|offset| offset.to_bits().wrapping_mul(products as u64).wrapping_neg());
        Sum { low: self.splat(low.wrapping_add(1 << 62)), high: self.splat(high.wrapping_sub(1 << 11)) }
    }

    #[inline(always)]
    fn mul_add(self, sum: Sum, a: __m256i, b: __m256i) -> Sum {
        // SAFETY: `self` proves the features.
        unsafe {
            let (a, b) = (_mm256_castsi256_pd(a), _mm256_castsi256_pd(b));
            let high = _mm256_fmadd_pd(a, b, _mm256_set1_pd(HIGH));
            let low = _mm256_fmadd_pd(a, b, _mm256_sub_pd(_mm256_set1_pd(HIGH + LOW), high));
            Sum {
                low: _mm256_add_epi64(sum.low, _mm256_castpd_si256(low)),
                high: _mm256_add_epi64(sum.high, _mm256_castpd_si256(high)),
            }
        }
    }

    #[inline(always)]
    fn include(self, sum: Sum, residues: __m256i) -> Sum {
        // SAFETY: `self` proves the features.
        Sum { low: unsafe { _mm256_add_epi64(sum.low, residues) }, ..sum }
    }

    /// Splits the sum into three digits of 51 bits. Their weighted total is below 2^51 + 3p/2, and exact.
    #[inline(always)]
    fn reduce(self, Sum { low, high }: Sum) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe {
            let digit = self.splat((1 << 51) - 1);
            let high = _mm256_add_epi64(high, _mm256_srli_epi64::<51>(low));
            let middle = self.times(self.unit, self.to_double(_mm256_and_si256(high, digit)));
            let top = self.times(self.square, self.to_double(_mm256_srli_epi64::<51>(high)));
            let total =
                _mm256_add_pd(_mm256_add_pd(top, self.to_double(_mm256_and_si256(low, digit))), middle);
            self.to_residues(self.times(self.one, total))
        }
    }
}
