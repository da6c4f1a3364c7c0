//! Which ways run when: a few short tries in a row, then a race.
//!
//! A strategy that the user chose races alone. That keeps the deadline even while one linear
//! program, which cannot be interrupted, outlasts it.

use super::problem::Problem;
use super::race::race;
use super::ways::{COVERING, Entry, INVARIANTS, OTHERS, PAPER, Way};
use crate::base::budget::Budget;
use crate::language::program::{Clause, Functor, Program, Term};
use std::sync::Arc;

/// The numbers in a state from which a model is wide.
const WIDE: usize = 8;
/// The bytes of a clause whose constraints may take too long for this thread to wait.
const LONG_CLAUSE: usize = 12_000;
/// A model can be long and still easy, so the first try grows with it.
const PER_TRANSITION: u64 = 2_000;

/// What each way did. If one ended the check, it is the last.
pub(super) fn decide(problem: &Arc<Problem>, paper: Entry) -> Vec<Entry> {
    let is_automatic = problem.options.strategy.is_none();
    let others = OTHERS.iter().filter(|way| is_automatic && (way.applies)(problem));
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

/// The ways to try before any thread is started, each with its work. The paper's comes first, so
/// that an easy model shows the textbook derivation.
fn short_tries(problem: &Problem) -> Vec<(&'static Way, u64)> {
    match problem.formula() {
        _ if problem.model.longest_clause() > LONG_CLAUSE => Vec::new(),
        _ if problem.options.strategy.is_some() => vec![(&PAPER, 500_000)],
        None if problem.model.horn().is_some() => vec![(&PAPER, 25_000), (&COVERING, 200_000)],
        Some(_) if !problem.is_safety() => vec![(&PAPER, 100_000)],
        Some((program, _)) if is_wide(program) => {
            vec![(&PAPER, 15_000), (&COVERING, 600_000), (&INVARIANTS, 60_000)]
        }
        _ => vec![
            (&PAPER, 120_000 + PER_TRANSITION * transitions(problem)),
            (&COVERING, 200_000),
            (&INVARIANTS, 40_000),
        ],
    }
}

fn transitions(problem: &Problem) -> u64 {
    problem.model.written().map_or(0, |program| program.clauses_of(Functor::new("t", 2)).len())
        as u64
}

/// Polyhedra grow costly with their dimension, and a model with so many numbers is often a net.
fn is_wide(program: &Program) -> bool {
    let numbers = |clause: &Clause| {
        clause.head.subterms().filter(|t| matches!(t, Term::Var(_) | Term::Number(_))).count()
    };
    program.clauses_of(Functor::new("initial", 1)).iter().any(|clause| numbers(clause) >= WIDE)
}
