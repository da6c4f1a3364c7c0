//! The ways of proving, behind one interface.

use super::confirm::{confirm, confirm_invariant, safe};
use super::problem::Problem;
use crate::base::budget::{Budget, Stop};
use crate::engines::{fixpoints, ground, nets, pdr, polyhedra};
use crate::horn::{Answer, Horn, Interpretation};
use crate::language::program::Halt;
use crate::method::derivation::{Derivation, Extras, Phase, Progress};
use crate::method::generalize::{Firing, Operator, Strategy};
use crate::temporal::evidence::{Derived, Trace};

const INEXACT: Stop = Stop::GaveUp("Phase 2 ended without exact facts for the goal");

/// The facts that a predicate may have before the first approximate Phase 2 merges them.
const FIRST_PATIENCE: usize = 2;

pub(super) struct Way {
    pub(super) name: &'static str,
    /// What follows "by" in a verdict.
    pub(super) summary: &'static str,
    pub(super) applies: fn(&Problem) -> bool,
    /// Whether it can answer [`Finding::Safe`].
    pub(super) finds_invariants: bool,
    /// Its part of the work in a race.
    pub(super) share: u64,
    /// Whether it keeps all that it derives, so that it would take the memory of the others.
    pub(super) hoards: bool,
    /// A way that specializes keeps its derivation in the slot, and goes on with one found there.
    pub(super) run: fn(&Problem, &mut Option<Derivation>, &Budget) -> Result<Finding, Halt>,
}

/// A verdict, with what the way has to show for it.
pub(super) enum Finding {
    /// The derivation holds the rest.
    Derived(bool),
    Safe(Invariant),
    /// A verdict on a formula, with the path that shows it.
    Path(bool, Trace),
    /// A derivation of `false`.
    Refuted(Vec<Derived>),
    /// Where each subformula is true.
    Labelled(Box<crate::temporal::Solution>),
}

/// A model of the Horn clauses.
#[derive(Clone)]
pub(super) struct Invariant {
    pub(super) formulas: Interpretation,
    /// It is one of [`Problem::integral`]: its real arguments are integers as well.
    pub(super) is_integral: bool,
}

impl From<Interpretation> for Invariant {
    fn from(formulas: Interpretation) -> Invariant {
        Invariant { formulas, is_integral: false }
    }
}

pub(super) static PAPER: Way = Way {
    name: "paper",
    summary: "specialization",
    applies: |_| true,
    finds_invariants: false,
    share: 2,
    hoards: true,
    run: |problem, slot, budget| {
        let strategy = problem.options.strategy.unwrap_or_default();
        let derivation = begin(problem, slot, strategy, Extras::default(), budget)?;
        both_phases(derivation, budget, &problem.options.progress)
    },
};

pub(super) static INVARIANTS: Way = Way {
    name: "invariants",
    summary: "specialization with invariants",
    applies: |problem| problem.formula().is_some(),
    finds_invariants: false,
    share: 2,
    hoards: true,
    run: |problem, slot, budget| {
        let extras =
            Extras { invariants: Some(problem.invariants(budget)?.clone()), patience: None };
        let strategy = Strategy::new(Firing::Always, Operator::Top);
        both_phases(begin(problem, slot, strategy, extras, budget)?, budget, &Progress::default())
    },
};

pub(super) static APPROXIMATION: Way = Way {
    name: "approximation",
    summary: "specialization and approximation",
    applies: |problem| problem.model.horn().is_none(),
    finds_invariants: false,
    share: 1,
    hoards: true,
    run: approximate,
};

pub(super) static COVERING: Way = Way {
    name: "covering",
    summary: "search through the markings of a net",
    applies: Problem::is_horn,
    finds_invariants: true,
    share: 4,
    hoards: false,
    // Checking its invariant can cost more than finding it, so that waits for a certificate.
    run: |problem, _, budget| match (nets::COVERING.solve)(problem.horn(budget)?, budget)? {
        Answer::Safe(formulas) => safe(problem, formulas.into(), budget),
        answer => confirm(problem, answer, budget),
    },
};

pub(super) static PDR: Way = Way {
    name: "pdr",
    summary: "property-directed reachability",
    applies: Problem::is_horn,
    finds_invariants: true,
    share: 8,
    hoards: false,
    run: |problem, _, budget| on_horn(problem, &pdr::PDR, budget),
};

pub(super) static UNROLLING: Way = Way {
    name: "unrolling",
    summary: "bounded model checking",
    applies: Problem::is_horn,
    finds_invariants: false,
    share: 2,
    hoards: true,
    run: |problem, _, budget| on_horn(problem, &pdr::UNROLLING, budget),
};

pub(super) static TEMPORAL: Way = Way {
    name: "temporal",
    summary: "fixpoints, ranking functions and recurrent sets",
    applies: |problem| problem.temporal().is_ok_and(|q| (fixpoints::FIXPOINTS.accepts)(q).is_ok()),
    finds_invariants: false,
    share: 4,
    hoards: false,
    run: |problem, _, budget| {
        Ok(Finding::Labelled(Box::new((fixpoints::FIXPOINTS.solve)(problem.temporal()?, budget)?)))
    },
};

pub(super) static ENUMERATION: Way = Way {
    name: "enumeration",
    summary: "listing every reachable state",
    applies: |problem| problem.temporal().is_ok_and(|q| (ground::GROUND.accepts)(q).is_ok()),
    finds_invariants: false,
    share: 1,
    hoards: true,
    run: |problem, _, budget| {
        Ok(Finding::Labelled(Box::new((ground::GROUND.solve)(problem.temporal()?, budget)?)))
    },
};

pub(super) static ITERATION: Way = Way {
    name: "iteration",
    summary: "analysis forwards and backwards",
    applies: Problem::is_horn,
    finds_invariants: true,
    share: 4,
    hoards: false,
    run: |problem, _, budget| on_horn(problem, &polyhedra::ITERATION, budget),
};

pub(super) static CONGRUENCES: Way = Way {
    name: "congruences",
    summary: "analysis over the integers",
    applies: Problem::is_horn,
    finds_invariants: true,
    share: 1,
    hoards: false,
    run: |problem, _, budget| match polyhedra::analyze(problem.integral(budget)?, budget)? {
        Answer::Safe(formulas) => {
            confirm_invariant(problem, Invariant { formulas, is_integral: true }, budget)
        }
        answer => confirm(problem, answer, budget),
    },
};

pub(super) static ACCELERATION: Way = Way {
    name: "acceleration",
    summary: "forward search with accelerated loops",
    applies: Problem::is_horn,
    finds_invariants: true,
    share: 3,
    hoards: false,
    run: |problem, _, budget| on_horn(problem, &polyhedra::ACCELERATION, budget),
};

/// Every way but the paper's, in the order in which they first get a turn.
pub(super) static OTHERS: &[&Way] = &[
    &COVERING,
    &ITERATION,
    &PDR,
    &ACCELERATION,
    &TEMPORAL,
    &INVARIANTS,
    &UNROLLING,
    &APPROXIMATION,
    &CONGRUENCES,
    &ENUMERATION,
];

/// A way at work on one problem.
pub(super) struct Entry {
    pub(super) way: &'static Way,
    pub(super) derivation: Option<Derivation>,
    /// [`Stop::Work`] for as long as it could go on.
    pub(super) result: Result<Finding, Halt>,
}

impl Entry {
    pub(super) fn new(way: &'static Way, derivation: Option<Derivation>) -> Entry {
        Entry { way, derivation, result: Err(Stop::Work.into()) }
    }

    pub(super) fn run(&mut self, problem: &Problem, budget: &Budget) {
        self.result = (self.way.run)(problem, &mut self.derivation, budget);
    }

    pub(super) fn is_open(&self) -> bool {
        matches!(self.result, Err(Halt::Stop(Stop::Work)))
    }

    pub(super) fn is_paper(&self) -> bool {
        std::ptr::eq(self.way, &PAPER)
    }

    /// A verdict ends the check, and so does an error in the paper's run. Another way may meet
    /// an error only because it knows less of the numbers.
    pub(super) fn is_final(&self) -> bool {
        self.result.is_ok() || self.is_paper() && matches!(self.result, Err(Halt::Error(_)))
    }
}

fn begin<'a>(
    problem: &Problem,
    slot: &'a mut Option<Derivation>,
    strategy: Strategy,
    extras: Extras,
    budget: &Budget,
) -> Result<&'a mut Derivation, Halt> {
    if let Some(derivation) = slot {
        return Ok(derivation);
    }
    let task = problem.model.task(&problem.goal, budget)?;
    let successors = problem.model.clauses(budget)?.successors.clone();
    Ok(slot.insert(Derivation::with(task, strategy, extras, successors, budget)?))
}

fn both_phases(
    derivation: &mut Derivation,
    budget: &Budget,
    progress: &Progress,
) -> Result<Finding, Halt> {
    derivation.run(Phase::BottomUp, budget, progress)?;
    Ok(Finding::Derived(derivation.truth().ok_or(INEXACT)?))
}

/// Each time the two bounds fail to meet, Phase 2 starts again with twice the patience.
fn approximate(
    problem: &Problem,
    slot: &mut Option<Derivation>,
    budget: &Budget,
) -> Result<Finding, Halt> {
    let extras = Extras { invariants: None, patience: Some(FIRST_PATIENCE) };
    let derivation = begin(problem, slot, Strategy::default(), extras, budget)?;
    let mut patience = FIRST_PATIENCE;
    loop {
        let result = both_phases(derivation, budget, &Progress::default());
        if !matches!(result, Err(Halt::Stop(INEXACT))) || derivation.facts() < patience {
            return result;
        }
        patience *= 2;
        derivation.set_patience(patience);
    }
}

fn on_horn(
    problem: &Problem,
    engine: &crate::pipeline::Engine<Horn>,
    budget: &Budget,
) -> Result<Finding, Halt> {
    confirm(problem, (engine.solve)(problem.horn(budget)?, budget)?, budget)
}
