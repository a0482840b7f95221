//! A limit on the work of exact arithmetic, for input that is not trusted.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// What a meter holds while no job runs on it. Nothing is charged then.
const UNLIMITED: u64 = u64::MAX;

/// A job passed the limit of its [`Budget`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("exact arithmetic passed its limit of work")]
pub struct OutOfWork;

/// The work that a running job has left. A field charges each operation to it.
#[derive(Clone, Debug)]
pub(super) struct Meter(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    /// Threads update this without synchronising, so one may undo another's charge.
    left: AtomicU64,
    /// Set whenever a charge is refused. Unlike `left`, it cannot be undone by another thread.
    is_spent: AtomicBool,
}

impl Meter {
    /// A meter that is charged from now on.
    pub(super) fn running(work: u64) -> Self {
        Self::holding(work.min(UNLIMITED - 1))
    }

    fn holding(left: u64) -> Self {
        Self(Arc::new(Shared { left: AtomicU64::new(left), is_spent: AtomicBool::new(false) }))
    }

    /// Charges `work`, and says whether any is left.
    #[inline]
    pub(super) fn spend(&self, work: u64) -> bool {
        let left = self.0.left.load(Relaxed);
        if left == UNLIMITED {
            return true;
        }
        self.0.left.store(left.saturating_sub(work), Relaxed);
        if left <= work {
            self.0.is_spent.store(true, Relaxed);
        }
        !self.0.is_spent.load(Relaxed)
    }

    #[inline]
    pub(super) fn top_up(&self, keep: u64, work: u64) {
        let left = self.0.left.load(Relaxed);
        if left != UNLIMITED && left > 0 {
            self.0.left.store(left.min(keep).saturating_add(work).min(UNLIMITED - 1), Relaxed);
        }
    }
}

/// An amount of work that one or more jobs may take together. A unit is about one operation on small numbers.
///
/// The operations of a [`Field`](crate::Field) cannot fail. So once the budget is spent they return at once with a
/// placeholder, which lets the job come to an end. A placeholder arises only while [`run`](Self::run) is at work,
/// and `run` then drops whatever the job returned. At any other time a metered field computes exactly, with no limit.
///
/// So a job must hand out its results by returning them, and must have its metered fields to itself.
///
/// ```
/// use dvsf_field::Field;
/// use dvsf_field::symbolic::{Budget, Coefficients, Constants, Names, OutOfWork};
///
/// let mut budget = Budget::new(1000);
/// let field = Coefficients::new(Constants::rationals(), Names::default()).metered_by(&budget);
/// let power = |exponent| field.pow(&field.integer(3), exponent);
/// assert_eq!(budget.run(|| power(4)), Ok(field.integer(81)));
/// assert_eq!(budget.run(|| power(1 << 40)), Err(OutOfWork));
/// assert_eq!(power(4), field.integer(81));
/// ```
#[derive(Debug)]
pub struct Budget {
    left: u64,
    pub(super) meter: Meter,
}

impl Budget {
    /// A budget of so much work.
    pub fn new(work: u64) -> Self {
        Self { left: work.min(UNLIMITED - 1), meter: Meter::holding(UNLIMITED) }
    }

    /// The result of `job`, unless the fields that this budget meters have used it up.
    pub fn run<T>(&mut self, job: impl FnOnce() -> T) -> Result<T, OutOfWork> {
        /// Stops the meter even if the job panics.
        struct Running<'a>(&'a mut Budget);

        impl Drop for Running<'_> {
            fn drop(&mut self) {
                let shared = &self.0.meter.0;
                let left = shared.left.swap(UNLIMITED, Relaxed);
                self.0.left = if shared.is_spent.load(Relaxed) { 0 } else { left };
            }
        }

        self.meter.0.left.store(self.left, Relaxed);
        let running = Running(self);
        let result = job();
        drop(running);
        if self.left > 0 { Ok(result) } else { Err(OutOfWork) }
    }
}
