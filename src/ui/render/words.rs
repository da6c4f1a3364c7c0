//! Counts, times and verdicts in words.

use crate::check::Verdict;
use crate::ui::markup::{Line, Role};
use std::time::Duration;

/// `1 fact`, `2 facts`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Without the unit, and with a decimal only where it says something.
pub(crate) fn milliseconds(time: Duration) -> String {
    let milliseconds = time.as_secs_f64() * 1e3;
    format!("{milliseconds:.*}", usize::from(milliseconds < 99.95))
}

pub(super) fn verdict_word(verdict: Verdict) -> Line {
    let role = match verdict {
        Verdict::Holds => Role::Good,
        Verdict::Fails => Role::Bad,
        Verdict::Unknown => Role::Warning,
    };
    Line::new().with(role, verdict)
}
