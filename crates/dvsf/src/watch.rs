//! Progress callbacks that wrap the caller's.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use dvsf_linalg::{Cancelled, Progress};

/// Cancels a computation once its arithmetic has stopped meaning anything.
pub(crate) struct Guarded<'a> {
    inner: &'a dyn Progress,
    is_lost: &'a (dyn Fn() -> bool + Sync),
    is_quiet: bool,
}

impl<'a> Guarded<'a> {
    pub(crate) fn new(inner: &'a dyn Progress, is_lost: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { inner, is_lost, is_quiet: false }
    }

    /// Guards nothing, and passes on no explanations if `is_quiet`, as befits a run that repeats another.
    pub(crate) fn quiet(inner: &'a dyn Progress, is_quiet: bool) -> Self {
        Self { inner, is_lost: &|| false, is_quiet }
    }
}

impl Progress for Guarded<'_> {
    fn advance(&self, stage: &'static str, done: u64, total: u64) -> Result<(), Cancelled> {
        if (self.is_lost)() { Err(Cancelled) } else { self.inner.advance(stage, done, total) }
    }

    fn explain(&self, step: fmt::Arguments<'_>) {
        if !self.is_quiet && !(self.is_lost)() {
            self.inner.explain(step);
        }
    }
}

/// Notes which of the two algorithms an automatic choice ran.
pub(crate) struct Noting<'a> {
    inner: &'a dyn Progress,
    expanded: AtomicBool,
}

impl<'a> Noting<'a> {
    pub(crate) fn new(inner: &'a dyn Progress) -> Self {
        Self { inner, expanded: AtomicBool::new(false) }
    }

    /// `expand` if any part needed expansion, and otherwise `relax`.
    pub(crate) fn method(&self) -> &'static str {
        if self.expanded.load(Relaxed) { "expand" } else { "relax" }
    }
}

impl Progress for Noting<'_> {
    fn advance(&self, stage: &'static str, done: u64, total: u64) -> Result<(), Cancelled> {
        if stage == "expanding" {
            self.expanded.store(true, Relaxed);
        }
        self.inner.advance(stage, done, total)
    }

    fn explain(&self, step: fmt::Arguments<'_>) {
        self.inner.explain(step);
    }
}
