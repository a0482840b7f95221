//! The progress bar.

use std::time::Duration;

use dvsf::front::{Monitor, Stage};
use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(100);

/// `lasts` waits for a time, and says whether the work is still going on.
pub(crate) fn draw(monitor: &Monitor, lasts: &dyn Fn(Duration) -> bool) {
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
        let Stage { name, done, total } = monitor.stage();
        bar.set_style(if total == 0 { open.clone() } else { counted.clone() });
        bar.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
        bar.set_message(name);
    }
    bar.finish_and_clear();
}
