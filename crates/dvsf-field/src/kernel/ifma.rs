//! Eight lanes of AVX-512 IFMA, for primes below 2^50.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::lanes::{Job, Lanes};
use crate::PrimeField;

#[target_feature(enable = "avx512f,avx512dq,avx512ifma")]
pub(super) fn run<J: Job>(field: &PrimeField, job: J) -> J::Output {
    let modulus = field.modulus() as i64;
    job.run(field, Ifma { modulus, inverse: 1.0 / modulus as f64 })
}

/// Only [`run`] makes one, so the processor has the instructions.
#[derive(Clone, Copy)]
struct Ifma {
    modulus: i64,
    inverse: f64,
}

/// `low + high 2^52`, which is below 2^110. Each part is below 2^61.
#[derive(Clone, Copy)]
struct Sum {
    low: __m512i,
    high: __m512i,
}

/// A residue w, and w / p.
#[derive(Clone, Copy)]
struct Scalar {
    value: i64,
    ratio: f64,
}

impl Ifma {
    /// `x - round(estimate · ratio) p`, modulo 2^64.
    #[inline(always)]
    fn remainder(self, x: __m512i, estimate: __m512d, ratio: f64) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe {
            let quotient = _mm512_cvtpd_epi64(_mm512_mul_pd(estimate, _mm512_set1_pd(ratio)));
            _mm512_sub_epi64(x, _mm512_mullo_epi64(quotient, _mm512_set1_epi64(self.modulus)))
        }
    }

    /// Whichever of `x` and `x + shift` is smaller as an unsigned number.
    #[inline(always)]
    fn least(self, x: __m512i, shift: i64) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_min_epu64(x, _mm512_add_epi64(x, _mm512_set1_epi64(shift))) }
    }
}

impl Lanes for Ifma {
    const WIDTH: usize = 8;
    const ROWS: usize = 4;
    const VECTORS: usize = 2;

    type Words = __m512i;
    type Sum = Sum;
    type Scalar = Scalar;

    #[inline(always)]
    fn load(self, source: &[u64]) -> __m512i {
        // SAFETY: `self` proves the features, and only lanes within `source` are read.
        unsafe {
            match source.len() {
                8.. => _mm512_loadu_si512(source.as_ptr().cast()),
                len => _mm512_maskz_loadu_epi64((1 << len) - 1, source.as_ptr().cast()),
            }
        }
    }

    #[inline(always)]
    fn store(self, target: &mut [u64], words: __m512i) {
        // SAFETY: `self` proves the features, and only lanes within `target` are written.
        unsafe {
            match target.len() {
                8.. => _mm512_storeu_si512(target.as_mut_ptr().cast(), words),
                len => _mm512_mask_storeu_epi64(target.as_mut_ptr().cast(), (1 << len) - 1, words),
            }
        }
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_set1_epi64(word as i64) }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        self.least(self.add_factors(a, b), -self.modulus)
    }

    #[inline(always)]
    fn prepare(self, scalar: u64) -> Scalar {
        Scalar { value: scalar as i64, ratio: scalar as i64 as f64 / self.modulus as f64 }
    }

    /// The quotient is below 2^50 and suffers two roundings, so it is off by less than 1/2 + 1/4.
    #[inline(always)]
    fn scale(self, scalar: Scalar, x: __m512i) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe {
            let product = _mm512_mullo_epi64(x, _mm512_set1_epi64(scalar.value));
            self.least(self.remainder(product, _mm512_cvtepi64_pd(x), scalar.ratio), self.modulus)
        }
    }

    #[inline(always)]
    fn to_factor(self, residues: __m512i) -> __m512i {
        residues
    }

    #[inline(always)]
    fn add_factors(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_add_epi64(a, b) }
    }

    #[inline(always)]
    fn start(self, _: usize) -> Sum {
        Sum { low: self.splat(0), high: self.splat(0) }
    }

    #[inline(always)]
    fn mul_add(self, sum: Sum, a: __m512i, b: __m512i) -> Sum {
        // SAFETY: `self` proves the features.
        unsafe {
            Sum { low: _mm512_madd52lo_epu64(sum.low, a, b), high: _mm512_madd52hi_epu64(sum.high, a, b) }
        }
    }

    #[inline(always)]
    fn include(self, sum: Sum, residues: __m512i) -> Sum {
        Sum { low: self.add_factors(sum.low, residues), ..sum }
    }

    /// The first quotient is below 2^10 p, with a relative error under 2^-50. Its remainder is below 2^10 p
    /// in magnitude, so the low 64 bits determine it. The remainder of the second quotient is below p.
    #[inline(always)]
    fn reduce(self, Sum { low, high }: Sum) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe {
            let unit = _mm512_set1_pd((1u64 << 52) as f64);
            let estimate = _mm512_fmadd_pd(_mm512_cvtepi64_pd(high), unit, _mm512_cvtepi64_pd(low));
            let wrapped = _mm512_add_epi64(low, _mm512_slli_epi64::<52>(high));
            let rest = self.remainder(wrapped, estimate, self.inverse);
            self.least(self.remainder(rest, _mm512_cvtepi64_pd(rest), self.inverse), self.modulus)
        }
    }
}
