//! Which instruction set the arithmetic of GF(p) uses.

use std::fmt;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The instructions behind the bulk operations of a [`PrimeField`](crate::PrimeField).
///
/// All kernels give the same results. The fastest that the processor has is used, unless another is forced.
/// Primes above 2^50 always use the portable one.
///
/// ```
/// use dvsf_field::Kernel;
///
/// "portable".parse::<Kernel>()?.force()?;
/// assert_eq!(Kernel::current(), Kernel::Portable);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// AVX-512 with 52-bit integer multiply-add.
    Ifma,
    /// AVX2 with fused multiply-add.
    Avx2,
    /// Plain 64-bit words, on any processor.
    Portable,
}

/// The processor lacks the instructions of a kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this processor cannot run the {0} kernel")]
pub struct UnsupportedKernel(Kernel);

/// A name is not that of a kernel.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no kernel `{0}`; the kernels are ifma, avx2 and portable")]
pub struct UnknownKernel(String);

/// An index into `Kernel::ALL`, or past its end before the first choice.
static CURRENT: AtomicUsize = AtomicUsize::new(usize::MAX);

impl Kernel {
    /// Every kernel, the fastest first.
    pub const ALL: &[Self] = &[Self::Ifma, Self::Avx2, Self::Portable];

    /// The name that it prints as and is parsed from.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ifma => "ifma",
            Self::Avx2 => "avx2",
            Self::Portable => "portable",
        }
    }

    /// Whether this processor can run it.
    #[inline]
    pub fn is_supported(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma => is_x86_feature_detected!("avx512ifma") && is_x86_feature_detected!("avx512dq"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
            _ => self == Self::Portable,
        }
    }

    /// The kernel in use.
    #[inline]
    pub fn current() -> Self {
        Self::ALL.get(CURRENT.load(Ordering::Relaxed)).copied().unwrap_or_else(Self::detect)
    }

    #[cold]
    fn detect() -> Self {
        let best = Self::ALL.iter().copied().find(|kernel| kernel.is_supported()).unwrap_or(Self::Portable);
        // A kernel that another thread has just forced must stay.
        let earlier =
            CURRENT.compare_exchange(usize::MAX, best as usize, Ordering::Relaxed, Ordering::Relaxed);
        earlier.map_or_else(|forced| Self::ALL[forced], |_| best)
    }

    /// Makes it the kernel of the whole process.
    pub fn force(self) -> Result<(), UnsupportedKernel> {
        if !self.is_supported() {
            return Err(UnsupportedKernel(self));
        }
        CURRENT.store(self as usize, Ordering::Relaxed);
        Ok(())
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Kernel {
    type Err = UnknownKernel;

    fn from_str(name: &str) -> Result<Self, UnknownKernel> {
        let found = Self::ALL.iter().find(|kernel| kernel.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| UnknownKernel(name.to_owned()))
    }
}
