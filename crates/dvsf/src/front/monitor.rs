//! How far the work has come, the steps that it explains, and the signal to stop it.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use crate::{Cancelled, Progress};

/// Steps past this many are counted and not kept.
const MOST_STEPS: usize = 10_000;

/// Draws a progress bar, on a thread of its own. Its second argument waits for a time, and says whether the work is
/// still going on.
pub type Bar = fn(&Monitor, &dyn Fn(Duration) -> bool);

/// By default it keeps neither the stage nor the steps.
#[derive(Debug, Default)]
pub struct Monitor {
    stage: Option<Mutex<Stage>>,
    steps: Option<Mutex<Steps>>,
    bar: Option<Bar>,
    is_cancelled: AtomicBool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Stage {
    pub name: &'static str,
    pub done: u64,
    /// 0 if the amount of work is not known.
    pub total: u64,
}

#[derive(Debug, Default)]
struct Steps {
    kept: Vec<String>,
    dropped: u64,
}

impl Monitor {
    /// A monitor that keeps the steps if they are to be explained.
    pub fn new(explain: bool) -> Self {
        Self { steps: explain.then(Mutex::default), ..Self::default() }
    }

    /// The same, and it keeps the [`stage`](Self::stage).
    pub fn with_stage(self) -> Self {
        Self { stage: Some(Mutex::default()), ..self }
    }

    /// The same, and it runs `bar` while an input is parsed or solved.
    pub fn with_bar(self, bar: Bar) -> Self {
        Self { bar: Some(bar), ..self.with_stage() }
    }

    pub fn stage(&self) -> Stage {
        self.stage.as_ref().map(|stage| *lock(stage)).unwrap_or_default()
    }

    /// Makes the work stop when it next reports its progress.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Runs `work` as the stage `name`. Any bar is gone when this returns.
    pub(super) fn watch<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> T {
        self.stage.iter().for_each(|stage| *lock(stage) = Stage { name, ..Stage::default() });
        let Some(bar) = self.bar else { return work() };
        thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            let lasts = move |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            // Without a thread for the bar, the work goes on unseen.
            let _ = thread::Builder::new().spawn_scoped(scope, move || bar(self, &lasts));
            work()
        })
    }

    /// The steps so far, if they were asked for.
    pub(super) fn steps(&self) -> Option<Vec<String>> {
        let steps = lock(self.steps.as_ref()?);
        let rest = (steps.dropped > 0).then(|| format!("... and {} more steps", steps.dropped));
        Some(steps.kept.iter().cloned().chain(rest).collect())
    }
}

impl Progress for Monitor {
    fn advance(&self, name: &'static str, done: u64, total: u64) -> Result<(), Cancelled> {
        // No worker waits for the bar.
        if let Some(mut stage) = self.stage.as_ref().and_then(|stage| stage.try_lock().ok()) {
            *stage = Stage { name, done, total };
        }
        if self.is_cancelled.load(Ordering::Relaxed) { Err(Cancelled) } else { Ok(()) }
    }

    fn explain(&self, step: fmt::Arguments<'_>) {
        match self.steps.as_ref().map(lock) {
            Some(mut steps) if steps.kept.len() < MOST_STEPS => steps.kept.push(step.to_string()),
            Some(mut steps) => steps.dropped += 1,
            None => {}
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Passes on the progress of some work, but not its steps.
pub(super) struct Unexplained<'a>(pub(super) &'a dyn Progress);

impl Progress for Unexplained<'_> {
    fn advance(&self, name: &'static str, done: u64, total: u64) -> Result<(), Cancelled> {
        self.0.advance(name, done, total)
    }
}
