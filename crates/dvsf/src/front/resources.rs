//! The threads and the memory that a run may use.

use std::num::NonZeroUsize;

use rayon::ThreadPoolBuilder;

use super::machine::usable_memory;
use crate::memory;

const STACK_BYTES: u64 = 8 << 20;
/// The address space that a thread takes before it does anything: its stack, and an arena of glibc's malloc.
const THREAD_BYTES: u64 = STACK_BYTES + (64 << 20);
/// More threads than this only slow the start.
const MOST_THREADS: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    pub threads: usize,
    pub bytes: u64,
}

impl Budget {
    /// What this machine allows of the threads and the bytes that were asked for.
    pub fn of_machine(threads: Option<NonZeroUsize>, bytes: Option<u64>) -> Self {
        let wanted =
            threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        // A limit that was asked for may count on swap, but no process can pass its address space.
        let physical = match bytes {
            Some(_) => u64::MAX,
            None => usable_memory().unwrap_or(memory::DEFAULT_LIMIT),
        };
        let budget = Self::new(wanted, physical, address_space());
        Self { bytes: bytes.map_or(budget.bytes, |asked| asked.min(budget.bytes)), ..budget }
    }

    /// A pool of its threads, whose stacks hold the deepest nesting that a reader accepts.
    pub fn pool(&self) -> ThreadPoolBuilder {
        ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK_BYTES as usize)
    }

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
