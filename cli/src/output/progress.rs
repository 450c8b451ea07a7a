//! A progress bar. It draws only on a terminal, and leaves nothing behind.

use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

/// A run that is over sooner shows none.
const BAR_AFTER: Duration = Duration::from_millis(300);

const TICK: Duration = Duration::from_millis(100);

/// A bar that keeps turning while the command waits.
pub fn bar(template: &str) -> ProgressBar {
    let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden())
        .with_style(style(template))
        .with_finish(ProgressFinish::AndClear);
    let target = ProgressDrawTarget::stderr();
    if !target.is_hidden() {
        let later = bar.downgrade();
        thread::spawn(move || {
            thread::sleep(BAR_AFTER);
            if let Some(bar) = later.upgrade() {
                bar.set_draw_target(target);
                bar.enable_steady_tick(TICK);
            }
        });
    }
    bar
}

pub fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}
