//! The open derivation: when a command goes on with it, and when it begins a new one.

use super::Repl;
use super::input::typed;
use super::state::{Mover, Open};
use crate::check::Goal;
use crate::method::derivation::{self, Phase};
use crate::session::{Derivation, Report};
use crate::ui::terminal::console::{Result, refuse};
use crate::ui::terminal::live;

impl Open {
    /// Whether the user is stepping through Phase 1.
    fn is_in_hand(&self) -> bool {
        self.mover == Mover::Steps && self.derivation.phase() == Some(Phase::Specialize)
    }
}

impl Repl {
    pub(super) fn opened(&mut self) -> Result<&mut Open> {
        match (&mut self.open, &self.report) {
            (Some(open), _) => {
                open.derivation.settings.timeout = self.session.settings.timeout;
                Ok(open)
            }
            (None, Some(Report { goal: Goal { name, .. }, outcome, .. })) => refuse(
                format!("`{name}` was checked by {}, which has no derivation", outcome.summary),
                format!("`:why {name}` shows the evidence, and `:specialize {name}` runs Phase 1"),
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
        Ok(self.open.insert(Open { derivation, mover: Mover::Steps }))
    }

    /// Whether a run with the current strategy may go on with this derivation. Only a user who
    /// steps through Phase 1 means to mix strategies.
    fn can_resume(&self, open: &Open) -> bool {
        let is_same = open.derivation.settings.strategy == self.session.settings.strategy;
        open.is_in_hand() || is_same && open.mover != Mover::OtherWay
    }

    /// The open derivation if it is of this goal and can go on, or else a new one.
    pub(super) fn resume(&mut self, goal: &str) -> Result<&mut Open> {
        let is_wanted = |open: &Open| goal.is_empty() || goal == open.derivation.name;
        if !self.open.as_ref().is_some_and(|open| is_wanted(open) && self.can_resume(open)) {
            return self.begin(goal);
        }
        self.plain = None;
        self.adopt_strategy();
        self.opened()
    }

    /// The open derivation, which is about to be moved by hand.
    pub(super) fn take_in_hand(&mut self) -> Result<&mut Derivation> {
        self.opened()?;
        (self.report, self.plain) = (None, None);
        self.adopt_strategy();
        let Open { derivation, mover } = self.opened()?;
        if *mover == Mover::Run {
            *mover = Mover::Steps;
        }
        Ok(derivation)
    }

    /// Passes a change of the settings on to the open derivation.
    fn adopt_strategy(&mut self) {
        let strategy = self.session.settings.strategy;
        if let Some(Open { derivation, .. }) = &mut self.open
            && derivation.phase() == Some(Phase::Specialize)
            && std::mem::replace(&mut derivation.settings.strategy, strategy) != strategy
        {
            derivation.set_strategy(strategy.unwrap_or_default());
        }
    }

    /// Checks a goal, going on with the open derivation if it is of that goal.
    pub(super) fn decide(&mut self, goal: &Goal) -> Result<Report> {
        let is_wanted = |open: &Open| open.derivation.goal.as_ref() == Some(goal);
        let is_begun = self.open.as_ref().is_some_and(|o| is_wanted(o) && self.can_resume(o));
        let begun = if is_begun { self.hand_over()? } else { None };
        Ok(live::watch_check(&self.session.settings, || self.session.decide(goal, begun))?)
    }

    /// An error in the program would cost the user the steps taken, so those are copied.
    fn hand_over(&mut self) -> Result<Option<derivation::Derivation>> {
        self.adopt_strategy();
        if !self.opened()?.is_in_hand() {
            return Ok(self.open.take().map(|open| open.derivation.machine));
        }
        let budget = self.session.settings.budget();
        let machine = &mut self.opened()?.derivation.machine;
        let steps = machine.steps(&budget)?;
        Ok(Some(machine.at_step(steps, &budget)?))
    }

    /// Leaves a verdict, and its derivation, open to inspection.
    pub(super) fn keep(&mut self, mut report: Report) {
        self.open = report.take_derivation().map(|derivation| {
            let is_paper = report.way() == derivation.machine.strategy().to_string();
            Open { derivation, mover: if is_paper { Mover::Run } else { Mover::OtherWay } }
        });
        (self.report, self.plain, self.repeat) = (Some(report), None, None);
    }

    /// A verdict by a way that has no derivation.
    pub(super) fn bare_report(&self) -> Option<&Report> {
        self.report.as_ref().filter(|_| self.open.is_none())
    }
}
