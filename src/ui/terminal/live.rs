//! The line that shows long work going on.

use crate::base::activity::Tally;
use crate::method::derivation::{Phase, Progress};
use crate::session::Settings;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

/// Does the work. After a second of it, a terminal shows how far it has come.
pub(super) fn watch<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    show(|| of_phases(progress), work)
}

/// As [`watch`], for a check, in which several ways may be at work.
pub(super) fn watch_check<T>(settings: &Settings, work: impl FnOnce() -> T) -> T {
    *settings.activity.tally() = Tally::default();
    let state = || match settings.activity.tally().clone() {
        Tally { ways, .. } if matches!(ways[..], [] | ["paper"]) => of_phases(&settings.progress),
        Tally { ways, counts } => {
            let who = if ways.len() > 2 {
                format!("{} ways at work", ways.len())
            } else {
                ways.join(" and ")
            };
            counts.iter().fold(who, |text, (things, count)| format!("{text}, {count} {things}"))
        }
    };
    show(state, work)
}

fn show<T>(state: impl Fn() -> String + Send, work: impl FnOnce() -> T) -> T {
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
                    let seconds = start.elapsed().as_secs();
                    line.set_message(format!("{}, {seconds} s (Ctrl-C stops)", state()));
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

fn of_phases(progress: &Progress) -> String {
    let (phase, definitions) = (progress.phase(), progress.definitions());
    match phase {
        Phase::Specialize if definitions == 0 => "working".into(),
        Phase::Specialize => format!("{phase}: {definitions} definitions"),
        _ => format!("{phase}: {definitions} definitions, {} facts", progress.facts()),
    }
}

/// A bar over so many items. It is hidden unless standard error is a terminal.
pub(super) fn bar(items: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}");
    ProgressBar::new(items as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}
