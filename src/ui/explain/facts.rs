//! How facts were derived.

use super::sheet::Sheet;
use super::words::{self, count, some_of};
use crate::language::rules::{Mode, Names, Rules};
use crate::method::bottomup::{BottomUp, Bound};
use crate::ui::markup::Line;

/// The facts of one predicate whose derivation is shown.
const DERIVED_FACTS: usize = 3;

/// What Phase 2 has found so far.
pub(super) struct Evidence<'a> {
    pub(super) rules: &'a Rules,
    pub(super) model: &'a BottomUp,
    pub(super) names: &'a Names,
}

impl Evidence<'_> {
    pub(super) fn name(&self, predicate: usize) -> &'static str {
        self.rules.predicates[predicate].symbol.name()
    }

    /// Whether no clause gives the predicate arguments.
    pub(super) fn is_proposition(&self, predicate: usize) -> bool {
        self.rules
            .rules
            .iter()
            .all(|rule| rule.head.predicate != predicate || rule.head.args.is_empty())
    }

    pub(super) fn line(&self, fact: usize) -> Line {
        words::clause(&self.model.facts()[fact].text(self.rules, self.names))
    }

    pub(super) fn is_sure(&self, fact: usize) -> bool {
        self.model.facts()[fact].belongs_to(Bound::Under)
    }

    pub(super) fn fact(&self, sheet: &mut Sheet, fact: usize) {
        sheet.row(if self.is_sure(fact) { "fact" } else { "at most" }, self.line(fact));
    }

    /// The fact, the clause that gave it, and what that clause used.
    pub(super) fn derivation(&self, sheet: &mut Sheet, index: usize) {
        let fact = &self.model.facts()[index];
        let rule = &self.rules.rules[fact.rule];
        self.fact(sheet, index);
        sheet.row("  by", words::clause(&self.rules.text(rule, self.names)));
        for premise in &fact.premises {
            sheet.row("  from", self.line(*premise));
        }
        for premise in &rule.body {
            let name = self.name(premise.atom.predicate);
            let ground = match premise.mode {
                Mode::Positive => continue,
                Mode::Negative if self.has_facts(premise.atom.predicate) => {
                    format!("no fact of {name} applies there")
                }
                Mode::Negative => format!("{name} has no facts"),
                Mode::ForAll { .. } => {
                    format!("the facts of {name} cover all that is quantified over")
                }
            };
            sheet.row("  as", ground.into());
        }
    }

    /// How the facts of a predicate were derived, or why it has none.
    pub(super) fn account(&self, sheet: &mut Sheet, predicate: usize) {
        let name = self.name(predicate);
        let facts: Vec<usize> = self.model.facts_of(predicate, Bound::Over).collect();
        let is_done = self.model.is_finished() || self.model.is_complete(predicate);
        let so_far = if is_done { "" } else { " so far" };
        sheet.heading(format!(
            "Phase 2 has derived {} for {name}{so_far}",
            count(facts.len(), "fact")
        ));
        for fact in facts.iter().take(DERIVED_FACTS) {
            self.derivation(sheet, *fact);
        }
        if facts.len() > DERIVED_FACTS {
            sheet.text(Line::new().dim(format!("`:model {name}` lists them all.")));
        }
        if self.model.is_finished() && !self.model.is_complete(predicate) {
            sheet.text("It stopped as soon as the goal was settled, so more may be true.");
        } else if self.model.is_complete(predicate) && facts.is_empty() {
            sheet.text(format!("So {name} is false everywhere. {}", self.lack(predicate)));
        }
    }

    /// Why no clause of a predicate gave a fact.
    fn lack(&self, predicate: usize) -> String {
        let mut needed = Vec::new();
        for rule in self.rules.rules.iter().filter(|rule| rule.head.predicate == predicate) {
            let calls = rule.body.iter().filter(|premise| matches!(premise.mode, Mode::Positive));
            let Some(empty) =
                calls.map(|premise| premise.atom.predicate).find(|called| !self.has_facts(*called))
            else {
                let called =
                    some_of(rule.body.iter().map(|premise| self.name(premise.atom.predicate)));
                return format!(
                    "It depends on the facts of {called}, but they make no body of its clauses true."
                );
            };
            needed.push(empty);
        }
        needed.sort_unstable();
        needed.dedup();
        match needed[..] {
            [] => "It has no clauses.".into(),
            [only] if only == predicate => {
                "Each of its clauses calls it again, so nothing gives it a first fact.".into()
            }
            _ => format!(
                "Each of its clauses calls a predicate without facts: {}.",
                some_of(needed.iter().map(|called| self.name(*called)))
            ),
        }
    }

    fn has_facts(&self, predicate: usize) -> bool {
        self.model.facts_of(predicate, Bound::Over).next().is_some()
    }
}
