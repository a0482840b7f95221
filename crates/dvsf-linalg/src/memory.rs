//! The limit on the memory that one job may take, shared by every layer.
//!
//! A failed allocation aborts the process, so a job that can grow large calls [`check`] before it starts.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};

/// The limit until [`set_limit`] is called: 8 GiB.
pub const DEFAULT_LIMIT: u64 = 8 << 30;

static LIMIT: AtomicU64 = AtomicU64::new(DEFAULT_LIMIT);

thread_local! {
    /// The limit of the job that this thread is working on, if it has one of its own.
    static JOB_LIMIT: Cell<Option<u64>> = const { Cell::new(None) };
}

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

/// The most bytes that the current job may take.
pub fn limit() -> u64 {
    JOB_LIMIT.get().unwrap_or_else(|| LIMIT.load(Ordering::Relaxed))
}

/// Runs `job` with a [`limit`] of its own or, for `None`, with that of the process. Other jobs are not affected.
///
/// The limit is kept by the calling thread, so work that is handed to another thread must call this again.
///
/// ```
/// use dvsf_linalg::memory;
///
/// assert!(memory::with_limit(Some(1000), || memory::check::<u64>(&[200])).is_err());
/// assert!(memory::check::<u64>(&[200]).is_ok());
/// ```
pub fn with_limit<T>(bytes: Option<u64>, job: impl FnOnce() -> T) -> T {
    /// Puts the earlier limit back even if the job panics.
    struct Restore(Option<u64>);

    impl Drop for Restore {
        fn drop(&mut self) {
            JOB_LIMIT.set(self.0);
        }
    }

    let _restore = Restore(JOB_LIMIT.replace(bytes));
    job()
}

/// Runs two jobs, in parallel if a thread is free, each under the current [`limit`].
#[doc(hidden)]
pub fn join<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    let bytes = Some(limit());
    rayon::join(|| with_limit(bytes, first), || with_limit(bytes, second))
}

/// Sets the [`limit`] for every job of the process that has [none of its own](with_limit).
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
