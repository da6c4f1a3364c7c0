//! `:start`, `:step` and `:back`.

use super::Repl;
use crate::base::budget::Budget;
use crate::language::program::Halt;
use crate::method::derivation::{self, Phase, Step};
use crate::method::specialize::Event;
use crate::session::Derivation;
use crate::ui::explain;
use crate::ui::markup::{Line, Markup, Role};
use crate::ui::render::count;
use crate::ui::terminal::console::{self, Result, refuse};
use crate::ui::terminal::{flags, live};
use std::collections::VecDeque;

/// What `:step` can go on to.
pub(super) const LANDMARKS: &[&str] = &["definition", "generalization", "stratum", "phase", "end"];

/// Up to so many steps are all shown in full. Of more, only the last is.
const IN_FULL: usize = 3;
/// How many steps before the last are shown, one line each.
const IN_BRIEF: usize = 12;

#[derive(Clone, Copy)]
enum Until {
    Count(usize),
    Definition,
    Generalization,
    Stratum,
    Phase,
}

impl Until {
    fn read(text: &str) -> Result<Until> {
        Ok(match LANDMARKS.iter().find(|landmark| landmark.starts_with(text)).copied() {
            _ if text.is_empty() => Until::Count(1),
            Some("definition") => Until::Definition,
            Some("generalization") => Until::Generalization,
            Some("stratum") => Until::Stratum,
            Some("phase") => Until::Phase,
            Some(_) => Until::Count(usize::MAX),
            None => match text.parse() {
                Ok(steps) => Until::Count(steps),
                Err(_) => {
                    let help = flags::suggest(text, LANDMARKS.iter().copied());
                    return refuse("`:step` takes a number of steps, or what to stop at", help);
                }
            },
        })
    }

    /// Whether `step`, which has just been taken, is the last to take.
    fn is_reached(self, step: &Step, machine: &derivation::Derivation) -> bool {
        let definitions = machine.specializer().definitions();
        match (self, step) {
            (Until::Count(_), _) => false,
            (Until::Stratum, Step::Round(round)) => round.ends_stratum,
            (Until::Stratum, _) | (Until::Phase, Step::Round(_)) => false,
            // No definition is left to wait for.
            _ if machine.specializer().is_finished() => true,
            (Until::Definition, Step::Rule(Event::Define { .. })) => true,
            (Until::Generalization, Step::Rule(Event::Define { definition })) => {
                definitions[*definition].generalized_from().is_some()
            }
            _ => false,
        }
    }
}

/// What one `:step` has to show.
#[derive(Default)]
struct Walk {
    taken: usize,
    shown: VecDeque<Markup>,
}

impl Walk {
    fn go(
        &mut self,
        derivation: &mut Derivation,
        until: Until,
        budget: &Budget,
    ) -> std::result::Result<(), Halt> {
        let Derivation { machine, names, settings, .. } = derivation;
        let limit = if let Until::Count(steps) = until { steps } else { usize::MAX };
        let first = machine.steps(budget)? + 1;
        while self.taken < limit
            && let Some(step) = machine.step(Some(names), budget)?
        {
            let number = first + self.taken;
            self.taken += 1;
            let phase = machine.phase();
            let is_last =
                self.taken == limit || phase.is_none() || until.is_reached(&step, machine);
            let show = if is_last || limit <= IN_FULL { explain::step } else { explain::step_line };
            self.shown.push_back(show(machine, names, &step, number));
            self.shown.drain(..self.shown.len().saturating_sub(IN_BRIEF + 1));
            if is_last {
                break;
            }
            let facts = machine.facts();
            settings.progress.report(
                phase.unwrap_or(Phase::BottomUp),
                machine.definitions(),
                facts,
            );
        }
        Ok(())
    }

    fn markup(self) -> Markup {
        let mut out = Markup::new();
        if self.taken > self.shown.len() {
            out.line(
                Line::new().dim(format!("… {}", count(self.taken - self.shown.len(), "step"))),
            );
        }
        self.shown.into_iter().for_each(|step| _ = out.append(step));
        out
    }
}

impl Repl {
    pub(super) fn start(&mut self, goal: &str) -> Result {
        let derivation = &self.begin(goal)?.derivation;
        let mut out = Markup::new();
        let strategy = derivation.machine.strategy();
        out.text(
            Line::from("Specializing ")
                .name(&derivation.name)
                .plain(format!(" with {strategy}, from")),
        );
        let root = derivation.machine.specializer().definition_text(0, &derivation.names);
        let rules = derivation.machine.rules();
        for clause in
            rules.rules.iter().map(|rule| rules.text(rule, &derivation.names)).chain([root])
        {
            out.code("  ", Line::clause(&clause, false, |_| Role::Code));
        }
        self.repeat = Some(":step".into());
        console::show(out)?;
        self.hint("`:step` or Enter applies one rule. `:step definition` goes further.")
    }

    pub(super) fn step(&mut self, text: &str) -> Result {
        let until = Until::read(text)?;
        let (budget, progress) =
            (self.session.settings.budget(), self.session.settings.progress.clone());
        if self.open.is_none() {
            self.begin("")?;
        }
        let derivation = self.take_in_hand()?;
        let (phase, mut walk) = (derivation.machine.phase(), Walk::default());
        let result = live::watch(&progress, || walk.go(derivation, until, &budget));
        let now = derivation.machine.phase();
        console::show(walk.markup())?;
        result?;
        self.repeat = now.map(|_| format!(":step {text}"));
        match now {
            None if phase.is_none() => {
                console::show(Line::from("The derivation has ended."))?;
                self.hint("`:back` undoes steps, and `:start` begins again.")
            }
            None => self.announce(),
            _ if now == phase => Ok(()),
            _ => self.hint("`:clauses` shows the specialized program. Next comes Phase 2."),
        }
    }

    pub(super) fn back(&mut self, text: &str) -> Result {
        let Ok(steps) = (if text.is_empty() { Ok(1) } else { text.parse::<usize>() }) else {
            return refuse("`:back` takes a number of steps", "for example, `:back 5`");
        };
        let progress = self.session.settings.progress.clone();
        let derivation = self.take_in_hand()?;
        let left = live::watch(&progress, || derivation.back(steps))?;
        let machine = &derivation.machine;
        let phase = if machine.bottom_up().is_some() { Phase::BottomUp } else { Phase::Specialize };
        let line = match left {
            0 => "Back at the start.".into(),
            _ => format!(
                "Back at step {left}, in {phase}, with {}.",
                count(machine.definitions(), "definition")
            ),
        };
        self.repeat = Some(format!(":back {text}"));
        console::show(Line::from(line))
    }
}
