//! A verdict with its evidence.

use super::{Derivation, Error, Settings, Term};
use crate::base::diagnostic::Diagnostic;
use crate::check::{Goal, Outcome, Verdict};
use crate::language::rules::Names;
use crate::temporal::evidence::{Ending, Mark};
use std::fmt;
use std::time::Duration;

/// The result of [`Session::check`](super::Session::check).
pub struct Report {
    pub(crate) goal: Goal,
    pub(crate) outcome: Outcome,
    pub(super) settings: Settings,
}

/// A path of ground states from an initial one. It has been replayed against the program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trace {
    /// The states in order.
    pub states: Vec<Term>,
    /// For each state after the first, the clause of `t/2` that leads to it.
    pub transitions: Vec<crate::base::source::Span>,
    /// If the path ends in a cycle, the position of the state that follows the last one.
    pub loop_from: Option<usize>,
    /// Remarks, each with the position of its state: where an assumption of fairness is met, say.
    pub marks: Vec<(usize, String)>,
}

fn in_words(mark: &Mark) -> String {
    match mark {
        Mark::Holds(formula) => format!("holds {formula}"),
        Mark::Violates(formula) => format!("violates {formula}"),
        Mark::Round => "begins a round".into(),
        Mark::Meets(condition) => format!("meets {condition}"),
        Mark::Takes(action) => format!("takes {}", action.name()),
        Mark::Disables(action) => format!("disables {}", action.name()),
        Mark::NeverEnables(action) => format!("never enables {}", action.name()),
    }
}

impl Report {
    /// The goal, as it was written.
    pub fn goal(&self) -> &str {
        &self.goal.name
    }

    /// Whether the goal is true in every initial state.
    pub fn verdict(&self) -> Verdict {
        self.outcome.verdict
    }

    /// The way that answered, or else the first that was tried: a strategy such as
    /// `always/widenmax`, or a name such as `pdr`.
    pub fn way(&self) -> &str {
        &self.outcome.way
    }

    /// The transformations that the question went through before that way's engine answered it.
    pub fn stages(&self) -> Vec<&str> {
        self.outcome.stages.iter().map(|stage| stage.name).collect()
    }

    /// The ranking functions of a proof, each after the states that it is for.
    pub fn rankings(&self) -> Vec<String> {
        if self.outcome.rankings.is_empty() {
            return Vec::new();
        }
        let names = self.outcome.program().map(|program| Names::new(program)).unwrap_or_default();
        let texts = self.outcome.rankings.iter().map(|ranking| ranking.text(&names));
        let line = |(state, within, components): (String, Vec<String>, Vec<String>)| {
            format!("{}: {}", [vec![state], within].concat().join(", "), components.join(", then "))
        };
        texts.map(line).collect()
    }

    /// The time until the verdict.
    pub fn time(&self) -> Duration {
        self.outcome.time
    }

    /// What the check noticed about the model, such as a deadlock.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.outcome.warnings
    }

    /// A counterexample, or a witness if the goal holds. `None` where no path shows the verdict,
    /// or where it has more than 10,000 states.
    pub fn trace(&self) -> Option<Trace> {
        let trace = self.outcome.trace.as_ref()?;
        Some(Trace {
            states: trace.states()?.into_iter().cloned().map(Term::ground).collect(),
            transitions: trace.legs.iter().flat_map(|leg| leg.clauses.clone()).collect(),
            marks: trace.marks.iter().map(|(at, mark)| (*at, in_words(mark))).collect(),
            loop_from: if let Ending::Loop { from, .. } = trace.ending { Some(from) } else { None },
        })
    }

    /// For a safety goal that holds: an SMT-LIB `define-fun` for each predicate of
    /// [`Session::horn_clauses`](super::Session::horn_clauses), which makes every clause valid.
    pub fn certificate(&self) -> Result<String, Error> {
        Ok(self.outcome.certificate(&self.settings.budget())?)
    }

    /// Takes out the derivation that gave the verdict, if the way that answered specializes.
    /// For an unknown verdict, it is the paper's two phases as far as they came.
    pub fn take_derivation(&mut self) -> Option<Derivation> {
        let (machine, goal) = (self.outcome.derivation.take()?, Some(self.goal.clone()));
        Some(Derivation::of_machine(self.goal(), goal, machine, self.settings.clone()))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report")
            .field("goal", &self.goal())
            .field("verdict", &self.verdict())
            .finish_non_exhaustive()
    }
}
