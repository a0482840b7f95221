//! A progress callback that wraps the caller's, to stop work whose result would be thrown away.

use std::fmt;

use dvsf_linalg::{Cancelled, Progress};

/// Passes progress on, but cancels the computation once it has become pointless.
pub struct Guarded<'a> {
    inner: &'a dyn Progress,
    should_stop: &'a (dyn Fn() -> bool + Sync),
    is_quiet: bool,
}

impl<'a> Guarded<'a> {
    /// Cancels as soon as `should_stop`.
    pub fn new(inner: &'a dyn Progress, should_stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { inner, should_stop, is_quiet: false }
    }

    /// Cancels nothing. If `is_quiet` it drops the explanations, for a run that only repeats another.
    pub fn quiet(inner: &'a dyn Progress, is_quiet: bool) -> Self {
        Self { inner, should_stop: &|| false, is_quiet }
    }
}

impl Progress for Guarded<'_> {
    fn advance(&self, stage: &'static str, done: u64, total: u64) -> Result<(), Cancelled> {
        if (self.should_stop)() { Err(Cancelled) } else { self.inner.advance(stage, done, total) }
    }

    fn explain(&self, step: fmt::Arguments<'_>) {
        if !self.is_quiet && !(self.should_stop)() {
            self.inner.explain(step);
        }
    }
}

impl fmt::Debug for Guarded<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Guarded").field("is_quiet", &self.is_quiet).finish_non_exhaustive()
    }
}
