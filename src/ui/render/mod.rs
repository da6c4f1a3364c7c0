//! Data as text for a terminal, and as JSON.

mod code;
mod diagnostic;
mod json;
mod path;
mod sets;
mod table;
mod verdict;

pub(crate) use code::{highlighted, listing, program};
pub(crate) use diagnostic::diagnostic;
pub(crate) use json::json;
pub(crate) use sets::state_sets;
pub(crate) use table::{Cell, CellList, Row, comparison};
pub(crate) use verdict::{Place, headline, verdict, ways};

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

fn verdict_word(verdict: Verdict) -> Line {
    let role = match verdict {
        Verdict::Holds => Role::Good,
        Verdict::Fails => Role::Bad,
        Verdict::Unknown => Role::Warning,
    };
    Line::new().with(role, verdict)
}
