//! `:why`, of a definition or of a verdict.

use super::Repl;
use super::input::typed;
use super::inspect::{definition, predicate};
use super::prose::{code, prose};
use crate::check::{Goal, Verdict};
use crate::session::{Derivation, Error, Report};
use crate::ui::explain;
use crate::ui::markup::Markup;
use crate::ui::render::{self, Place};
use crate::ui::terminal::console::{Result, refuse};
use crate::ui::terminal::live;

const INVARIANT: &str = "This invariant was checked: the initial states are in it, no transition \
    leaves it, and none of its states is bad.";
const MODEL: &str = "This model was checked: every clause is true in it, and what the goal \
    denies is false.";

/// The node of the Definition Tree that `text` means, unless it means the goal's verdict.
fn node(derivation: &Derivation, text: &str) -> Option<usize> {
    match text == derivation.name {
        true => derivation.goal.is_none().then_some(0),
        false => {
            let specializer = derivation.machine.specializer();
            derivation.machine.rules().named(text).find_map(|at| specializer.definition_of(at))
        }
    }
}

impl Repl {
    pub(super) fn why(&mut self, text: &str) -> Result {
        let text = match (text, self.current_goal()) {
            ("", None) => return refuse("`:why` needs a name", "for example, `:why new1`"),
            ("", Some(text)) | (text, _) => &text.to_string(),
        };
        if let Some(index) = self.open.as_ref().and_then(|open| node(&open.derivation, text)) {
            return self.why_definition(index);
        }
        let is_evaluated = self.plain.iter().any(|plain| predicate(&plain.rules, text).is_ok());
        match self.session.model.goal(&typed(text)) {
            Ok(goal) => self.why_verdict(&goal),
            Err(_) if is_evaluated => self.model(text),
            Err(_) if text.starts_with("new") => {
                let index = definition(&self.opened()?.derivation, text)?;
                self.why_definition(index.unwrap_or(0))
            }
            Err(errors) => Err(errors.into()),
        }
    }

    fn why_definition(&mut self, index: usize) -> Result {
        let budget = self.session.settings.budget();
        let Derivation { machine, names, .. } = &self.opened()?.derivation;
        let out =
            live::watch(&Default::default(), || explain::why(machine, names, index, &budget))?;
        self.page(out)
    }

    fn why_verdict(&mut self, goal: &Goal) -> Result {
        let is_settled = |old: &Report| old.goal == *goal && old.verdict() != Verdict::Unknown;
        let is_settled = self.bare_report().is_some_and(is_settled);
        let report = self.report.take_if(|_| is_settled).map_or_else(|| self.decide(goal), Ok)?;
        let mut out = render::verdict(&report, &self.session, Place::Prompt);
        let result = live::watch(&Default::default(), || self.add_proof(&mut out, &report));
        self.keep(report);
        self.page(out).and(result)
    }

    /// What there is to say beyond the screen of the verdict.
    fn add_proof(&self, out: &mut Markup, Report { outcome, .. }: &Report) -> Result {
        if let Some(text) = outcome.sorted_model(&self.session.settings.budget())? {
            out.item("  ", MODEL).append(code("    ", &text));
        } else if outcome.is_safe() {
            let sets = outcome.invariant(&self.session.settings.budget()).map_err(Error::from)?;
            let is_of_states = sets.iter().any(|s| matches!(s.term.parts().0, "invariant" | "sat"));
            out.item("  ", if is_of_states { INVARIANT } else { MODEL });
            out.append(render::state_sets(&sets, &self.session.names(), "    "));
        } else if outcome.trace.is_none() && outcome.verdict != Verdict::Unknown {
            let text = match outcome.derivation.as_ref().map(|run| run.specializer().name(0)) {
                Some(root) => format!(
                    "The proof is Phase 2 itself: `:model` shows its facts, and `:why {root}` \
                     what they mean for the goal."
                ),
                None => "`:model` shows where each subformula is true.".into(),
            };
            out.item("  ", prose(&text));
        }
        Ok(())
    }
}
