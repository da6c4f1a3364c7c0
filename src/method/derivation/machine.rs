//! One goal through both phases.

use super::progress::{Phase, Progress};
use crate::base::budget::Budget;
use crate::language::program::Halt;
use crate::language::query::Successors;
use crate::language::rules::{Names, Rules};
use crate::language::syntax::Query;
use crate::method::bottomup::{BottomUp, Round};
use crate::method::generalize::Strategy;
use crate::method::specialize::{Event, Hand, Invariants, Recorder, Refusal, Specializer, Task};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// One rule application of Phase 1, or one round of Phase 2.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Rule(Event),
    Round(Round),
}

/// What a derivation does beyond the paper's algorithm.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    /// Added to each definition.
    pub(crate) invariants: Option<Arc<Invariants>>,
    /// Phase 2 approximates a predicate once it has had this many facts.
    pub(crate) patience: Option<usize>,
    /// One definition for each shape, with the constraint `true`. A rule takes at most one
    /// transition, so each state of a path is an argument of some predicate.
    pub(crate) by_shape: bool,
}

pub(crate) struct Derivation {
    specializer: Specializer,
    bottom_up: Option<BottomUp>,
    pub(super) successors: Arc<Successors>,
    pub(super) extras: Extras,
    /// Each strategy, with the number of decisions that had been taken when it was set.
    pub(super) strategies: Vec<(usize, Strategy)>,
    /// The steps by hand, each with the number of steps before it.
    pub(super) by_hand: Vec<(usize, Hand)>,
    /// The steps taken; not known after a plain run, which does not count unfoldings.
    pub(super) steps: Option<usize>,
    pub(super) times: [Duration; 2],
}

impl Derivation {
    pub(crate) fn new(task: Task, strategy: Strategy, budget: &Budget) -> Result<Derivation, Halt> {
        let successors = Arc::new(Successors::new(task.program.clone()));
        Derivation::with(task, strategy, Extras::default(), successors, budget)
    }

    pub(crate) fn with(
        task: Task,
        strategy: Strategy,
        extras: Extras,
        successors: Arc<Successors>,
        budget: &Budget,
    ) -> Result<Derivation, Halt> {
        let mut specializer =
            Specializer::new(task, strategy, extras.by_shape, successors.clone(), budget)?;
        specializer.invariants = extras.invariants.clone();
        Ok(Derivation {
            specializer,
            bottom_up: None,
            successors,
            extras,
            strategies: vec![(0, strategy)],
            by_hand: Vec::new(),
            steps: Some(0),
            times: Default::default(),
        })
    }

    pub(crate) fn specializer(&self) -> &Specializer {
        &self.specializer
    }

    pub(crate) fn rules(&self) -> &Rules {
        self.specializer.rules()
    }

    /// `None` until Phase 2 has begun.
    pub(crate) fn bottom_up(&self) -> Option<&BottomUp> {
        self.bottom_up.as_ref()
    }

    /// The phase that the next step belongs to; `None` at the end.
    pub(crate) fn phase(&self) -> Option<Phase> {
        match &self.bottom_up {
            _ if !self.specializer.is_finished() => Some(Phase::Specialize),
            Some(bottom_up) if bottom_up.is_finished() => None,
            _ => Some(Phase::BottomUp),
        }
    }

    /// The truth of the goal, if it has no arguments and Phase 2 has settled it.
    pub(crate) fn truth(&self) -> Option<bool> {
        self.bottom_up.as_ref()?.truth(0)
    }

    /// The new predicates, without the root.
    pub(crate) fn definitions(&self) -> usize {
        self.specializer.definitions().len() - 1
    }

    /// The facts of Phase 2 so far, also those that later ones subsumed.
    pub(crate) fn facts(&self) -> usize {
        self.bottom_up.as_ref().map_or(0, |model| model.facts().len())
    }

    pub(crate) fn time(&self, phase: Phase) -> Duration {
        self.times[usize::from(phase != Phase::Specialize)]
    }

    pub(crate) fn strategy(&self) -> Strategy {
        self.specializer.strategy
    }

    /// For the definitions that are introduced from now on.
    pub(crate) fn set_strategy(&mut self, strategy: Strategy) {
        let now = self.specializer.decisions();
        self.strategies.retain(|(since, _)| *since < now);
        if self.strategies.last().is_none_or(|(_, last)| *last != strategy) {
            self.strategies.push((now, strategy));
        }
        self.specializer.strategy = strategy;
    }

    /// Begins Phase 2 afresh with another patience.
    pub(crate) fn set_patience(&mut self, patience: usize) {
        (self.extras.patience, self.bottom_up, self.steps) = (Some(patience), None, None);
    }

    /// Runs to the end of `phase`, without recording. After a stop it can be run again.
    pub(crate) fn run(
        &mut self,
        phase: Phase,
        budget: &Budget,
        progress: &Progress,
    ) -> Result<(), Halt> {
        while let Some(current) = self.phase().filter(|current| *current <= phase) {
            let start = Instant::now();
            let result = self.run_phase(current, budget, progress);
            self.times[usize::from(current != Phase::Specialize)] += start.elapsed();
            result?;
        }
        Ok(())
    }

    fn run_phase(
        &mut self,
        phase: Phase,
        budget: &Budget,
        progress: &Progress,
    ) -> Result<(), Halt> {
        self.steps = None;
        while self.phase() == Some(phase) {
            progress.report(phase, self.definitions(), self.facts());
            self.advance(None, budget)?;
        }
        Ok(())
    }

    fn advance(
        &mut self,
        recorder: Option<&mut Recorder>,
        budget: &Budget,
    ) -> Result<Option<Round>, Halt> {
        if self.specializer.step(budget, recorder)? {
            return Ok(None);
        }
        let rules = self.specializer.rules();
        let bottom_up = match &mut self.bottom_up {
            Some(bottom_up) => bottom_up,
            unstarted => unstarted.insert(BottomUp::new(rules, 1, self.extras.patience)?),
        };
        Ok(bottom_up.step(rules, budget)?)
    }

    /// One step, described if there are `names` to do it with. `None` at the end, and for a step
    /// of Phase 1 that is not described.
    pub(crate) fn step(
        &mut self,
        names: Option<&Names>,
        budget: &Budget,
    ) -> Result<Option<Step>, Halt> {
        if self.phase().is_none() {
            return Ok(None);
        }
        let mut recorder = Recorder::new(names);
        let round = self.advance(Some(&mut recorder), budget)?;
        self.steps = self.steps.map(|steps| steps + 1);
        Ok(round.map(Step::Round).or(recorder.event.map(Step::Rule)))
    }

    /// Reads a constraint for [`Hand::Choose`].
    pub(crate) fn choice(
        &mut self,
        query: &Query,
        names: &Names,
        budget: &Budget,
    ) -> Result<Hand, Refusal> {
        self.specializer.choice(&query.clause, &query.program, names, budget).map(Hand::Choose)
    }

    /// A step of Phase 1 that the user chose. It is taken again whenever the derivation is.
    pub(crate) fn by_hand(
        &mut self,
        hand: Hand,
        names: Option<&Names>,
        budget: &Budget,
    ) -> Result<Option<Step>, Refusal> {
        let (number, mut recorder) = (self.steps(budget)?, Recorder::new(names));
        self.specializer.by_hand(&hand, budget, &mut recorder)?;
        self.by_hand.push((number, hand));
        self.steps = Some(number + 1);
        self.specializer.resume(budget)?;
        Ok(recorder.event.map(Step::Rule))
    }
}
