//! The line that shows long work going on.

use crate::method::derivation::{Phase, Progress};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

/// Does the work. After a second of it, a terminal shows how far it has come.
pub(super) fn watch<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (done, signal) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        // Without the thread there is no line, and the work is done all the same.
        _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let start = Instant::now();
            let goes_on = |wait| signal.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if goes_on(DELAY) {
                let line = ProgressBar::new_spinner();
                while goes_on(REFRESH) {
                    line.set_message(describe(progress, start.elapsed()));
                    line.tick();
                }
                line.finish_and_clear();
            }
        });
        let result = work();
        drop(done);
        result
    })
}

fn describe(progress: &Progress, elapsed: Duration) -> String {
    let (phase, definitions) = (progress.phase(), progress.definitions());
    let state = match phase {
        Phase::Specialize if definitions == 0 => "working".into(),
        Phase::Specialize => format!("{phase}: {definitions} definitions"),
        _ => format!("{phase}: {definitions} definitions, {} facts", progress.facts()),
    };
    format!("{state}, {} s (Ctrl-C stops)", elapsed.as_secs())
}

/// A bar over so many items. It is hidden unless standard error is a terminal.
pub(super) fn bar(items: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}");
    ProgressBar::new(items as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
