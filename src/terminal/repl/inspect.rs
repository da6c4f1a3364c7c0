//! The commands that look at what has been derived.

use super::Repl;
use super::complete::Vocabulary;
use super::input::typed;
use super::program::{no_predicate, path};
use crate::check::{Goal, Verdict};
use crate::derivation::Phase;
use crate::explain;
use crate::markup::{Line, Markup};
use crate::render::{self, Place};
use crate::rules::Rules;
use crate::session::{Derivation, Error, Report};
use crate::terminal::args::Format;
use crate::terminal::console::{self, Result, refuse};
use crate::terminal::{export, files, live};
use clap::ValueEnum;

/// Splits `NAME NUMBER`, of which either part may be missing.
pub(super) fn name_and_number(text: &str) -> (&str, Option<usize>) {
    let (name, last) = text.rsplit_once(' ').unwrap_or(("", text));
    last.parse().map_or((text, None), |number| (name.trim(), Some(number)))
}

/// The predicate that `text` names, with or without an arity; `None` for no text.
fn predicate<'a>(rules: &Rules, text: &'a str) -> Result<Option<&'a str>> {
    let name = text.rsplit_once('/').map_or(text, |(name, _)| name).trim_matches('\'');
    match rules.named(name).next() {
        _ if text.is_empty() => Ok(None),
        Some(_) => Ok(Some(name)),
        None => Err(no_predicate(name, rules.predicates.iter().map(|p| p.symbol.name())).into()),
    }
}

/// The goal of γ1 counts as the root.
fn definition(derivation: &Derivation, text: &str) -> Result<Option<usize>> {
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

    /// A verdict by a way that has no derivation.
    fn bare_report(&self) -> Option<&Report> {
        self.report.as_ref().filter(|_| self.open.is_none())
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

    pub(super) fn why(&mut self, text: &str) -> Result {
        let text = match (text, self.current_goal()) {
            ("", None) => {
                return refuse("`:why` needs a definition or a goal", "for example, `:why new1`");
            }
            ("", Some(text)) | (text, _) => text.to_string(),
        };
        let is_defined = |derivation: &Derivation| {
            let (rules, specializer) =
                (derivation.machine.rules(), derivation.machine.specializer());
            text != derivation.name
                && rules.named(&text).any(|index| specializer.definition_of(index).is_some())
        };
        let is_derived = self.open.as_ref().is_some_and(|open| is_defined(&open.derivation));
        match self.session.model.goal(&typed(&text)) {
            Ok(goal) if !is_derived => self.why_verdict(&goal),
            Err(_)
                if self
                    .plain
                    .as_ref()
                    .is_some_and(|plain| predicate(&plain.rules, &text).is_ok()) =>
            {
                self.model(&text)
            }
            Err(errors)
                if !is_derived
                    && !text.starts_with("new")
                    && text.contains('(') == self.open.is_some() =>
            {
                Err(errors.into())
            }
            _ => {
                let budget = self.session.settings.budget();
                let derivation = &self.opened()?.derivation;
                let index = definition(derivation, &text)?.unwrap_or(0);
                let out = explain::why(&derivation.machine, &derivation.names, index, &budget)?;
                self.page(out)
            }
        }
    }

    fn why_verdict(&mut self, goal: &Goal) -> Result {
        let is_settled = self
            .bare_report()
            .is_some_and(|old| old.goal == *goal && old.verdict() != Verdict::Unknown);
        let report = self.report.take_if(|_| is_settled).map_or_else(|| self.decide(goal), Ok)?;
        let mut out = render::verdict(&report, &self.session, Place::Prompt);
        let proof = live::watch(&Default::default(), || self.proof(&report));
        self.keep(report);
        let result = proof.map(|proof| _ = out.append(proof));
        self.page(out).and(result)
    }

    /// What there is to say beyond the screen of the verdict.
    fn proof(&self, report: &Report) -> Result<Markup> {
        let (mut out, outcome) = (Markup::new(), &report.outcome);
        if outcome.is_safe() {
            let sets = outcome.invariant(&self.session.settings.budget()).map_err(Error::from)?;
            let text = match sets
                .iter()
                .any(|set| matches!(set.term.parts().0, "invariant" | "sat"))
            {
                true => {
                    "This invariant was checked: the initial states are in it, no transition leaves it, and none of its states is bad."
                }
                false => {
                    "This model was checked: it makes every clause true, and nothing that the goal denies follows from it."
                }
            };
            out.item("  ", text).append(render::state_sets(&sets, &self.session.names()));
        } else if let Some(run) = outcome
            .derivation
            .as_ref()
            .filter(|_| outcome.trace.is_none() && report.verdict() == Verdict::Holds)
        {
            let root = run.specializer().name(0);
            out.item(
                "  ",
                Line::from("The proof is Phase 2 itself. ")
                    .name(":model")
                    .plain(" shows where each subformula is true, and ")
                    .name(format!(":why {root}"))
                    .plain(" what that means for the goal."),
            );
        }
        Ok(out)
    }

    pub(super) fn export(&mut self, file: &str) -> Result {
        let path = path(file);
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let Ok(format) = Format::from_str(&extension, true) else {
            return refuse(
                "`:export` needs a file that ends in .html, .dot, .clp or .smt2",
                "for example, `:export derivation.html`",
            );
        };
        files::check_target(&path, &self.session)?;
        let is_specialized = self
            .open
            .as_ref()
            .is_some_and(|open| open.derivation.phase() != Some(Phase::Specialize));
        let (text, what) = if format == Format::Smt2 && !is_specialized {
            let goal = self.current_goal().map_or_else(
                || export::default_goal(&self.session, true),
                |goal| Ok(goal.into()),
            )?;
            (self.session.horn_clauses(&goal)?, format!("the Horn clauses of {goal}"))
        } else {
            self.derivation_text(format)?
        };
        files::write(&path, &text, &self.session)?;
        console::show(Line::from(format!("Wrote {what} to ")).name(path.display()).plain('.'))
    }

    /// A tree or a page shows an open derivation as far as it has come.
    fn derivation_text(&mut self, format: Format) -> Result<(String, String)> {
        if self.open.is_none()
            || format == Format::Clp && self.opened()?.derivation.phase() == Some(Phase::Specialize)
        {
            export::complete(&mut self.resume("")?.derivation, format)?;
        }
        let session = self.session.clone();
        let derivation = &self.opened()?.derivation;
        let what = match format {
            Format::Smt2 => "the specialized Horn clauses",
            Format::Dot => "the Definition Tree",
            Format::Html => "the derivation",
            Format::Clp => "the specialized program",
        };
        Ok((export::text(derivation, &session, format)?, format!("{what} of {}", derivation.name)))
    }
}
