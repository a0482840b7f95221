//! How a long computation reports to its caller, and is stopped by it.

use std::fmt;

/// The caller's [`Progress`] asked to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the computation was cancelled")]
pub struct Cancelled;

/// A callback for long computations. It may be called from several threads.
pub trait Progress: Sync {
    /// `done` of at most `total` units of `stage` are finished. An error stops the computation.
    fn advance(&self, stage: &'static str, done: u64, total: u64) -> Result<(), Cancelled> {
        let _ = (stage, done, total);
        Ok(())
    }

    /// One step of the reasoning, as a line for a person. The text is formatted only if the implementation
    /// uses it.
    fn explain(&self, step: fmt::Arguments<'_>) {
        let _ = step;
    }
}

/// Reports nothing and never cancels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Progress for Silent {}
