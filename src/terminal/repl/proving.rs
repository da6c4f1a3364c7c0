//! `:check`, `:specialize`, `:bottomup` and `:compare`, and which derivation they work on.

use super::Repl;
use super::input::typed;
use super::program::{is_named, no_predicate};
use crate::bottomup::{BottomUp, Bound};
use crate::budget::{Budget, Stop};
use crate::check::{Goal, Verdict};
use crate::derivation::{Phase, Progress};
use crate::explain;
use crate::markup::{Line, Markup};
use crate::program::Functor;
use crate::render::{self, Place, count, milliseconds};
use crate::rules::Rules;
use crate::session::{Derivation, Report};
use crate::specialize::rules_of;
use crate::terminal::compare::{self, Subject};
use crate::terminal::console::{self, Result, refuse};
use crate::terminal::live;

/// A result with up to so many lines is shown without being asked for.
const GLANCE: usize = 12;

/// The bottom-up evaluation of clauses as they were written.
pub(super) struct Plain {
    goals: Vec<Functor>,
    pub(super) rules: Rules,
    pub(super) model: BottomUp,
}

impl Plain {
    fn run(
        &mut self,
        rounds: usize,
        budget: &Budget,
        progress: &Progress,
    ) -> std::result::Result<(), Stop> {
        for _ in 0..rounds {
            progress.report(Phase::BottomUp, 0, self.model.facts().len());
            if self.model.step(&self.rules, budget)?.is_none() {
                break;
            }
        }
        Ok(())
    }
}

/// The derivation that commands look at and go on with.
pub(super) struct Open {
    pub(super) derivation: Derivation,
    pub(super) origin: Origin,
}

/// What last moved a derivation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Steps,
    Run,
    /// A way of the automatic mode other than the paper's.
    OtherWay,
}

fn facts_summary(model: &BottomUp) -> String {
    let facts =
        model.facts().iter().filter(|fact| fact.is_live && fact.belongs_to(Bound::Over)).count();
    let state = if model.is_finished() { "ended" } else { "has not ended" };
    format!("{state} after {}, with {}", count(model.rounds(), "round"), count(facts, "fact"))
}

impl Repl {
    pub(super) fn opened(&mut self) -> Result<&mut Open> {
        match (&mut self.open, &self.report) {
            (Some(open), _) => {
                open.derivation.settings.timeout = self.session.settings.timeout;
                Ok(open)
            }
            (None, Some(Report { goal, outcome, .. })) => refuse(
                format!(
                    "`{}` was decided by {}, which has no derivation",
                    goal.name, outcome.summary
                ),
                format!(
                    "`:why {0}` shows its proof, and `:specialize {0}` runs Phase 1",
                    goal.name
                ),
            ),
            (None, None) => {
                refuse("no derivation has begun", "`:start`, `:specialize` or `:check` begins one")
            }
        }
    }

    /// The goal that was last worked on.
    pub(super) fn current_goal(&self) -> Option<&str> {
        let open = self.open.as_ref().map(|open| open.derivation.name.as_str());
        open.or(self.report.as_ref().map(Report::goal))
    }

    /// Opens a new derivation, by default of the current goal.
    pub(super) fn begin(&mut self, goal: &str) -> Result<&mut Open> {
        let goal = match (goal, self.current_goal()) {
            ("", None) => self.session.main_goal()?,
            ("", Some(goal)) | (goal, _) => goal.into(),
        };
        let derivation = self.session.derive_source(&typed(&goal))?;
        (self.report, self.plain) = (None, None);
        Ok(self.open.insert(Open { derivation, origin: Origin::Steps }))
    }

    /// Whether a run with the current strategy may go on with this derivation. Only a user who
    /// steps through Phase 1 means to mix strategies.
    fn can_resume(&self, Open { derivation, origin }: &Open) -> bool {
        match origin {
            Origin::OtherWay => false,
            Origin::Steps if derivation.phase() == Some(Phase::Specialize) => true,
            _ => derivation.settings.strategy == self.session.settings.strategy,
        }
    }

    /// The open derivation if it is of this goal and can go on, or else a new one.
    pub(super) fn resume(&mut self, goal: &str) -> Result<&mut Open> {
        let is_same = |open: &Open| {
            (goal.is_empty() || goal == open.derivation.name) && self.can_resume(open)
        };
        if !self.open.as_ref().is_some_and(is_same) {
            return self.begin(goal);
        }
        self.plain = None;
        self.adopt_strategy();
        self.opened()
    }

    /// Passes a change of the settings on to the open derivation.
    pub(super) fn adopt_strategy(&mut self) {
        let strategy = self.session.settings.strategy;
        if let Some(Open { derivation, .. }) = &mut self.open
            && derivation.phase() == Some(Phase::Specialize)
            && std::mem::replace(&mut derivation.settings.strategy, strategy) != strategy
        {
            derivation.set_strategy(strategy.unwrap_or_default());
        }
    }

    fn run_phase(&mut self, goal: &str, phase: Phase) -> Result {
        let progress = self.session.settings.progress.clone();
        let open = self.resume(goal)?;
        open.origin = Origin::Run;
        let result = live::watch(&progress, || open.derivation.run(phase));
        let is_early = open.derivation.phase() == Some(Phase::Specialize);
        console::show(self.phase_summary(if is_early { Phase::Specialize } else { phase })?)?;
        Ok(result?)
    }

    pub(super) fn phase_summary(&mut self, phase: Phase) -> Result<Line> {
        let Open { derivation: Derivation { name, machine, .. }, origin } = self.opened()?;
        let state = match (phase, machine.bottom_up()) {
            (Phase::BottomUp, Some(model)) => facts_summary(model),
            _ => {
                let state =
                    if machine.specializer().is_finished() { "ended" } else { "has not ended" };
                let (definitions, clauses) = (machine.definitions(), machine.rules().rules.len());
                format!(
                    "{state} with {} and {}",
                    count(definitions, "definition"),
                    count(clauses, "clause")
                )
            }
        };
        let line = Line::new().strong(phase).plain(" on ").name(name).plain(format!(" {state}"));
        // Steps are not timed.
        let time = (*origin != Origin::Steps)
            .then(|| format!(", in {} ms", milliseconds(machine.time(phase))));
        Ok(line.plain(time.unwrap_or_default()).plain('.'))
    }

    pub(super) fn specialize(&mut self, goal: &str) -> Result {
        self.run_phase(goal, Phase::Specialize)?;
        let Derivation { machine, names, .. } = &self.opened()?.derivation;
        let clauses =
            (machine.rules().rules.len() <= GLANCE).then(|| explain::clauses(machine, names, None));
        match clauses {
            Some(clauses) => console::show(clauses)
                .and(self.hint("`:tree` shows the definitions. `:bottomup` runs Phase 2.")),
            None => self.hint("`:clauses` and `:tree` show them. `:bottomup` runs Phase 2."),
        }
    }

    pub(super) fn bottom_up(&mut self, text: &str) -> Result {
        let (predicate, rounds) = super::inspect::name_and_number(text);
        let is_goal = |goal: &Goal| predicate.is_empty() || goal.name == predicate;
        let is_open =
            self.current_goal().is_some_and(|goal| predicate.is_empty() || goal == predicate);
        let is_derived = is_open || self.session.model.goals().iter().any(is_goal);
        if !is_derived || predicate.is_empty() && self.plain.is_some() {
            return self.evaluate_plainly(predicate, rounds);
        }
        if let Some(rounds) = rounds {
            self.run_phase(predicate, Phase::Specialize)?;
            return self.step(&rounds.to_string());
        }
        self.run_phase(predicate, Phase::BottomUp)?;
        self.announce()
    }

    /// What a derivation that has ended says of its goal.
    pub(super) fn announce(&mut self) -> Result {
        let derivation = &self.opened()?.derivation;
        let Some(goal) = &derivation.goal else { return self.hint("`:model` shows the facts.") };
        console::show(render::headline(goal, derivation.verdict()))?;
        let hint = match derivation.verdict() {
            Verdict::Holds => "`:model` shows the facts.".into(),
            Verdict::Fails => {
                format!("`:model` shows the facts, and `:check {}` a counterexample.", goal.name)
            }
            Verdict::Unknown => {
                format!("The facts are not exact. `:check {}` may know more.", goal.name)
            }
        };
        self.hint(&hint)
    }

    fn evaluate_plainly(&mut self, predicate: &str, rounds: Option<usize>) -> Result {
        let (budget, progress) =
            (self.session.settings.budget(), self.session.settings.progress.clone());
        let mut plain = match self.plain.take_if(|plain| {
            predicate.is_empty() || plain.goals.iter().all(|goal| is_named(*goal, predicate))
        }) {
            Some(plain) => plain,
            None => self.plan(predicate, &budget)?,
        };
        let result =
            live::watch(&progress, || plain.run(rounds.unwrap_or(usize::MAX), &budget, &progress));
        let mut out = Markup::from(
            Line::new()
                .strong("Bottom-up evaluation ")
                .plain(facts_summary(&plain.model))
                .plain('.'),
        );
        let is_short = plain.model.facts().len() <= GLANCE;
        if is_short {
            out.append(explain::model(&plain.rules, &plain.model, &self.session.names(), None));
        }
        self.plain = Some(plain);
        console::show(out)?;
        result?;
        if is_short { Ok(()) } else { self.hint("`:model` shows them.") }
    }

    fn plan(&self, predicate: &str, budget: &Budget) -> Result<Plain> {
        let all = self.session.predicates();
        let goals: Vec<Functor> = all
            .iter()
            .copied()
            .filter(|f| predicate.is_empty() || is_named(*f, predicate))
            .collect();
        if goals.is_empty() && !predicate.is_empty() {
            return Err(no_predicate(predicate, all.iter().map(|f| f.symbol.name())).into());
        }
        let rules = rules_of(self.session.program()?, &goals, budget)?;
        match BottomUp::new(&rules, goals.len(), None) {
            Ok(model) => Ok(Plain { goals, rules, model }),
            // The user's own clauses are stratified, or they would not have loaded.
            Err(_) => refuse(
                "`sat/2` has no strata until its formula is known",
                "`:specialize` the goal first",
            ),
        }
    }

    pub(super) fn check(&mut self, text: &str) -> Result {
        let goals = match (text, self.open.as_ref().and_then(|open| open.derivation.goal.as_ref()))
        {
            ("", Some(open))
                if !self.session.model.goals().contains(open) && self.report.is_none() =>
            {
                vec![open.clone()]
            }
            ("", _) => self.session.all_goals()?,
            (text, _) => vec![self.session.model.goal(&typed(text))?],
        };
        // The goal that was being worked on is the one to leave open.
        let kept = goals
            .iter()
            .position(|goal| Some(goal.name.as_str()) == self.current_goal())
            .unwrap_or(goals.len() - 1);
        for (index, goal) in goals.iter().enumerate() {
            let report = self.decide(goal)?;
            console::report(report.warnings());
            let shown = self.page(render::verdict(&report, &self.session, Place::Prompt));
            let is_interrupted = self.session.settings.interrupt.is_raised();
            if index == kept || is_interrupted {
                self.keep(report);
            }
            shown?;
            if is_interrupted {
                break;
            }
        }
        self.hint(&self.next_look())
    }

    /// Checks a goal, using up the open derivation if it is of that goal.
    pub(super) fn decide(&mut self, goal: &Goal) -> Result<Report> {
        let is_begun =
            |open: &Open| open.derivation.goal.as_ref() == Some(goal) && self.can_resume(open);
        let mut begun = None;
        if self.open.as_ref().is_some_and(is_begun) {
            self.adopt_strategy();
            let Open { derivation, origin } = self.opened()?;
            // An error in the program would cost the user the steps taken, so work on a copy.
            begun = match *origin == Origin::Steps && derivation.phase() == Some(Phase::Specialize)
            {
                true => {
                    let budget = derivation.settings.budget();
                    let steps = derivation.machine.steps(&budget)?;
                    Some(derivation.machine.at_step(steps, &budget)?)
                }
                false => self.open.take().map(|open| open.derivation.machine),
            };
        }
        Ok(live::watch(&self.session.settings.progress, || self.session.decide(goal, begun))?)
    }

    /// Leaves a verdict, and its derivation, open to inspection.
    pub(super) fn keep(&mut self, mut report: Report) {
        self.open = report.take_derivation().map(|derivation| {
            let is_paper = report.way() == derivation.machine.strategy().to_string();
            Open { derivation, origin: if is_paper { Origin::Run } else { Origin::OtherWay } }
        });
        (self.report, self.plain, self.repeat) = (Some(report), None, None);
    }

    fn next_look(&self) -> String {
        let goal = self.current_goal().unwrap_or_default();
        match (&self.open, self.report.as_ref().map(Report::verdict)) {
            (Some(_), Some(Verdict::Holds)) => {
                format!("Look inside with `:tree`, `:clauses`, `:model` or `:why {goal}`.")
            }
            (Some(_), _) => {
                format!("`:tree`, `:clauses` and `:model` show the derivation of {goal}.")
            }
            (None, _) => {
                format!("`:why {goal}` shows the evidence. `:specialize` runs the paper's Phase 1.")
            }
        }
    }

    pub(super) fn compare(&mut self, text: &str) -> Result {
        let session = &self.session;
        let goals = if text.is_empty() {
            session.all_goals()?
        } else {
            vec![session.model.goal(&typed(text))?]
        };
        let subject = |goal: Goal| Subject { name: goal.name.clone(), session, goal };
        let subjects: Vec<Subject> = goals.into_iter().map(subject).collect();
        let strategies = compare::strategies(self.flags.firing.as_slice(), &[]);
        console::show(compare::compare(&subjects, &strategies, &self.flags, false)?)
    }
}
