//! What a way of proving is made of, and one way at work on one problem.

use super::confirm::{Finding, confirm};
use super::phases::Phases;
use super::problem::Problem;
use super::stages::Stage;
use crate::base::budget::{Budget, Stop};
use crate::horn::Horn;
use crate::language::program::Halt;
use crate::method::derivation::Derivation;
use crate::pipeline::{Engine, Transformation};
use crate::temporal::Temporal;

/// An answer is nearly always confirmed, so the other ways wait for that, up to half a second.
const CONFIRMATION: u64 = 20_000_000;

/// A way of proving: transformations, and an engine for what they leave.
///
/// ```
/// let mut session = kripq::Session::from_text("p(0). p(X + 1) :- p(X). false :- p(X), X < 0.")?;
/// session.settings.way = kripq::Way::named("pdr");
/// assert_eq!(session.check("safe")?.way(), "pdr");
/// # Ok::<(), kripq::Error>(())
/// ```
pub struct Way {
    pub(super) name: &'static str,
    pub(super) summary: &'static str,
    pub(super) route: Route,
    /// Its part of the work in a race.
    pub(super) share: u64,
    /// Whether it keeps all that it derives, so that it would take the memory of the others.
    pub(super) hoards: bool,
}

/// The form in which an engine takes the question, with the transformations on that form.
pub(super) enum Route {
    /// Phase 1 transforms the program, and Phase 2 is the engine.
    Paper(Phases),
    /// The goal as numeric Horn clauses.
    Horn(&'static [&'static Transformation<Horn>], &'static Engine<Horn>),
    /// The goal as a formula about the graph of `t/2`.
    Temporal(&'static [&'static Transformation<Temporal>], &'static Engine<Temporal>),
}

impl Way {
    /// What `--way` takes, and [`Report::way`](crate::Report::way) gives.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it does, in words that follow "by".
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Whether it runs the paper's two phases with the user's strategy, and nothing else.
    pub(crate) fn is_paper(&self) -> bool {
        matches!(self.route, Route::Paper(Phases::Plain))
    }

    pub(super) fn is_for_horn(&self) -> bool {
        matches!(self.route, Route::Horn(..))
    }

    /// Declines a goal that no transformation could bring into the engine's form.
    pub(super) fn accepts(&self, problem: &Problem) -> Result<(), Stop> {
        match self.route {
            Route::Paper(phases) => phases.accept(problem),
            Route::Horn(..) => problem.require_horn(),
            Route::Temporal(..) => problem.temporal()?.require_graph(),
        }
    }
}

impl std::fmt::Debug for Way {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

pub(super) struct Entry {
    pub(super) way: &'static Way,
    /// A way that runs the two phases keeps them here, and goes on with what it finds here.
    pub(super) derivation: Option<Derivation>,
    /// What the question became on its way to the engine.
    pub(super) stages: Vec<Stage>,
    /// [`Stop::Work`] for as long as it could go on.
    pub(super) result: Result<Finding, Halt>,
}

impl Entry {
    pub(super) fn new(way: &'static Way) -> Entry {
        Entry::stopped(way, Stop::Work)
    }

    pub(super) fn stopped(way: &'static Way, stop: Stop) -> Entry {
        Entry { way, derivation: None, stages: Vec::new(), result: Err(stop.into()) }
    }

    pub(super) fn run(&mut self, problem: &Problem, budget: &Budget) {
        self.stages.clear();
        self.result = self.find(problem, budget);
    }

    fn find(&mut self, problem: &Problem, budget: &Budget) -> Result<Finding, Halt> {
        self.way.accepts(problem)?;
        match self.way.route {
            Route::Paper(phases) => phases.run(problem, &mut self.derivation, budget),
            Route::Horn(transformations, engine) => {
                let numeric = problem.numeric(budget)?;
                self.stages.clone_from(&numeric.stages);
                let answer =
                    numeric.chains.solve(transformations, engine, &mut self.stages, budget);
                confirm(problem, answer?, &budget.with_priority(CONFIRMATION))
            }
            Route::Temporal(transformations, engine) => {
                let solution =
                    problem.chains()?.solve(transformations, engine, &mut self.stages, budget);
                Ok(Finding::Labelled(Box::new(solution?)))
            }
        }
    }

    pub(super) fn is_open(&self) -> bool {
        matches!(self.result, Err(Halt::Stop(Stop::Work)))
    }

    /// A verdict ends the check, and so does an error in the paper's run. Another way may meet
    /// an error only because it knows less of the numbers.
    pub(super) fn is_final(&self) -> bool {
        self.result.is_ok() || self.way.is_paper() && matches!(self.result, Err(Halt::Error(_)))
    }
}
