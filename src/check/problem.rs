//! One goal in each of the forms that the ways of proving take it in. Threads share them.

use super::{Goal, Model, Options};
use crate::budget::{Budget, Stop};
use crate::horn::{Horn, from_program};
use crate::invariant;
use crate::kripke::{Ctl, Kripke, Op, Safety, shows_on_a_path};
use crate::linear::Polyhedron;
use crate::program::{Functor, Halt, Program};
use crate::specialize::Invariants;
use std::sync::{Arc, OnceLock};

pub(super) const NOT_CTL: Stop = Stop::GaveUp("the goal is not a CTL formula");
const NOT_HORN: Stop = Stop::GaveUp("the clauses have negation, terms or products");
const NOT_INTEGRAL: Stop = Stop::GaveUp("it is for models over Q whose numbers stay whole");

/// A form that is made by the first way to finish making it. Nobody waits for it, since a way
/// may be paused half-way.
struct Shared<T>(OnceLock<Result<T, Halt>>);

impl<T> Shared<T> {
    fn new() -> Shared<T> {
        Shared(OnceLock::new())
    }

    fn get(&self, make: impl FnOnce() -> Result<T, Halt>) -> Result<&T, Halt> {
        let made = match self.0.get() {
            Some(made) => made,
            None => match make() {
                Err(Halt::Stop(stop)) if !matches!(stop, Stop::GaveUp(_)) => {
                    return Err(stop.into());
                }
                made => self.0.get_or_init(|| made),
            },
        };
        made.as_ref().map_err(Halt::clone)
    }
}

/// What a goal asks.
pub(super) enum Question {
    /// Whether a formula holds in every initial state.
    Formula(Ctl),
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
    kripke: Shared<Kripke>,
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
                (Some(formula), _) => Question::Formula(Ctl::new(&formula)),
                (_, Some(denied)) => Question::Denial(denied, true),
                _ => Question::Denial(Functor { symbol: task.goal(), arity: 0 }, false),
            }
        });
        Problem {
            model: model.clone(),
            goal: goal.clone(),
            options: options.clone(),
            question,
            kripke: Shared::new(),
            safety: Shared::new(),
            horn: Shared::new(),
            integral: Shared::new(),
            invariants: Shared::new(),
        }
    }

    /// The model and the formula, if the goal is one.
    pub(super) fn formula(&self) -> Option<(&Arc<Program>, &Ctl)> {
        let Question::Formula(ctl) = &self.question else { return None };
        Some((self.model.written()?, ctl))
    }

    /// Whether it may have the form of Horn clauses.
    pub(super) fn is_horn(&self) -> bool {
        self.formula().is_none_or(|(_, ctl)| shows_on_a_path(ctl, !self.truth_if_safe()))
    }

    /// Whether it holds just when those clauses cannot derive `false`.
    pub(super) fn is_safety(&self) -> bool {
        self.is_horn() && self.truth_if_safe()
    }

    /// Whether the formula means what the graph of `t/2` says. A `ts/2` of the user's own decides
    /// what `af` means.
    pub(super) fn is_about_graph(&self) -> bool {
        self.formula().is_some_and(|(program, ctl)| {
            !program.defines("ts", 2) || !ctl.uses(|op| matches!(op, Op::Af(_)))
        })
    }

    /// The truth of the goal if `false` cannot be derived.
    pub(super) fn truth_if_safe(&self) -> bool {
        match &self.question {
            Question::Formula(ctl) => shows_on_a_path(ctl, false),
            Question::Horn => true,
            Question::Denial(_, truth) => *truth,
        }
    }

    pub(super) fn kripke(&self, budget: &Budget) -> Result<(&Kripke, &Ctl), Halt> {
        let (program, ctl) = self.formula().ok_or(NOT_CTL)?;
        let make = || Kripke::new(program, &self.model.clauses(budget)?.successors, budget);
        Ok((self.kripke.get(make)?, ctl))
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
            .get(|| Ok(invariant::integral(self.horn(budget)?, budget)?.ok_or(NOT_INTEGRAL)?))
    }

    /// Affine equalities and bounds that hold in the reachable states of each shape.
    pub(super) fn invariants(&self, budget: &Budget) -> Result<&Arc<Invariants>, Halt> {
        self.invariants.get(|| {
            let reachable = Safety::reachability(self.kripke(budget)?.0, budget)?;
            let sets: Vec<Polyhedron> = invariant::affine(&reachable.horn, budget)?;
            Ok(Arc::new(reachable.places.into_iter().map(|place| place.1).zip(sets).collect()))
        })
    }
}
