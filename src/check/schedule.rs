//! Which ways run when: a few short tries in a row, then a race. Every figure of that is here.
//!
//! The figures are in units of work, of which a millisecond has some tens of thousands.

use super::features::Kind;
use super::problem::Problem;
use super::race::race;
use super::way::{Entry, Way};
use crate::base::budget::Budget;
use crate::base::turns::Pace;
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
const WIDE_NET: u64 = 1_000_000;
/// `invariants` answers with Top, and so with few definitions, or else not soon.
const FEW_DEFINITIONS: u64 = 60_000;
/// With this `pdr` decides most small clauses, sooner than the threads would have started.
const FEW_LEMMAS: u64 = 150_000;
/// Some thousands of single states, among which a short path or a small model is found.
const FEW_STATES: u64 = 600_000;

/// Polyhedra do badly on Boolean structure, and a large protocol needs `pdr` on a core of its own.
const FOR_BOOLEANS: &[(&str, u64)] = &[("pdr", 48), ("unrolling", 20), ("iteration", 14)];
/// No polyhedron of that many dimensions is cheap, while single states are.
const FOR_MARKINGS: &[(&str, u64)] =
    &[("enumeration", 40), ("diagrams", 48), ("temporal", 6), ("covering", 6)];
/// A safety goal is also open to the ways that need no bound on the markings.
const FOR_SAFE_MARKINGS: &[(&str, u64)] = &[
    ("covering", 20),
    ("enumeration", 16),
    ("diagrams", 16),
    ("pdr", 16),
    ("iteration", 8),
    ("acceleration", 6),
];

struct Plan {
    /// The ways to try before any thread is started, each with its work.
    tries: Vec<(&'static str, u64)>,
    /// If there are any, these ways start the race with these shares, and each other has one.
    favourites: &'static [(&'static str, u64)],
}

fn plan(kind: Kind) -> Plan {
    let (tries, favourites) = match kind {
        Kind::Boolean => (Vec::new(), FOR_BOOLEANS),
        Kind::Numeric => {
            (vec![("paper", GLANCE), ("covering", SMALL_NET), ("pdr", FEW_LEMMAS)], &[][..])
        }
        Kind::Safety { transitions } => {
            let first = TEXTBOOK + PER_TRANSITION * transitions as u64;
            (
                vec![("paper", first), ("covering", SMALL_NET), ("invariants", FEW_DEFINITIONS)],
                &[][..],
            )
        }
        Kind::WideSafety { is_marked } => (
            vec![("paper", GLANCE), ("covering", WIDE_NET), ("invariants", FEW_DEFINITIONS)],
            if is_marked { FOR_SAFE_MARKINGS } else { &[] },
        ),
        Kind::Nested => (vec![("paper", TEXTBOOK)], &[][..]),
        Kind::MarkedNet => (vec![("paper", GLANCE), ("enumeration", FEW_STATES)], FOR_MARKINGS),
    };
    Plan { tries, favourites }
}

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
    let Plan { tries, favourites } = match &entries[..] {
        [only] => Plan { tries: vec![(only.way.name, ALONE)], favourites: &[] },
        _ => plan(Kind::of(problem)),
    };
    for (name, work) in tries {
        let Some(at) = entries.iter().position(|entry| entry.way.name == name) else { continue };
        entries[at].run(problem, &budget.share(work));
        if entries[at].is_final() {
            entries[at..].rotate_left(1);
            return entries;
        }
    }
    let rank = |way: &Way| favourites.iter().position(|(name, _)| *name == way.name);
    let seat = |way: &Way| match rank(way) {
        Some(rank) => (rank, favourites[rank].1),
        None => (favourites.len(), if favourites.is_empty() { way.share } else { 1 }),
    };
    race(problem, entries, Pace { limit: problem.options.work.unwrap_or(RACE.limit), ..RACE }, seat)
}
