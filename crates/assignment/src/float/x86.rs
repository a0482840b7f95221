//! The vectors of x86-64.

#![allow(unsafe_code, reason = "the instructions are chosen at run time")]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::kernel::{LANES, Lanes, Vectorised};

/// Shows that the processor has AVX2.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    pub(super) fn run<V: Vectorised>(self, work: V) -> V::Output {
        #[target_feature(enable = "avx2")]
        fn enabled<V: Vectorised>(lanes: Avx2, work: V) -> V::Output {
            work.run(lanes)
        }
        // SAFETY: `self` shows that the processor has AVX2.
        unsafe { enabled(self, work) }
    }
}

impl Lanes for Avx2 {
    type Vector = [__m256d; 2];

    #[inline(always)]
    fn load(self, numbers: [f64; LANES]) -> Self::Vector {
        // SAFETY: both types are eight doubles, and every bit pattern is valid.
        unsafe { transmute(numbers) }
    }

    #[inline(always)]
    fn store(self, vector: Self::Vector) -> [f64; LANES] {
        // SAFETY: both types are eight doubles, and every bit pattern is valid.
        unsafe { transmute(vector) }
    }

    #[inline(always)]
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` shows that the processor has AVX2.
        unsafe { [_mm256_add_pd(a[0], b[0]), _mm256_add_pd(a[1], b[1])] }
    }

    #[inline(always)]
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` shows that the processor has AVX2.
        unsafe { [_mm256_sub_pd(a[0], b[0]), _mm256_sub_pd(a[1], b[1])] }
    }

    #[inline(always)]
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` shows that the processor has AVX2.
        unsafe { [_mm256_mul_pd(a[0], b[0]), _mm256_mul_pd(a[1], b[1])] }
    }

    #[inline(always)]
    fn least(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` shows that the processor has AVX2.
        unsafe { [_mm256_min_pd(a[0], b[0]), _mm256_min_pd(a[1], b[1])] }
    }

    #[inline(always)]
    fn least_lane(self, vector: Self::Vector) -> f64 {
        // SAFETY: `self` shows that the processor has AVX2.
        unsafe {
            let four = _mm256_min_pd(vector[0], vector[1]);
            let two = _mm_min_pd(_mm256_castpd256_pd128(four), _mm256_extractf128_pd::<1>(four));
            _mm_cvtsd_f64(_mm_min_sd(two, _mm_unpackhi_pd(two, two)))
        }
    }

    #[inline(always)]
    fn not_above(self, a: Self::Vector, b: Self::Vector) -> u8 {
        // SAFETY: `self` shows that the processor has AVX2.
        unsafe {
            let low = _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_NGT_UQ>(a[0], b[0]));
            let high = _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_NGT_UQ>(a[1], b[1]));
            (low | high << 4) as u8
        }
    }
}

/// Shows that the processor has AVX-512F.
#[derive(Clone, Copy)]
pub(super) struct Avx512(());

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx512f").then_some(Self(()))
    }

    pub(super) fn run<V: Vectorised>(self, work: V) -> V::Output {
        #[target_feature(enable = "avx512f")]
        fn enabled<V: Vectorised>(lanes: Avx512, work: V) -> V::Output {
            work.run(lanes)
        }
        // SAFETY: `self` shows that the processor has AVX-512F.
        unsafe { enabled(self, work) }
    }
}

impl Lanes for Avx512 {
    type Vector = __m512d;

    #[inline(always)]
    fn load(self, numbers: [f64; LANES]) -> Self::Vector {
        // SAFETY: both types are eight doubles, and every bit pattern is valid.
        unsafe { transmute(numbers) }
    }

    #[inline(always)]
    fn store(self, vector: Self::Vector) -> [f64; LANES] {
        // SAFETY: both types are eight doubles, and every bit pattern is valid.
        unsafe { transmute(vector) }
    }

    #[inline(always)]
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` shows that the processor has AVX-512F.
        unsafe { _mm512_add_pd(a, b) }
    }

    #[inline(always)]
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` shows that the processor has AVX-512F.
        unsafe { _mm512_sub_pd(a, b) }
    }

    #[inline(always)]
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` shows that the processor has AVX-512F.
        unsafe { _mm512_mul_pd(a, b) }
    }

    #[inline(always)]
    fn least(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        // SAFETY: `self` shows that the processor has AVX-512F.
        unsafe { _mm512_min_pd(a, b) }
    }

    #[inline(always)]
    fn least_lane(self, vector: Self::Vector) -> f64 {
        // SAFETY: `self` shows that the processor has AVX-512F.
        unsafe {
            let four = _mm512_min_pd(vector, _mm512_shuffle_f64x2::<0b01_00_11_10>(vector, vector));
            let two = _mm512_min_pd(four, _mm512_permutex_pd::<0b01_00_11_10>(four));
            _mm512_cvtsd_f64(_mm512_min_pd(two, _mm512_permute_pd::<0b0101_0101>(two)))
        }
    }

    #[inline(always)]
    fn not_above(self, a: Self::Vector, b: Self::Vector) -> u8 {
        // SAFETY: `self` shows that the processor has AVX-512F.
        unsafe { _mm512_cmp_pd_mask::<_CMP_NGT_UQ>(a, b) }
    }
}
