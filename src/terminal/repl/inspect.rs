//! `:tree`, `:clauses` and `:model`.

use super::Repl;
use super::complete::Vocabulary;
use super::program::no_predicate;
use crate::explain;
use crate::markup::{Line, Markup};
use crate::render;
use crate::rules::Rules;
use crate::session::{Derivation, Error, Report};
use crate::terminal::console::Result;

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
        let derived = self.derived_names().map(String::from).collect();
        let mut words =
            Vocabulary { goals: self.session.goals(), derived, ..Vocabulary::default() };
        // Horn clauses are translated only when a command needs that.
        if self.session.model.horn().is_none() {
            let own = self.session.predicates().into_iter().map(|functor| functor.symbol.name());
            words.predicates = own.chain(["sat", "sat_all"]).map(String::from).collect();
            words.elementary = self.session.elementary_names().map(String::from).collect();
        }
        words
    }

    pub(super) fn tree(&mut self, text: &str) -> Result {
        let (name, depth) = name_and_number(text);
        let derivation = &self.opened()?.derivation;
        let out = explain::tree(
            &derivation.machine,
            &derivation.names,
            definition(derivation, name)?,
            depth,
        );
        self.page(out)?;
        self.hint("`:why NAME` explains a definition. `:tree NAME DEPTH` shows a part.")
    }

    pub(super) fn clauses(&mut self, text: &str) -> Result {
        if let Some(Report { outcome, .. }) = self.bare_report().filter(|_| text.is_empty()) {
            let clauses = outcome.clauses(&self.session.settings.budget()).map_err(Error::from)?;
            let mut out = Markup::from(
                Line::new().dim(format!("% The clauses that were decided by {}.", outcome.summary)),
            );
            clauses.lines().for_each(|line| _ = out.code("", Line::new().code(line)));
            return self.page(out);
        }
        let Derivation { machine, names, .. } = &self.opened()?.derivation;
        let out = explain::clauses(machine, names, predicate(machine.rules(), text)?);
        self.page(out)
    }

    pub(super) fn model(&mut self, text: &str) -> Result {
        let out = if let Some(plain) = &self.plain {
            explain::model(
                &plain.rules,
                &plain.model,
                &self.session.names(),
                predicate(&plain.rules, text)?,
            )
        } else if let Some(Report { outcome, .. }) = self.bare_report().filter(|_| text.is_empty())
        {
            let sets = outcome.facts(&self.session.settings.budget()).map_err(Error::from)?;
            let what = if sets.is_empty() { "No facts were kept" } else { "What was found" };
            let mut out =
                Markup::from(Line::new().dim(format!("% {what} by {}.", outcome.summary)));
            out.append(render::state_sets(&sets, &self.session.names()));
            out
        } else {
            let Derivation { machine, names, .. } = &self.opened()?.derivation;
            let name = predicate(machine.rules(), text)?;
            match machine.bottom_up() {
                Some(model) => explain::model(machine.rules(), model, names, name),
                None => {
                    Line::from("No facts yet: Phase 2 has not begun. :bottomup runs it.").into()
                }
            }
        };
        self.page(out)
    }
}
