//! The line that shows long work going on.

use crate::base::activity::Tally;
use crate::method::derivation::{Phase, Progress};
use crate::session::Settings;
use crate::ui::markup::{Line, WIDTH};
use std::io::{self, IsTerminal, Write};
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

pub(super) fn show<T>(state: impl Fn() -> String + Send, work: impl FnOnce() -> T) -> T {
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
                while goes_on(REFRESH) {
                    draw(&format!("{}, {} s (Ctrl-C stops)", state(), start.elapsed().as_secs()));
                }
                draw("");
            }
        });
        let result = work();
        drop(done);
        result
    })
}

/// Replaces the line. It leaves room for the `^C` that a terminal echoes, which would else begin a
/// new line and leave this one standing.
fn draw(text: &str) {
    if io::stderr().is_terminal() {
        let columns =
            terminal_size::terminal_size_of(io::stderr()).map_or(WIDTH, |size| size.0.0.into());
        let line = Line::from(text).shortened(columns.saturating_sub(4));
        let text: String = line.pieces().iter().map(|piece| piece.1.as_str()).collect();
        _ = write!(io::stderr(), "\r{text}\x1b[K");
    }
}

fn of_phases(progress: &Progress) -> String {
    let (phase, definitions) = (progress.phase(), progress.definitions());
    match phase {
        Phase::Specialize if definitions == 0 => "working".into(),
        Phase::Specialize => format!("{phase}: {definitions} definitions"),
        _ => format!("{phase}: {definitions} definitions, {} facts", progress.facts()),
    }
}
