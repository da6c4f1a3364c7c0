//! The result of a check: the verdict, the way that found it, and its evidence.

use super::attempt::Attempt;
use super::confirm::{Finding, REJECTED};
use super::facts::{failing_state, knowledge, refutation};
use super::hints;
use super::problem::Problem;
use super::prune::pruned;
use super::stages::Stage;
use super::theories::Settled;
use super::verdict::Verdict;
use super::way::Entry;
use crate::base::budget::{Budget, Limits};
use crate::base::diagnostic::Diagnostic;
use crate::horn::Interpretation;
use crate::language::program::{EvalError, Halt, Program};
use crate::method::derivation::Derivation;
use crate::temporal::evidence::{Derived, Ending, Knowledge, Trace};
use crate::temporal::kripke::StateSet;
use crate::temporal::{Notes, Ranking, Solution};
use crate::theories;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Evidence is sought for this long past the deadline, so that a late verdict has some.
const EVIDENCE_TIME: Duration = Duration::from_millis(300);
const EVIDENCE_WORK: u64 = 200_000_000;
/// A hint may cost a few milliseconds, and one on fairness, which fewer checks ask for, some more.
const DEADLOCK_WORK: u64 = 150_000;
const FAIRNESS_WORK: u64 = 6_000_000;

pub(crate) struct Outcome {
    pub(crate) verdict: Verdict,
    /// The way that answered, or else the first that was tried: `always/widenmax`, `pdr`, ...
    pub(crate) way: String,
    /// That way in words, to follow "by".
    pub(crate) summary: &'static str,
    /// What the question became on its way to the engine that answered.
    pub(crate) stages: Vec<Stage>,
    /// The run that answered, if that way specializes. For `unknown`, the paper's run so far.
    pub(crate) derivation: Option<Derivation>,
    /// A counterexample, or a witness if the goal holds. It has been replayed.
    pub(crate) trace: Option<Trace>,
    /// For a goal that is not a formula: how `false`, or what it denies, was derived.
    pub(crate) refutation: Vec<Derived>,
    /// Why certain loops end.
    pub(crate) rankings: Vec<Ranking>,
    /// Where each subformula was found to be true, by a way that does not specialize.
    pub(super) sets: Vec<StateSet>,
    /// The same, to make a path or an invariant of.
    pub(super) knowledge: Option<Knowledge>,
    /// For `unknown`: each way, and where it stopped.
    pub(crate) attempts: Vec<Attempt>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// Until the verdict.
    pub(crate) time: Duration,
    pub(super) found: Option<Interpretation>,
    /// The same, for clauses over other sorts than numbers.
    pub(super) sorted: Option<theories::Interpretation>,
    pub(super) problem: Arc<Problem>,
}

/// Freeing a long run takes time that a verdict should not wait for.
fn discard(entries: Vec<Entry>) {
    let is_large = |run: &Derivation| run.definitions() + run.facts() > 2000;
    if entries.iter().filter_map(|entry| entry.derivation.as_ref()).any(is_large) {
        let _ = std::thread::Builder::new().spawn(|| drop(entries));
    }
}

impl Outcome {
    /// There is at least one entry.
    pub(super) fn new(
        problem: Arc<Problem>,
        mut entries: Vec<Entry>,
        start: Instant,
    ) -> Result<Outcome, EvalError> {
        let winner = entries.iter().rposition(Entry::is_final);
        let tried = entries.iter().filter(|_| winner.is_none());
        let attempts = tried.filter_map(|entry| entry.attempt(&problem)).collect();
        let entry = entries.remove(winner.unwrap_or(0));
        discard(entries);
        let mut outcome = Outcome {
            way: entry.name(&problem),
            summary: entry.way.summary,
            stages: entry.stages,
            derivation: entry.derivation,
            ..Outcome::unknown(problem, attempts, start)
        };
        match entry.result {
            Ok(finding) => outcome.accept(finding),
            Err(Halt::Error(error)) => return Err(error),
            Err(Halt::Stop(_)) => {}
        }
        outcome.add_hints();
        Ok(outcome)
    }

    pub(super) fn of_settled(
        problem: Arc<Problem>,
        settled: Result<Settled, Vec<Attempt>>,
        start: Instant,
    ) -> Outcome {
        let Settled { answer, lines, way, stages } = match settled {
            Ok(settled) => settled,
            Err(attempts) => return Outcome::unknown(problem, attempts, start),
        };
        let (verdict, sorted) = match answer {
            theories::Answer::Safe(model) => (Verdict::Holds, Some(model)),
            theories::Answer::Unsafe(_) => (Verdict::Fails, None),
        };
        let outcome = Outcome::unknown(problem, Vec::new(), start);
        Outcome {
            verdict,
            way: way.name.into(),
            summary: way.summary,
            stages,
            refutation: lines,
            sorted,
            ..outcome
        }
    }

    fn unknown(problem: Arc<Problem>, attempts: Vec<Attempt>, start: Instant) -> Outcome {
        Outcome {
            verdict: Verdict::Unknown,
            way: attempts.first().map(|first| first.way.clone()).unwrap_or_default(),
            summary: "abstraction",
            stages: Vec::new(),
            derivation: None,
            trace: None,
            refutation: Vec::new(),
            rankings: Vec::new(),
            sets: Vec::new(),
            knowledge: None,
            attempts,
            warnings: Vec::new(),
            time: start.elapsed(),
            found: None,
            sorted: None,
            problem,
        }
    }

    /// The program that the goal was checked on, unless the input was Horn clauses.
    pub(crate) fn program(&self) -> Option<&Arc<Program>> {
        self.problem.model.written()
    }

    fn extra_budget(&self, work: u64) -> Budget {
        let limits = &self.problem.options.limits;
        let deadline = limits.deadline.map(|deadline| deadline.max(Instant::now() + EVIDENCE_TIME));
        Budget::new(Limits { deadline, ..limits.clone() }, None).share(work)
    }

    fn accept(&mut self, finding: Finding) {
        let if_safe = self.problem.truth_if_safe();
        let mut shown = Ok(());
        let truth = match finding {
            Finding::Derived(truth) => {
                shown = self.explain_derivation(truth, &self.extra_budget(EVIDENCE_WORK));
                truth
            }
            Finding::Safe(invariant) => {
                self.found = Some(invariant);
                if_safe
            }
            Finding::Path(truth, trace) => {
                self.trace = Some(trace);
                truth
            }
            Finding::Refuted(_, lines) => {
                self.refutation = lines;
                !if_safe
            }
            Finding::Labelled(solution) => {
                let truth = solution.failing.is_none();
                shown = self.explain_solution(*solution, &self.extra_budget(EVIDENCE_WORK));
                truth
            }
        };
        // A verdict stands where no path is found in time, but not where its path is wrong.
        if shown == Err(REJECTED.into()) {
            self.attempts.push(Attempt { way: self.way.clone(), stop: REJECTED, place: None });
        } else {
            self.verdict = if truth { Verdict::Holds } else { Verdict::Fails };
        }
    }

    fn explain_derivation(&mut self, truth: bool, budget: &Budget) -> Result<(), Halt> {
        budget.poll()?;
        let Some(derivation) = &self.derivation else { return Ok(()) };
        let Some((_, ctl)) = self.problem.formula() else {
            self.refutation = refutation(derivation, budget)?;
            return Ok(());
        };
        let failing = if truth { None } else { failing_state(derivation, budget)? };
        let notes = match &failing {
            None if !truth || ctl.is_redefined() => return Ok(()),
            // What a program's own operator asks of a path, only its clauses know.
            Some(state) if ctl.is_redefined() => {
                let trace = Trace::at(state.clone(), Ending::Holds(ctl.term(ctl.root(), false)));
                Notes { trace: Some(trace), ..Notes::default() }
            }
            None if !ctl.has_path(ctl.root(), true) => return Ok(()),
            _ => Notes { knowledge: knowledge(derivation, &mut ctl.clone()), ..Notes::default() },
        };
        self.show(&Solution { failing, notes }, budget)
    }

    fn explain_solution(&mut self, solution: Solution, budget: &Budget) -> Result<(), Halt> {
        let shown = self.show(&solution, budget);
        let Notes { knowledge, rankings, sets, .. } = solution.notes;
        (self.knowledge, self.rankings, self.sets) = (Some(knowledge), rankings, sets);
        shown
    }

    /// Keeps the path that shows a solution, once it has been replayed.
    fn show(&mut self, solution: &Solution, budget: &Budget) -> Result<(), Halt> {
        let question = self.problem.temporal()?;
        let Some(mut trace) = solution.path(question, budget)? else { return Ok(()) };
        let budget = &self.extra_budget(EVIDENCE_WORK);
        if !question.replay(&mut trace, budget)? {
            return Err(REJECTED.into());
        }
        if let Ending::Stays(sets) = &mut trace.ending {
            *sets = pruned(sets, budget);
        }
        // A witness that never got going shows nothing.
        let whole = question.ctl.term(question.ctl.root(), true);
        let is_idle =
            trace.legs.is_empty() && matches!(&trace.ending, Ending::Holds(left) if *left == whole);
        self.trace = Some(trace).filter(|_| solution.failing.is_some() || !is_idle);
        Ok(())
    }

    fn add_hints(&mut self) {
        let (problem, trace) = (&self.problem, self.trace.as_ref());
        self.warnings.extend(hints::deadlock(problem, trace, &self.extra_budget(DEADLOCK_WORK)));
        self.warnings.extend(hints::no_fair_path(problem, &self.extra_budget(FAIRNESS_WORK)));
        if self.verdict == Verdict::Fails {
            self.warnings.extend(hints::starvation(
                problem,
                trace,
                &self.extra_budget(FAIRNESS_WORK),
            ));
            self.warnings.extend(hints::fraction(problem, trace, &self.refutation));
        }
    }
}
