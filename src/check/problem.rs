//! One goal in each of the forms that the ways of proving take it in. Threads share them.

use super::{Goal, Model, Options};
use crate::arith::linear::Polyhedron;
use crate::base::budget::{Budget, Stop};
use crate::engines::polyhedra;
use crate::horn::{Horn, from_program};
use crate::language::program::{Functor, Halt, Program};
use crate::method::specialize::Invariants;
use crate::pipeline::Shared;
use crate::temporal::Temporal;
use crate::temporal::kripke::{Ctl, Kripke, Safety, shows_on_a_path};
use std::sync::Arc;

pub(super) const NOT_CTL: Stop = Stop::GaveUp("the goal is not a CTL formula");
const NOT_HORN: Stop = Stop::GaveUp("the clauses have negation, terms or products");
const NOT_INTEGRAL: Stop = Stop::GaveUp("it is for models over Q whose numbers stay whole");

/// What a goal asks.
pub(super) enum Question {
    /// Whether a formula holds in every initial state.
    Formula(Arc<Temporal>),
    /// Whether `false` cannot be derived from the input.
    Horn,
    /// Whether an atom has no derivation; or, if the flag is false, has one.
    Denial(Functor, bool),
}

pub(super) struct Problem {
    pub(super) model: Model,
    pub(super) goal: Goal,
    pub(super) options: Options,
    pub(super) question: Question,
    safety: Shared<Safety>,
    horn: Shared<Horn>,
    integral: Shared<Horn>,
    invariants: Shared<Arc<Invariants>>,
}

impl Problem {
    pub(super) fn new(model: &Model, goal: &Goal, options: &Options) -> Problem {
        let question = model.written().map_or(Question::Horn, |program| {
            let task = goal.task(program.clone());
            match (task.ctl_formula(), task.denied()) {
                (Some(formula), _) => {
                    let successors = model.successors().unwrap_or_else(|| {
                        Arc::new(crate::language::query::Successors::new(program.clone()))
                    });
                    Question::Formula(Arc::new(Temporal::new(
                        program.clone(),
                        successors,
                        &formula,
                    )))
                }
                (_, Some(denied)) => Question::Denial(denied, true),
                _ => Question::Denial(Functor { symbol: task.goal(), arity: 0 }, false),
            }
        });
        Problem {
            model: model.clone(),
            goal: goal.clone(),
            options: options.clone(),
            question,
            safety: Shared::new(),
            horn: Shared::new(),
            integral: Shared::new(),
            invariants: Shared::new(),
        }
    }

    /// The model and the formula, if the goal is one.
    pub(super) fn formula(&self) -> Option<(&Arc<Program>, &Ctl)> {
        let Question::Formula(question) = &self.question else { return None };
        Some((&question.program, &question.ctl))
    }

    /// Whether it may have the form of Horn clauses.
    pub(super) fn is_horn(&self) -> bool {
        self.formula().is_none_or(|(_, ctl)| shows_on_a_path(ctl, !self.truth_if_safe()))
    }

    /// Whether it holds just when those clauses cannot derive `false`.
    pub(super) fn is_safety(&self) -> bool {
        self.is_horn() && self.truth_if_safe()
    }

    /// The truth of the goal if `false` cannot be derived.
    pub(super) fn truth_if_safe(&self) -> bool {
        match &self.question {
            Question::Formula(question) => shows_on_a_path(&question.ctl, false),
            Question::Horn => true,
            Question::Denial(_, truth) => *truth,
        }
    }

    pub(super) fn temporal(&self) -> Result<&Arc<Temporal>, Stop> {
        if let Question::Formula(question) = &self.question { Ok(question) } else { Err(NOT_CTL) }
    }

    pub(super) fn kripke(&self, budget: &Budget) -> Result<(&Kripke, &Ctl), Halt> {
        let question = self.temporal()?;
        Ok((question.kripke(budget)?, &question.ctl))
    }

    pub(super) fn safety(&self, budget: &Budget) -> Result<&Safety, Halt> {
        let (kripke, ctl) = self.kripke(budget)?;
        self.safety.get(|| Safety::new(kripke, ctl, !self.truth_if_safe(), budget))
    }

    pub(super) fn horn(&self, budget: &Budget) -> Result<&Horn, Halt> {
        match &self.question {
            Question::Formula(_) => Ok(&self.safety(budget)?.horn),
            Question::Horn => Ok(self.model.horn().ok_or(NOT_HORN)?),
            Question::Denial(atom, _) => self
                .horn
                .get(|| Ok(from_program(self.model.program(budget)?, *atom).ok_or(NOT_HORN)?)),
        }
    }

    /// The Horn clauses over Z, if they are over Q and derive only integers.
    pub(super) fn integral(&self, budget: &Budget) -> Result<&Horn, Halt> {
        self.integral
            .get(|| Ok(polyhedra::integral(self.horn(budget)?, budget)?.ok_or(NOT_INTEGRAL)?))
    }

    /// Affine equalities and bounds that hold in the reachable states of each shape.
    pub(super) fn invariants(&self, budget: &Budget) -> Result<&Arc<Invariants>, Halt> {
        self.invariants.get(|| {
            let reachable = Safety::reachability(self.kripke(budget)?.0, budget)?;
            let sets: Vec<Polyhedron> = polyhedra::affine(&reachable.horn, budget)?;
            Ok(Arc::new(reachable.places.into_iter().map(|place| place.1).zip(sets).collect()))
        })
    }
}
