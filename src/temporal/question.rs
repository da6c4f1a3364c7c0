//! Whether a formula holds in every initial state of a model.

use super::fairness::MAX_ASSUMPTIONS;
use super::kripke::{Assumption, Ctl, Kripke, Op};
use super::solution::Solution;
use crate::arith::linear::Domain;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Clause, Fair, Halt, Origin, Program, Term, listing};
use crate::language::query::Successors;
use crate::pipeline::{Question, Shared};
use std::sync::Arc;

const OWN_TS: Stop = Stop::GaveUp("the model's own ts/2 decides what `af` means");
const OWN_SAT: Stop = Stop::GaveUp("the program's own sat/2 decides what the formula means");
const LTL: Stop = Stop::GaveUp("it does not take ltl(...)");
const UNFAIR: Stop = Stop::GaveUp("it cannot respect fairness");
const TOO_FAIR: Stop = Stop::GaveUp("there are more than 64 assumptions of fairness");

pub(crate) struct Temporal {
    pub(crate) program: Arc<Program>,
    pub(crate) successors: Arc<Successors>,
    pub(crate) ctl: Ctl,
    kripke: Arc<Shared<Kripke>>,
}

impl Temporal {
    pub(crate) fn new(
        program: Arc<Program>,
        successors: Arc<Successors>,
        formula: &Term,
    ) -> Temporal {
        Temporal {
            ctl: Ctl::of(&program, formula),
            program,
            successors,
            kripke: Arc::new(Shared::new()),
        }
    }

    pub(crate) fn of(program: Arc<Program>, ctl: Ctl) -> Temporal {
        let successors = Arc::new(Successors::new(program.clone()));
        Temporal { program, successors, ctl, kripke: Arc::new(Shared::new()) }
    }

    /// Another question about the same model.
    pub(crate) fn with_formula(&self, ctl: Ctl) -> Temporal {
        let (program, successors) = (self.program.clone(), self.successors.clone());
        Temporal { program, successors, ctl, kripke: self.kripke.clone() }
    }

    pub(crate) fn kripke(&self, budget: &Budget) -> Result<&Kripke, Halt> {
        self.kripke.get(|| Kripke::new(&self.program, &self.successors, budget))
    }

    /// For a way that knows the five operators and no fairness.
    pub(crate) fn require_usual_meaning(&self) -> Result<(), Stop> {
        self.require_prelude().and(self.require_ctl())
    }

    /// For a way that asks the clauses of `sat/2`, which know neither fairness nor `ltl`.
    pub(crate) fn require_prelude(&self) -> Result<(), Stop> {
        if self.ctl.has_ltl() {
            return Err(LTL);
        }
        // A clause that is not unfolded may call any operator.
        let may_matter = self.has_af() || self.ctl.is_redefined();
        if may_matter && !self.ctl.fairness().is_empty() { Err(UNFAIR) } else { Ok(()) }
    }

    /// For a way that knows the five operators, and the fair `af`.
    pub(crate) fn require_ctl(&self) -> Result<(), Stop> {
        if self.ctl.has_ltl() { Err(LTL) } else { self.require_graph() }
    }

    /// Declines a formula that does not mean what the graph of `t/2` says.
    pub(crate) fn require_graph(&self) -> Result<(), Stop> {
        match () {
            () if self.ctl.is_redefined() => Err(OWN_SAT),
            () if self.has_af() && self.program.defines("ts", 2) => Err(OWN_TS),
            () if self.ctl.fairness().len() > MAX_ASSUMPTIONS => Err(TOO_FAIR),
            () => Ok(()),
        }
    }

    fn has_af(&self) -> bool {
        self.ctl.uses(|op| matches!(op, Op::Af(_)))
    }
}

impl Question for Temporal {
    type Answer = Solution;

    fn text(&self, _: &Budget) -> Result<String, Halt> {
        let directive = |assumption: &Assumption| match assumption.kind {
            Fair::Often(condition) => format!(":- fair({}).", self.ctl.term(condition, true)),
            Fair::Weakly(action) => format!(":- weakly_fair({}).", Term::Atom(action)),
            Fair::Strongly(action) => format!(":- strongly_fair({}).", Term::Atom(action)),
        };
        let integers = (self.program.domain() == Domain::Integer).then(|| ":- integers.".into());
        let is_shown = |clause: &&Arc<Clause>| {
            clause.origin != Origin::Prelude && !matches!(clause.head.parts(), ("property", [_, _]))
        };
        let clauses = self.program.clauses().iter().filter(is_shown).map(|c| listing::clause(c));
        let goal = format!("property(goal, {}).", self.ctl.term(self.ctl.root(), true));
        let lines =
            integers.into_iter().chain(clauses).chain(self.ctl.fairness().iter().map(directive));
        Ok(lines.chain([goal]).map(|line| line + "\n").collect())
    }
}
