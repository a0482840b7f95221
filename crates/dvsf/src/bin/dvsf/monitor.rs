//! The progress bar, and the steps that `--explain` shows.

use std::fmt;
use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use dvsf::{Cancelled, Progress};
use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(100);
/// Steps past this many are counted and not kept.
const MOST_STEPS: usize = 10_000;

#[derive(Debug)]
pub(crate) struct Monitor {
    /// `None` unless standard error is a terminal.
    stage: Option<Mutex<Stage>>,
    /// `None` without `--explain`.
    steps: Option<Mutex<Steps>>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Stage {
    name: &'static str,
    done: u64,
    total: u64,
}

#[derive(Debug, Default)]
struct Steps {
    kept: Vec<String>,
    dropped: u64,
}

impl Monitor {
    pub(crate) fn new(explain: bool) -> Self {
        Self { stage: stderr().is_terminal().then(Mutex::default), steps: explain.then(Mutex::default) }
    }

    /// Runs `work`, under a bar if it lasts. The bar is gone when this returns.
    pub(crate) fn watch<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> T {
        let Some(stage) = &self.stage else { return work() };
        *lock(stage) = Stage { name, ..Stage::default() };
        thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            let lasts = move |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            // Without a thread for the bar, the work goes on unseen.
            let _ = thread::Builder::new().spawn_scoped(scope, move || draw(stage, lasts));
            work()
        })
    }

    /// The steps so far, if they were asked for.
    pub(crate) fn take_steps(&self) -> Option<Vec<String>> {
        let Steps { mut kept, dropped } = std::mem::take(&mut *lock(self.steps.as_ref()?));
        kept.extend((dropped > 0).then(|| format!("... and {dropped} more steps")));
        Some(kept)
    }
}

impl Progress for Monitor {
    fn advance(&self, name: &'static str, done: u64, total: u64) -> Result<(), Cancelled> {
        // No worker waits for the bar.
        if let Some(mut stage) = self.stage.as_ref().and_then(|stage| stage.try_lock().ok()) {
            *stage = Stage { name, done, total };
        }
        Ok(())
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

/// `lasts` waits for a time, and says whether the work is still going on.
fn draw(stage: &Mutex<Stage>, lasts: impl Fn(Duration) -> bool) {
    if !lasts(DELAY) {
        return;
    }
    let style = |template| {
        ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> ")
    };
    let (counted, open) =
        (style("{spinner} {elapsed} {msg} [{bar:30}] {pos}/{len}"), style("{spinner} {elapsed} {msg}"));
    let bar = ProgressBar::new(0).with_elapsed(DELAY);
    while lasts(FRAME) {
        let Stage { name, done, total } = *lock(stage);
        bar.set_style(if total == 0 { open.clone() } else { counted.clone() });
        bar.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
        bar.set_message(name);
    }
    bar.finish_and_clear();
}
