//! The limit on the memory that one job may take, shared by every layer.
//!
//! A failed allocation aborts the process, so a job that can grow large calls [`check`] before it starts.

use std::sync::atomic::{AtomicU64, Ordering};

/// The limit until [`set_limit`] is called: 8 GiB.
pub const DEFAULT_LIMIT: u64 = 8 << 30;

static LIMIT: AtomicU64 = AtomicU64::new(DEFAULT_LIMIT);

/// A job was refused because it needs more memory than the [`limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this needs {} of memory or more, and the limit is {}", in_units(*.needed), in_units(*.limit))]
#[non_exhaustive]
pub struct TooLarge {
    /// The bytes that the job asked for.
    pub needed: u64,
    /// The limit at the time, in bytes.
    pub limit: u64,
}

fn in_units(bytes: u64) -> String {
    const UNITS: [&str; 7] = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    match bytes.max(1).ilog(1024) {
        0 => format!("{bytes} bytes"),
        power => format!("{:.1} {}", bytes as f64 / 1024f64.powi(power as i32), UNITS[power as usize]),
    }
}

/// The most bytes that one job may take.
pub fn limit() -> u64 {
    LIMIT.load(Ordering::Relaxed)
}

/// Sets the [`limit`] for the whole process.
pub fn set_limit(bytes: u64) {
    LIMIT.store(bytes, Ordering::Relaxed);
}

/// Refuses a job that would hold an array of `T` with the given `dimensions`, if that passes the [`limit`].
///
/// The product cannot overflow. Memory that the elements own on the heap is not counted.
///
/// ```
/// use dvsf_linalg::memory;
///
/// assert!(memory::check::<u64>(&[1000, 1000]).is_ok());
/// assert!(memory::check::<u64>(&[3, 1_000_000, 1_000_000]).is_err());
/// ```
pub fn check<T>(dimensions: &[usize]) -> Result<(), TooLarge> {
    let needed = dimensions.iter().fold(size_of::<T>() as u64, |bytes, &n| bytes.saturating_mul(n as u64));
    let limit = limit();
    if needed <= limit { Ok(()) } else { Err(TooLarge { needed, limit }) }
}
