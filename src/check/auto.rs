//! The automatic mode: a few short tries in a row, then a race.

use super::problem::Problem;
use super::race::race;
use super::ways::{COVERING, Entry, OTHERS, PAPER, Way};
use crate::budget::Budget;
use std::sync::Arc;

/// What each way did. If one ended the check, it is the last.
pub(super) fn decide(problem: &Arc<Problem>, paper: Entry) -> Vec<Entry> {
    let others = OTHERS.iter().filter(|way| (way.applies)(problem));
    let mut entries: Vec<Entry> =
        [paper].into_iter().chain(others.map(|way| Entry::new(way, None))).collect();
    let budget = Budget::new(problem.options.limits.clone(), None);
    for (way, work) in short_tries(problem) {
        let Some(at) = entries.iter().position(|entry| std::ptr::eq(entry.way, way)) else {
            continue;
        };
        if entries[at].is_open() {
            entries[at].run(problem, &budget.share(work));
        }
        if entries[at].is_final() {
            entries[at..].rotate_left(1);
            return entries;
        }
    }
    race(problem, entries)
}

/// The ways to try before any thread is started, each with its work.
fn short_tries(_: &Problem) -> Vec<(&'static Way, u64)> {
    vec![(&PAPER, 300_000), (&COVERING, 300_000)]
}
