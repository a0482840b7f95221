//! The threads, memory and kernel that a run may use.

use std::num::NonZeroUsize;

use dvsf::memory;

use crate::args::Common;
use crate::failure::Failure;
use crate::machine::usable_memory;

const STACK_BYTES: u64 = 8 << 20;
/// The address space that a thread takes before it does anything: its stack, and an arena of glibc's malloc.
const THREAD_BYTES: u64 = STACK_BYTES + (64 << 20);
/// More threads than this only slow the start.
const MOST_THREADS: usize = 512;

/// Sets up the process. The main thread becomes one of the pool's.
pub(crate) fn prepare(common: &Common) -> Result<(), Failure> {
    if let Some(kernel) = common.kernel {
        kernel.force().map_err(|error| Failure::new(error.to_string()).with_hint("leave out --kernel"))?;
    }
    let wanted =
        common.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    // A limit that was asked for may count on swap, but no process can pass its address space.
    let physical = match common.memory {
        Some(_) => u64::MAX,
        None => usable_memory().unwrap_or(memory::DEFAULT_LIMIT),
    };
    let budget = Budget::new(wanted, physical, address_space());
    memory::set_limit(common.memory.map_or(budget.bytes, |asked| asked.min(budget.bytes)));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(budget.threads).stack_size(STACK_BYTES as usize);
    pool.use_current_thread().build_global().map_err(|error| {
        Failure::new(format!("cannot start {} threads: {error}", budget.threads))
            .with_hint("pass --threads 1")
    })
}

#[derive(Debug, PartialEq, Eq)]
struct Budget {
    threads: usize,
    bytes: u64,
}

impl Budget {
    /// Threads get at most a quarter of a capped address space, and a job three quarters of what is left.
    fn new(wanted: usize, physical: u64, address_space: Option<u64>) -> Self {
        let address_space = address_space.unwrap_or(u64::MAX).min(usize::MAX as u64);
        let threads = (wanted.min(MOST_THREADS) as u64).min(address_space / 4 / THREAD_BYTES).max(1);
        let usable = physical.min(address_space - (threads - 1) * THREAD_BYTES);
        Self { threads: threads as usize, bytes: usable / 4 * 3 }
    }
}

#[cfg(unix)]
fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(unix))]
fn address_space() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_capped_address_space_holds_the_threads_and_the_job() {
        for cap in [50 << 20, 2 << 30, 8 << 30] {
            let Budget { threads, bytes } = Budget::new(256, 1 << 40, Some(cap));
            assert!(bytes > cap / 2 && (threads as u64 - 1) * THREAD_BYTES + bytes < cap);
        }
        assert_eq!(Budget::new(256, 4 << 30, None), Budget { threads: 256, bytes: 3 << 30 });
    }
}
