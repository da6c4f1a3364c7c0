//! One goal in each of the forms that the engines take it in. Threads share them.

use super::goal::Goal;
use super::model::{Input, Model};
use super::numeric::Numeric;
use super::options::Options;
use super::safety::{Claim, shows_on_a_path};
use super::stages::Chains;
use crate::base::budget::{Budget, Stop};
use crate::horn::{Horn, invariants};
use crate::language::program::{Functor, Halt, Program};
use crate::method::specialize::Invariants;
use crate::pipeline::Shared;
use crate::temporal::Temporal;
use crate::temporal::kripke::{Ctl, require_usual_operators};
use crate::theories::System;
use std::sync::Arc;

const NOT_CTL: Stop = Stop::GaveUp("the goal is not a CTL formula");
const NOT_SAFETY: Stop = Stop::GaveUp("no finite path can prove or refute the formula");

/// What a goal asks.
pub(super) enum Asked {
    /// Whether a formula holds in every initial state.
    Formula(Chains<Temporal>),
    /// Whether `false` cannot be derived from these clauses.
    Horn(Arc<Horn>),
    /// The same, over other sorts than numbers.
    Sorted(Arc<System>),
    /// Whether an atom has no derivation; or, if the flag is false, has one.
    Denial(Functor, bool),
}

pub(super) struct Problem {
    pub(super) model: Model,
    pub(super) goal: Goal,
    pub(super) options: Options,
    pub(super) asked: Asked,
    numeric: Shared<Numeric>,
    invariants: Shared<Arc<Invariants>>,
}

impl Asked {
    fn new(model: &Model, goal: &Goal) -> Asked {
        let clauses = match model.input() {
            Input::Horn(horn, _) => return Asked::Horn(horn.clone()),
            Input::Sorted(system) => return Asked::Sorted(system.clone()),
            Input::Program(clauses) => clauses,
        };
        let task = goal.task(clauses.program.clone());
        match (task.ctl_formula(), task.denied()) {
            (Some(formula), _) => {
                let (program, successors) = (clauses.program.clone(), clauses.successors.clone());
                Asked::Formula(Chains::new(Arc::new(Temporal::new(program, successors, &formula))))
            }
            (_, Some(denied)) => Asked::Denial(denied, true),
            _ => Asked::Denial(Functor { symbol: task.goal(), arity: 0 }, false),
        }
    }
}

impl Problem {
    pub(super) fn new(model: &Model, goal: &Goal, options: &Options) -> Problem {
        let (model, goal) = model.resolve(goal);
        Problem {
            asked: Asked::new(&model, &goal),
            model,
            goal,
            options: options.clone(),
            numeric: Shared::new(),
            invariants: Shared::new(),
        }
    }

    pub(super) fn chains(&self) -> Result<&Chains<Temporal>, Stop> {
        if let Asked::Formula(chains) = &self.asked { Ok(chains) } else { Err(NOT_CTL) }
    }

    pub(super) fn temporal(&self) -> Result<&Arc<Temporal>, Stop> {
        Ok(&self.chains()?.question)
    }

    /// The model and the formula, if the goal is one.
    pub(super) fn formula(&self) -> Option<(&Arc<Program>, &Ctl)> {
        self.temporal().ok().map(|question| (&question.program, &question.ctl))
    }

    /// Declines a goal that the clauses alone do not define: one with fairness or `ltl`.
    pub(super) fn require_prelude(&self) -> Result<(), Stop> {
        self.temporal().map_or(Ok(()), |question| question.require_prelude())
    }

    /// The formula, if it means what the prelude says.
    pub(super) fn usual_formula(&self) -> Option<&Ctl> {
        self.temporal().ok().filter(|q| q.require_usual_meaning().is_ok()).map(|q| &q.ctl)
    }

    /// Declines a goal that cannot have the form of Horn clauses. What a program's own operators
    /// come to, only specialization can tell.
    pub(super) fn require_horn(&self) -> Result<(), Stop> {
        self.require_prelude()?;
        let is_horn =
            self.formula().is_none_or(|(_, ctl)| shows_on_a_path(ctl, !self.truth_if_safe()));
        if is_horn { Ok(()) } else { Err(NOT_SAFETY) }
    }

    /// Whether it holds just when those clauses cannot derive `false`.
    pub(super) fn is_safety(&self) -> bool {
        self.require_horn().is_ok() && self.truth_if_safe()
    }

    /// The truth of the goal if `false` cannot be derived.
    pub(super) fn truth_if_safe(&self) -> bool {
        match &self.asked {
            Asked::Formula(_) => self.usual_formula().is_none_or(|ctl| shows_on_a_path(ctl, false)),
            Asked::Horn(_) | Asked::Sorted(_) => true,
            Asked::Denial(_, truth) => *truth,
        }
    }

    pub(super) fn numeric(&self, budget: &Budget) -> Result<&Numeric, Halt> {
        self.numeric.get(|| {
            if let Asked::Horn(horn) = &self.asked {
                return Ok(Numeric::of_horn(horn.clone()));
            }
            let (clauses, task) =
                (self.model.clauses(budget)?, self.model.task(&self.goal, budget)?);
            match (&self.asked, self.usual_formula()) {
                (Asked::Denial(atom, _), _) => Numeric::of_atom(clauses, *atom, task, budget),
                (_, Some(ctl)) => {
                    require_usual_operators(&clauses.program, budget)?;
                    Numeric::of_claim(clauses, &Claim::new(ctl, !self.truth_if_safe()), budget)
                }
                (_, None) => Numeric::of_task(clauses, task, budget),
            }
        })
    }

    /// The clauses that `export` writes, and that a certificate speaks of.
    pub(super) fn horn(&self, budget: &Budget) -> Result<&Arc<Horn>, Halt> {
        Ok(&self.numeric(budget)?.chains.question)
    }

    /// Affine equalities and bounds that hold in the reachable states of each shape.
    pub(super) fn invariants(&self, budget: &Budget) -> Result<&Arc<Invariants>, Halt> {
        self.invariants.get(|| {
            let reachable = match self.usual_formula().filter(|_| self.require_horn().is_ok()) {
                Some(_) => self.numeric(budget)?,
                None => {
                    &Numeric::of_claim(self.model.clauses(budget)?, &Claim::hopeless(), budget)?
                }
            };
            let shapes = reachable.places.iter().flatten().map(|place| place.shape.clone());
            Ok(Arc::new(
                shapes.zip(invariants::affine(&reachable.chains.question, budget)?).collect(),
            ))
        })
    }
}
