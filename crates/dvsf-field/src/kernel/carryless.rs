//! Products of polynomials over GF(2), each held in the bits of a word.

/// A way to multiply without carries.
pub(crate) trait Multiplier: Copy {
    fn product(self, a: u64, b: u64) -> u128;
}

/// Work that is generic over the multiplier. `run` must be inlined always, to be compiled with the instruction.
pub(crate) trait Job {
    type Output;

    fn run(self, multiplier: impl Multiplier) -> Self::Output;
}

/// Runs `job` with the fastest multiplier.
#[inline]
#[allow(unsafe_code)]
pub(crate) fn run<J: Job>(job: J) -> J::Output {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("pclmulqdq") {
        // SAFETY: the processor has the one feature that the function needs.
        return unsafe { x86::run(job) };
    }
    job.run(Portable)
}

#[derive(Clone, Copy)]
struct Portable;

impl Multiplier for Portable {
    /// Splits each operand into five parts, each with every fifth bit, and multiplies those as integers. A
    /// bit position of such a product sums at most 13 ones, so its carries stay within the four unused bits
    /// above it.
    #[inline]
    fn product(self, a: u64, b: u64) -> u128 {
        const FIFTHS: u128 = (u128::MAX >> 3) / 31 * 32 + 1;
        let part = |x: u64, i: usize| u128::from(x & (FIFTHS as u64) << i);
        (0..5).fold(0, |all, place| {
            all | (0..5).fold(0, |sum, i| sum ^ (part(a, i) * part(b, (place + 5 - i) % 5))) & FIFTHS << place
        })
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86 {
    use std::arch::x86_64::{__m128i, _mm_clmulepi64_si128, _mm_cvtsi64_si128};

    use super::{Job, Multiplier};

    #[derive(Clone, Copy)]
    struct Instruction;

    impl Multiplier for Instruction {
        #[inline(always)]
        fn product(self, a: u64, b: u64) -> u128 {
            // SAFETY: only `run` makes an `Instruction`, and it has the feature. Any 128 bits are a `u128`.
            unsafe {
                let product =
                    _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
                std::mem::transmute::<__m128i, u128>(product)
            }
        }
    }

    #[target_feature(enable = "pclmulqdq")]
    pub(super) fn run<J: Job>(job: J) -> J::Output {
        job.run(Instruction)
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    struct Product(u64, u64);

    impl Job for Product {
        type Output = u128;

        fn run(self, multiplier: impl Multiplier) -> u128 {
            multiplier.product(self.0, self.1)
        }
    }

    #[test]
    fn both_multipliers_agree_with_shifts() {
        let mut rng = StdRng::seed_from_u64(0);
        for (a, b) in (0..500).map(|_| rng.random()).chain([(u64::MAX, u64::MAX), (0, 1), (1 << 63, 1 << 63)])
        {
            let expected = (0..64).filter(|i| b >> i & 1 == 1).fold(0, |sum, i| sum ^ u128::from(a) << i);
            assert_eq!((Portable.product(a, b), run(Product(a, b))), (expected, expected));
        }
    }
}
