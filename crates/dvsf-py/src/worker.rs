//! The one way in which long work runs: on other threads, while the caller waits without the GIL and hears Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use dvsf::ErrorKind;
use dvsf::front::{Budget, Failure, Monitor, Stage};
use dvsf::memory;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::ThreadPool;

use crate::errors::{guarded, refusal};

/// How often signals are handled and progress is reported.
pub(crate) const POLL: Duration = Duration::from_millis(50);

/// No more pools than this wait for a later call.
const MOST_IDLE_POOLS: usize = 4;

/// Pools that no call is using, each after the id of the process that made it. A call has a pool to itself, so it
/// never waits for another call, nor for work that was interrupted and has not yet stopped.
///
/// It is locked only with the GIL, so it is never locked in the child of a fork.
static IDLE_POOLS: Mutex<Vec<(u32, ThreadPool)>> = Mutex::new(Vec::new());

pub(crate) fn default_budget() -> Budget {
    static BUDGET: OnceLock<Budget> = OnceLock::new();
    *BUDGET.get_or_init(|| Budget::of_machine(None, None))
}

/// Runs `work` within `budget`, and calls `progress` with the stage of `monitor` while it lasts.
///
/// If a signal handler or `progress` raises an exception, this cancels the work and returns at once.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    budget: Budget,
    monitor: &Monitor,
    progress: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let pool = take_pool(py, budget)?;
    let (sender, mut receiver) = mpsc::channel();
    pool.spawn(move || {
        // After an interruption nobody waits for the result.
        let _ = sender.send(guarded(|| memory::with_limit(Some(budget.bytes), work)));
    });
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(POLL)) {
            Ok(result) => {
                let mut idle = idle_pools(py);
                if idle.len() == MOST_IDLE_POOLS {
                    idle.remove(0);
                }
                idle.push((std::process::id(), pool));
                return result;
            }
            Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("the work was lost")),
            Err(RecvTimeoutError::Timeout) => {
                let Stage { name, done, total } = monitor.stage();
                let report =
                    || progress.map_or(Ok(()), |progress| progress.call1((name, done, total)).map(drop));
                py.check_signals().and_then(|()| report()).inspect_err(|_| monitor.cancel())?;
            }
        }
    }
}

fn take_pool(py: Python<'_>, budget: Budget) -> PyResult<ThreadPool> {
    let mut idle = idle_pools(py);
    if let Some(place) = idle.iter().position(|(_, pool)| pool.current_num_threads() == budget.threads) {
        return Ok(idle.remove(place).1);
    }
    drop(idle);
    budget.pool().build().map_err(|error| {
        let failure = Failure::new(format!("cannot start {} threads: {error}", budget.threads));
        refusal(py, failure.with_hint("pass threads=1").of_kind(ErrorKind::Limit))
    })
}

fn idle_pools(_gil: Python<'_>) -> MutexGuard<'static, Vec<(u32, ThreadPool)>> {
    let mut idle = IDLE_POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    // A fork copies no threads, and may copy their locks as held. So the parent's pools cannot even be dropped.
    idle.extract_if(.., |(process, _)| *process != std::process::id()).for_each(std::mem::forget);
    idle
}
