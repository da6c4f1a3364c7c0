//! The two phases on one goal, to run or to step through.

use super::{Clause, Definition, Error, Settings};
use crate::base::diagnostic::Diagnostic;
use crate::check::{Goal, Verdict};
use crate::language::rules::Names;
use crate::method::bottomup::Bound;
use crate::method::derivation::{self, Phase};
use crate::method::generalize::Strategy;
use crate::method::residual::{Dialect, Listing, STRATEGY, Unwritable, listing, planned};
use crate::method::specialize::{Event, Task};
use std::fmt;

/// The specialization of a program to a goal, and then its bottom-up evaluation, as far as they
/// have come. After [`Error::Stopped`] it can go on from where it was.
///
/// ```
/// # use kripq::{Session, Step, Verdict};
/// let session = Session::from_text(
///     "initial(s(0)).
///      t(s(X), s(X + 1)).
///      elem(s(X), negative) :- X < 0.",
/// )?;
/// let mut derivation = session.derive("ag(not(negative))")?;
/// while let Some(step) = derivation.step()? {
///     if let Step::Define { definition, .. } = step {
///         println!("{}", derivation.tree()[definition]);
///     }
/// }
/// assert_eq!(derivation.verdict(), Verdict::Holds);
/// # Ok::<(), kripq::Error>(())
/// ```
pub struct Derivation {
    /// The goal or the query, as it was written.
    pub(crate) name: String,
    /// `None` for a query.
    pub(crate) goal: Option<Goal>,
    pub(crate) machine: derivation::Derivation,
    pub(crate) names: Names,
    pub(crate) settings: Settings,
}

/// One rule application of Phase 1, or one round of Phase 2. Clauses in the making are given as
/// text, and definitions by their positions in [`Derivation::tree`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// An atom of a clause was replaced by the bodies of the clauses that define it.
    #[non_exhaustive]
    Unfold {
        /// The clause before.
        clause: String,
        /// The clauses that take its place.
        results: Vec<String>,
    },
    /// A clause was removed.
    #[non_exhaustive]
    Remove {
        /// That clause.
        clause: String,
        /// The clause that subsumes it; `None` if its constraint has no solution.
        subsumed_by: Option<String>,
    },
    /// A definition was introduced.
    #[non_exhaustive]
    Define {
        /// That definition.
        definition: usize,
    },
    /// An atom of a clause was replaced by a call of a definition.
    #[non_exhaustive]
    Fold {
        /// The clause after.
        clause: String,
        /// The definition that it now calls.
        definition: usize,
    },
    /// The clauses of a stratum were applied to the facts so far.
    #[non_exhaustive]
    Round {
        /// Counted from 0, the lowest.
        stratum: usize,
        /// How many facts were added.
        new_facts: usize,
    },
}

impl Step {
    fn new(step: derivation::Step) -> Step {
        let event = match step {
            derivation::Step::Rule(event) => event,
            derivation::Step::Round(round) => {
                return Step::Round { stratum: round.stratum, new_facts: round.new_facts.len() };
            }
        };
        match event {
            Event::Unfold { clause, resolvents, .. } => {
                let results = resolvents.iter().map(|result| result.clause.to_string()).collect();
                Step::Unfold { clause: clause.to_string(), results }
            }
            Event::Unsatisfiable { clause, .. } => {
                Step::Remove { clause: clause.to_string(), subsumed_by: None }
            }
            Event::Subsumed { clause, by } => {
                Step::Remove { clause: clause.to_string(), subsumed_by: Some(by.to_string()) }
            }
            Event::Define { definition } => Step::Define { definition },
            Event::Fold { after, definition, .. } => {
                Step::Fold { clause: after.to_string(), definition }
            }
        }
    }
}

impl Derivation {
    pub(super) fn new(
        name: &str,
        goal: Option<Goal>,
        task: Task,
        settings: Settings,
    ) -> Result<Derivation, Error> {
        // A predicate that denies nothing is a program to run, as a query is.
        let task = if task.is_denial() || goal.is_none() { task } else { task.conjunctive() };
        let strategy = settings.strategy.or(task.reach.map(|_| STRATEGY)).unwrap_or_default();
        let budget = settings.budget();
        let machine =
            derivation::Derivation::new(planned(task, strategy, &budget)?, strategy, &budget)?;
        Ok(Derivation::of_machine(name, goal, machine, settings))
    }

    pub(super) fn of_machine(
        name: &str,
        goal: Option<Goal>,
        machine: derivation::Derivation,
        settings: Settings,
    ) -> Derivation {
        let names = Names::new(&machine.specializer().task().program);
        Derivation { name: name.into(), goal, machine, names, settings }
    }

    /// The phase that the next step belongs to; `None` at the end.
    pub fn phase(&self) -> Option<Phase> {
        self.machine.phase()
    }

    /// Takes one step; `None` at the end.
    pub fn step(&mut self) -> Result<Option<Step>, Error> {
        Ok(self.machine.step(Some(&self.names), &self.settings.budget())?.map(Step::new))
    }

    /// Undoes so many steps, or all, and returns how many stay taken.
    pub fn back(&mut self, steps: usize) -> Result<usize, Error> {
        let budget = self.settings.budget();
        let left = self.machine.steps(&budget)?.saturating_sub(steps);
        self.machine = self.machine.at_step(left, &budget)?;
        Ok(left)
    }

    /// Runs to the end of a phase. This is much faster than taking its steps one by one.
    pub fn run(&mut self, phase: Phase) -> Result<(), Error> {
        Ok(self.machine.run(phase, &self.settings.budget(), &self.settings.progress)?)
    }

    /// Chooses the strategy for the definitions that are introduced from now on.
    pub fn set_strategy(&mut self, strategy: Strategy) {
        self.machine.set_strategy(strategy);
    }

    /// Unknown until Phase 2 has settled the goal, and always for a query.
    pub fn verdict(&self) -> Verdict {
        match self.machine.truth().filter(|_| self.goal.is_some()) {
            Some(true) => Verdict::Holds,
            Some(false) => Verdict::Fails,
            None => Verdict::Unknown,
        }
    }

    /// The nodes of the Definition Tree in order of introduction, the root first.
    pub fn tree(&self) -> Vec<Definition> {
        let node = |index| Definition::new(self.machine.specializer(), index, &self.names);
        (0..=self.machine.definitions()).map(node).collect()
    }

    /// The specialized program so far.
    pub fn clauses(&self) -> Vec<Clause> {
        let rules = self.machine.rules();
        rules.rules.iter().map(|rule| Clause::of_rule(rule, rules, &self.names)).collect()
    }

    /// Runs Phase 1 to its end, and gives its result as a program that loads again. That of a
    /// query is tidied, and has each predicate's definition as a comment.
    pub fn residual(&mut self) -> Result<String, Error> {
        self.run(Phase::Specialize)?;
        Ok(self.listing(Dialect::Kripq)?.to_string())
    }

    pub(crate) fn listing(&self, dialect: Dialect) -> Result<Listing, Error> {
        let listing =
            listing(self.machine.specializer(), &self.names, dialect, &self.settings.budget());
        listing.map_err(|error| match error {
            Unwritable::Halt(halt) => halt.into(),
            error => {
                Diagnostic::error(error).help("`--braces` writes it for `library(clpq)`").into()
            }
        })
    }

    /// The facts that Phase 2 has so far shown to be true, without those that later ones subsume.
    pub fn facts(&self) -> Vec<Clause> {
        let all = self.machine.bottom_up().into_iter().flat_map(|model| model.facts());
        let sure = all.filter(|fact| fact.is_live && fact.belongs_to(Bound::Under));
        sure.map(|fact| Clause::of_fact(fact, self.machine.rules(), &self.names)).collect()
    }
}

impl fmt::Debug for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Derivation")
            .field("goal", &self.name)
            .field("phase", &self.phase())
            .finish_non_exhaustive()
    }
}
