//! `:tree`, `:clauses` and `:model`.

use super::Repl;
use super::complete::Vocabulary;
use super::program::{is_named, no_predicate};
use super::prose::{code, prose};
use super::state::Plain;
use crate::language::program::print;
use crate::language::rules::Rules;
use crate::session::{Derivation, Error, Report};
use crate::ui::explain;
use crate::ui::markup::Markup;
use crate::ui::render;
use crate::ui::terminal::console::{self, Result, refuse};
use crate::ui::terminal::flags::suggest;

/// Splits `NAME NUMBER`, of which either part may be missing.
pub(super) fn name_and_number(text: &str) -> (&str, Option<usize>) {
    let (name, last) = text.rsplit_once(' ').unwrap_or(("", text));
    last.parse().map_or((text, None), |number| (name.trim(), Some(number)))
}

/// The predicate that `text` names, with or without an arity; `None` for no text.
pub(super) fn predicate<'a>(rules: &Rules, text: &'a str) -> Result<Option<&'a str>> {
    let name = text.rsplit_once('/').map_or(text, |(name, _)| name).trim_matches('\'');
    match rules.named(name).next() {
        _ if text.is_empty() => Ok(None),
        Some(_) => Ok(Some(name)),
        None => Err(no_predicate(name, rules.predicates.iter().map(|p| p.symbol.name())).into()),
    }
}

/// The goal of γ1 counts as the root.
pub(super) fn definition(derivation: &Derivation, text: &str) -> Result<Option<usize>> {
    let (rules, specializer) = (derivation.machine.rules(), derivation.machine.specializer());
    let index = predicate(rules, text)?.and_then(|name| rules.named(name).next());
    Ok(index.map(|index| specializer.definition_of(index).unwrap_or(0)))
}

impl Repl {
    pub(super) fn derived_names(&self) -> impl Iterator<Item = &str> {
        let open = self.open.iter().map(|open| open.derivation.machine.rules());
        let rules = open.chain(self.plain.iter().map(|plain| &plain.rules));
        rules.flat_map(|rules| &rules.predicates).map(|predicate| predicate.symbol.name())
    }

    pub(super) fn vocabulary(&self) -> Vocabulary {
        let typed = |name: &str| print::atom(name).to_string();
        let stages = self.report.iter().flat_map(|report| &report.outcome.stages);
        let derived =
            self.derived_names().chain(stages.map(|stage| stage.name)).map(typed).collect();
        let goals = self.session.goals().iter().map(|goal| typed(goal)).collect();
        let mut words = Vocabulary { goals, derived, ..Vocabulary::default() };
        // Horn clauses are translated only when a command needs that.
        if self.session.model.script().is_none() {
            let own = self.session.predicates().into_iter().map(|functor| functor.symbol.name());
            words.predicates = own.chain(["sat", "sat_all"]).map(typed).collect();
            words.elementary = self.session.elementary_names().map(typed).collect();
        }
        words
    }

    pub(super) fn tree(&mut self, text: &str) -> Result {
        if let Some(report) = self.bare_report() {
            console::show(comment(report, "That way builds no Definition Tree."))?;
            return self
                .hint("`:clauses` and `:model` show its work. `:specialize` builds a tree.");
        }
        let (name, depth) = name_and_number(text);
        let derivation = &self.opened()?.derivation;
        let root = definition(derivation, name)?;
        let out = explain::tree(&derivation.machine, &derivation.names, root, depth);
        self.page(out)?;
        self.hint("`:why NAME` explains a definition. `:tree NAME DEPTH` shows a part.")
    }

    pub(super) fn clauses(&mut self, text: &str) -> Result {
        if let Some(report) = self.bare_report() {
            return self.stage(report, text).and_then(|out| self.page(out));
        }
        let Derivation { machine, names, .. } = &self.opened()?.derivation;
        let out = explain::clauses(machine, names, predicate(machine.rules(), text)?);
        self.page(out)
    }

    /// The clauses at one stage of a way: by default those that its engine was given.
    fn stage(&self, report: &Report, name: &str) -> Result<Markup> {
        let stages = &report.outcome.stages;
        let names = || stages.iter().map(|stage| stage.name);
        let Some(stage) = stages.iter().rfind(|stage| name.is_empty() || stage.name == name) else {
            let help = if stages.is_empty() {
                "`:list` shows the clauses".into()
            } else {
                suggest(name, names())
            };
            return match name {
                "" => Ok(comment(report, "It took the clauses as `:list` shows them.")),
                _ => refuse(format!("the check had no stage `{name}`"), help),
            };
        };
        let remark = match Vec::from_iter(names()) {
            all if all.len() == 1 => format!("These are its clauses, after `{}`.", stage.name),
            all => format!(
                "Its stages were {}; `:clauses STAGE` shows each. This is `{}`.",
                all.join(", "),
                stage.name
            ),
        };
        let mut out = comment(report, &remark);
        out.append(code("", &stage.text(&self.session.settings.budget())?));
        Ok(out)
    }

    pub(super) fn model(&mut self, text: &str) -> Result {
        let out = if let Some(Plain { rules, model, .. }) = &self.plain {
            explain::model(rules, model, &self.session.names(), predicate(rules, text)?)
        } else if let Some(report) = self.bare_report() {
            self.sets_found(report, text)?
        } else {
            let Derivation { machine, names, .. } = &self.opened()?.derivation;
            let name = predicate(machine.rules(), text)?;
            match machine.bottom_up() {
                Some(model) => explain::model(machine.rules(), model, names, name),
                None => prose("No facts yet: Phase 2 has not begun. `:bottomup` runs it.").into(),
            }
        };
        self.page(out)
    }

    fn sets_found(&self, report: &Report, name: &str) -> Result<Markup> {
        let budget = self.session.settings.budget();
        if let Some(text) = report.outcome.sorted_model(&budget)? {
            return Ok(comment(report, "It found this model.").append(code("", &text)).clone());
        }
        let mut sets = report.outcome.facts(&budget).map_err(Error::from)?;
        sets.retain(|set| name.is_empty() || set.term.functor().is_some_and(|f| is_named(f, name)));
        let remark = if sets.is_empty() { "It kept no such facts." } else { "It found these." };
        let mut out = comment(report, remark);
        out.append(render::state_sets(&sets, &self.session.names(), ""));
        Ok(out)
    }
}

/// Heads what a way without a derivation has to show.
fn comment(Report { goal, outcome, .. }: &Report, remark: &str) -> Markup {
    let mut out = Markup::new();
    let text = format!("{} was checked by {}. {remark}", goal.name, outcome.summary);
    explain::comment(&mut out, text);
    out
}
