//! `:check`, `:specialize`, `:bottomup` and `:compare`.

use super::Repl;
use super::input::typed;
use super::inspect::name_and_number;
use super::program::path;
use super::state::Mover;
use crate::base::budget::Stop;
use crate::check::{Goal, Verdict};
use crate::method::bottomup::BottomUp;
use crate::method::derivation::Phase;
use crate::session::{Derivation, Error, Report};
use crate::ui::explain;
use crate::ui::markup::Line;
use crate::ui::render::{self, Place, count, milliseconds};
use crate::ui::terminal::compare::{self, Subject};
use crate::ui::terminal::console::{self, Result};
use crate::ui::terminal::{live, when};

/// So many clauses or facts are shown without being asked for.
pub(super) const GLANCE: usize = 12;

fn state(is_finished: bool) -> &'static str {
    if is_finished { "ended" } else { "has not ended" }
}

pub(super) fn facts_summary(model: &BottomUp) -> String {
    let facts = count(model.facts().iter().filter(|fact| fact.is_live).count(), "fact");
    format!("{} after {}, with {facts}", state(model.is_finished()), count(model.rounds(), "round"))
}

/// How far a derivation has come towards the end of a phase.
fn summary(Derivation { machine, .. }: &Derivation, phase: Phase) -> Line {
    let (phase, text) = match machine.bottom_up().filter(|_| phase != Phase::Specialize) {
        Some(model) => (phase, facts_summary(model)),
        None => {
            let definitions = count(machine.definitions(), "definition");
            let clauses = count(machine.rules().rules.len(), "clause");
            let state = state(machine.specializer().is_finished());
            (Phase::Specialize, format!("{state} with {definitions} and {clauses}"))
        }
    };
    let time = milliseconds(machine.time(phase));
    Line::new().strong(phase).plain(format!(" {text}.")).dim(format!(" {time} ms"))
}

impl Repl {
    /// Runs to the end of a phase. A stop leaves the derivation where it is.
    fn run_phase(&mut self, goal: &str, phase: Phase) -> Result<std::result::Result<(), Error>> {
        let progress = self.session.settings.progress.clone();
        self.repeat = None;
        let open = self.resume(goal)?;
        open.mover = Mover::Run;
        Ok(live::watch(&progress, || open.derivation.run(phase)))
    }

    fn run_and_tell(&mut self, goal: &str, phase: Phase) -> Result {
        let result = self.run_phase(goal, phase)?;
        console::show(summary(&self.opened()?.derivation, phase))?;
        Ok(result?)
    }

    pub(super) fn specialize(&mut self, goal: &str) -> Result {
        self.run_and_tell(goal, Phase::Specialize)?;
        let Derivation { machine, names, .. } = &self.opened()?.derivation;
        if machine.rules().rules.len() > GLANCE {
            return self.hint("`:clauses` and `:tree` show them. `:bottomup` runs Phase 2.");
        }
        console::show(explain::clauses(machine, names, None))?;
        self.hint("`:tree` shows the definitions. `:bottomup` runs Phase 2.")
    }

    pub(super) fn bottom_up(&mut self, text: &str) -> Result {
        let (predicate, rounds) = name_and_number(text);
        let goals = self.session.goals();
        let mut goals = goals.iter().map(String::as_str).chain(self.current_goal());
        let is_derived = match predicate {
            "" => self.plain.is_none() && goals.next().is_some(),
            _ => goals.any(|goal| goal == predicate),
        };
        match rounds {
            _ if !is_derived => self.evaluate_plainly(predicate, rounds),
            Some(rounds) => {
                self.run_phase(predicate, Phase::Specialize)??;
                self.step(&rounds.to_string())
            }
            None => self.run_and_tell(predicate, Phase::BottomUp).and_then(|()| self.announce()),
        }
    }

    /// What a derivation that has ended says of its goal.
    pub(super) fn announce(&mut self) -> Result {
        let derivation = &self.opened()?.derivation;
        let Some(goal) = &derivation.goal else { return self.answers() };
        console::show(render::headline(goal, derivation.verdict()))?;
        let more = match derivation.verdict() {
            Verdict::Holds => format!("`:why {}` the proof", goal.name),
            Verdict::Fails => format!("`:why {}` a counterexample", goal.name),
            Verdict::Unknown => "they are not exact enough for a verdict".into(),
        };
        self.hint(&format!("`:model` shows the facts; {more}."))
    }

    /// The facts of a query's own predicate are its answers.
    fn answers(&mut self) -> Result {
        let Derivation { machine, names, .. } = &self.opened()?.derivation;
        let Some(model) = machine.bottom_up() else { return Ok(()) };
        let out =
            explain::model(machine.rules(), model, names, Some(machine.specializer().name(0)));
        self.page(out)?;
        self.hint("`:model` shows the facts of the other predicates too.")
    }

    fn goals_named(&self, text: &str) -> Result<Vec<Goal>> {
        Ok(match text {
            "" => self.session.all_goals()?,
            _ => vec![self.session.model.goal(&typed(text))?],
        })
    }

    pub(super) fn check(&mut self, text: &str) -> Result {
        // A formula that the user has begun on is not among the goals of the file.
        let begun = self.open.as_ref().and_then(|open| open.derivation.goal.clone());
        let is_own = |goal: &Goal| !self.session.model.goals().contains(goal);
        let goals = match begun.filter(is_own) {
            Some(goal) if text.is_empty() && self.report.is_none() => vec![goal],
            _ => self.goals_named(text)?,
        };
        let current = goals.iter().position(|goal| Some(&*goal.name) == self.current_goal());
        for (index, goal) in goals.iter().enumerate() {
            let report = self.decide(goal)?;
            self.page(render::verdict(&report, &self.session, Place::Prompt))?;
            console::report(report.warnings());
            if self.session.settings.interrupt.is_raised() {
                self.keep(report);
                break;
            } else if index == current.unwrap_or(goals.len() - 1) {
                self.keep(report);
            }
        }
        self.hint(&self.next_look())
    }

    fn next_look(&self) -> String {
        let goal = self.current_goal().unwrap_or_default();
        match (&self.open, self.report.as_ref().map(Report::verdict)) {
            (Some(_), Some(Verdict::Holds)) => {
                format!("Look inside with `:tree`, `:clauses`, `:model` or `:why {goal}`.")
            }
            (Some(_), _) => format!("`:tree`, `:clauses` and `:model` show the work on {goal}."),
            (None, _) => format!("`:why {goal}` shows the evidence. `:specialize` runs Phase 1."),
        }
    }

    pub(super) fn when(&mut self, text: &str) -> Result {
        // No goal ends in `.html`, so such a last word is the page to write.
        let (goal, page) = match text.rsplit_once(' ').unwrap_or(("", text)) {
            (goal, page) if page.ends_with(".html") => (goal.trim(), Some(path(page))),
            _ => (text, None),
        };
        let states = when::find(&self.session, Some(goal).filter(|goal| !goal.is_empty()))?;
        self.page(when::markup(&states))?;
        page.map_or(Ok(()), |page| when::write_page(&page, &states, &self.session))
    }

    pub(super) fn compare(&mut self, text: &str) -> Result {
        let subject =
            |goal: Goal| Subject { name: goal.name.clone(), session: &self.session, goal };
        let subjects: Vec<Subject> = self.goals_named(text)?.into_iter().map(subject).collect();
        let strategies = compare::strategies(self.flags.firing.as_slice(), &[]);
        console::show(compare::compare(&subjects, &strategies, &self.flags, false)?)?;
        if self.session.settings.interrupt.is_raised() {
            return Err(Stop::Interrupted.into());
        }
        self.hint("`:set generalize NAME` chooses one, and `:set firing NAME` another relation.")
    }
}
