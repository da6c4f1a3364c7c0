//! Which ways run when: a few short tries in a row, then a race. Every figure of that is here.
//!
//! The figures are in units of work, of which a millisecond has some tens of thousands. The choice
//! reads what the clauses are like, never the format that they came in.

use super::problem::{Asked, Problem};
use super::race::race;
use super::way::{Entry, Way};
use super::ways::PAPER;
use crate::base::budget::Budget;
use crate::base::turns::Pace;
use crate::horn::{Horn, HornClause};
use crate::language::program::{Clause, Functor, Program, Term};
use crate::method::derivation::Derivation;
use std::sync::Arc;

/// The turns of the race, for each share. They start at about a millisecond, so that an easy goal
/// is soon answered, and grow, so that a hard one loses little to switching.
const RACE: Pace = Pace { first: 30_000, percent: 25, longest: 500_000, limit: u64::MAX };

/// A way that runs alone does so much before it gets a thread, which is all that most goals need.
const ALONE: u64 = 500_000;
/// Enough for the paper's method on a model of a textbook's size, which then shows the textbook's
/// derivation.
const TEXTBOOK: u64 = 120_000;
/// A model can be long and still easy, so that try grows with each transition.
const PER_TRANSITION: u64 = 2_000;
/// Where the paper's method seldom answers first: enough for the cases in which it does.
const GLANCE: u64 = 20_000;
/// `covering` declines at once what is no net, and decides most small nets with this.
const SMALL_NET: u64 = 200_000;
/// A wide model is most often a net, so `covering` gets the work that the paper's method does not.
const WIDE_NET: u64 = 600_000;
/// `invariants` answers with Top, and so with few definitions, or else not soon.
const FEW_DEFINITIONS: u64 = 60_000;
/// Small clauses are often decided in less time than it takes to start the threads.
const FEW_LEMMAS: u64 = 40_000;

/// The numbers in a state from which a model is wide: polyhedra grow costly with their dimension.
const WIDE: usize = 8;
/// The atoms of a clause that no short try would even finish reading.
const LONG_CLAUSE: usize = 200;

/// The ways that take part. The paper's goes on with a derivation that has `begun`.
pub(super) fn entries(problem: &Problem, mut begun: Option<Derivation>) -> Vec<Entry> {
    let takes_part = |way: &&Way| match problem.options.way {
        Some(name) => way.name == name,
        None => {
            way.is_paper() || problem.options.strategy.is_none() && way.accepts(problem).is_ok()
        }
    };
    let entry = |way: &'static Way| Entry {
        derivation: begun.take_if(|_| way.is_paper()),
        ..Entry::new(way)
    };
    Way::all().iter().filter(takes_part).map(entry).collect()
}

/// What each way did. If one ended the check, it is the last.
pub(super) fn decide(problem: &Arc<Problem>, mut entries: Vec<Entry>) -> Vec<Entry> {
    let budget = Budget::new(problem.options.limits.clone(), None);
    for (name, work) in short_tries(problem, &entries) {
        let Some(at) = entries.iter().position(|entry| entry.way.name == name) else { continue };
        entries[at].run(problem, &budget.share(work));
        if entries[at].is_final() {
            entries[at..].rotate_left(1);
            return entries;
        }
    }
    race(problem, entries, Pace { limit: problem.options.work.unwrap_or(RACE.limit), ..RACE })
}

/// The ways to try before any thread is started, each with its work.
fn short_tries(problem: &Problem, entries: &[Entry]) -> Vec<(&'static str, u64)> {
    let (paper, program) = (PAPER.name, problem.model.written());
    match (&problem.asked, entries) {
        (Asked::Horn(horn), _) if longest_clause(horn) > LONG_CLAUSE => Vec::new(),
        (_, [only]) => vec![(only.way.name, ALONE)],
        (Asked::Horn(_), _) => vec![(paper, GLANCE), ("covering", SMALL_NET), ("pdr", FEW_LEMMAS)],
        (Asked::Formula(_), _) if !problem.is_safety() => vec![(paper, TEXTBOOK)],
        (Asked::Formula(_), _) if program.is_some_and(|program| is_wide(program)) => {
            vec![(paper, GLANCE), ("covering", WIDE_NET), ("invariants", FEW_DEFINITIONS)]
        }
        _ => {
            let transitions = program.map_or(0, |p| p.clauses_of(Functor::new("t", 2)).len());
            let first = TEXTBOOK + PER_TRANSITION * transitions as u64;
            vec![(paper, first), ("covering", SMALL_NET), ("invariants", FEW_DEFINITIONS)]
        }
    }
}

fn longest_clause(horn: &Horn) -> usize {
    let atoms = |clause: &HornClause| {
        let parts = clause.constraint.subformulas();
        parts.filter(|part| part.form().is_some()).take(LONG_CLAUSE + 1).count()
    };
    horn.clauses.iter().map(atoms).max().unwrap_or(0)
}

fn is_wide(program: &Program) -> bool {
    let numbers = |clause: &Clause| {
        clause.head.subterms().filter(|t| matches!(t, Term::Var(_) | Term::Number(_))).count()
    };
    program.clauses_of(Functor::new("initial", 1)).iter().any(|clause| numbers(clause) >= WIDE)
}
