//! The derivation as one page that needs no network. `data.js` describes the JSON in it.

mod texts;

use super::facts::Evidence;
use super::sheet::Sheet;
use super::words::{self, caption, escaped};
use super::{step, why};
use crate::arith::linear::Constraint;
use crate::base::budget::{Budget, Stop};
use crate::language::program::Halt;
use crate::language::rules::Names;
use crate::method::derivation::{Derivation, Step};
use crate::method::specialize::{Event, Why};
use crate::ui::markup::Line;
use serde_json::{Value, json};
use texts::Texts;

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
/// Each comes after those that it imports.
const MODULES: [&str; 6] = [
    include_str!("data.js"),
    include_str!("dom.js"),
    include_str!("geometry.js"),
    include_str!("plot.js"),
    include_str!("tree.js"),
    include_str!("main.js"),
];

/// A page ends after this many steps, or this many facts: a derivation may have no end.
const STEPS: usize = 200_000;
const FACTS: usize = 5_000;
/// The columns of a line in a box of the tree.
const COLUMNS: usize = 28;

/// The derivation so far, as a page.
pub(crate) fn html(
    derivation: &Derivation,
    title: &str,
    names: &Names,
    budget: &Budget,
) -> Result<String, Halt> {
    let mut record = Record::default();
    let outcome = derivation.retrace(names, budget, |again, step| {
        record.add(again, names, step, budget)?;
        Ok(record.steps.len() <= STEPS && record.facts.len() <= FACTS)
    });
    let is_whole = match outcome {
        // What took all its time to derive takes longer still to describe.
        Err(Halt::Stop(Stop::Timeout)) if !record.steps.is_empty() => false,
        outcome => outcome?,
    };
    let data = json!({
        "strategy": derivation.strategy().to_string(),
        "isWhole": is_whole,
        "chunks": record.texts.chunks,
        "blocks": record.texts.blocks,
        "steps": record.steps,
        "definitions": record.definitions,
        "folds": record.folds,
        "clauses": record.clauses,
        "facts": record.facts,
    });
    // Without a `<`, no text of the user's can end the script element.
    let data = data.to_string().replace('<', "\\u003c");
    let (title, script) = (escaped(title), MODULES.map(unwrapped).concat());
    // One pass, so that nothing that is filled in can be taken for a slot.
    let fill = |part| match part {
        "title" => &title[..],
        "style" => STYLE,
        "data" => &data,
        "script" => &script,
        html => html,
    };
    Ok(TEMPLATE.split("@@").map(fill).collect())
}

/// A module as part of one plain script. Its imports must stand on one line each.
pub(super) fn unwrapped(module: &str) -> String {
    let lines = module.split_inclusive('\n').filter(|line| !line.starts_with("import "));
    lines.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect()
}

#[derive(Default)]
struct Record {
    texts: Texts,
    steps: Vec<Value>,
    definitions: Vec<Value>,
    folds: Vec<Value>,
    clauses: Vec<Value>,
    facts: Vec<Value>,
    /// The definition that the next step works on; those before it are finished.
    current: usize,
}

impl Record {
    /// The state after `step`, or at the start.
    fn add(
        &mut self,
        derivation: &Derivation,
        names: &Names,
        step: Option<&Step>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (specializer, rules, number) =
            (derivation.specializer(), derivation.rules(), self.steps.len());
        for definition in self.definitions.len()..=derivation.definitions() {
            self.define(derivation, names, definition, budget)?;
        }
        let sheet =
            step.map_or_else(introduction, |step| step::sheet(derivation, names, step, number));
        let focus = match step {
            Some(Step::Rule(Event::Define { definition })) => Some(*definition),
            Some(Step::Round(round)) => derivation.bottom_up().and_then(|model| {
                specializer.definition_of(model.facts()[round.new_facts.clone()].first()?.predicate)
            }),
            _ => Some(self.current),
        };
        if let Some(Step::Rule(Event::Fold { definition, is_new: false, .. })) = step
            && specializer.definitions()[*definition].parent() != Some(self.current)
        {
            self.folds.push(json!([number, self.current, definition]));
        }
        self.current = specializer.current().unwrap_or(self.definitions.len());
        let blocks = self.texts.sheet(&sheet);
        self.steps.push(json!([focus, self.current, blocks]));
        for rule in &rules.rules[self.clauses.len()..] {
            let line = self.texts.line(&words::clause(&rules.text(rule, names)));
            self.clauses.push(json!([
                number,
                specializer.definition_of(rule.head.predicate),
                line
            ]));
        }
        if let Some(model) = derivation.bottom_up() {
            let evidence = Evidence { rules, model, names };
            for (index, fact) in model.facts().iter().enumerate().skip(self.facts.len()) {
                let doubt = Line::new().dim(if evidence.is_sure(index) { "" } else { "at most: " });
                let line = self.texts.line(&doubt.then(&evidence.line(index)));
                self.facts.push(json!([number, specializer.definition_of(fact.predicate), line]));
            }
        }
        Ok(())
    }

    fn define(
        &mut self,
        derivation: &Derivation,
        names: &Names,
        definition: usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let specializer = derivation.specializer();
        let (node, why) =
            (specializer.node(definition, names), specializer.why(definition, names, budget)?);
        let parent = node.parent.map(|parent| specializer.node(parent, names));
        let story = self.texts.sheet(&why::origin(specializer, names, definition, why.as_ref()));
        self.definitions.push(json!({
            "name": node.name,
            "step": self.steps.len(),
            "parent": node.parent,
            "ancestor": node.generalized_from,
            "isMoreGeneral": node.is_more_general,
            "caption": caption(&node, parent.as_ref(), COLUMNS),
            "why": story,
            "plot": why.as_ref().and_then(plot),
        }));
        Ok(())
    }
}

fn introduction() -> Sheet {
    let mut sheet = Sheet::default();
    sheet.heading("Before the first step");
    sheet.text(
        "Phase 1 specializes the program to the goal. It unfolds each definition, then folds the \
         atoms that are left, with a new definition wherever no earlier one covers them. \
         The definitions make the tree.",
    );
    sheet.text("Phase 2 derives the facts of the specialized program, round by round.");
    sheet.text("Press → for the first step. Click a definition to see why it is there.");
    sheet
}

fn plot(why: &Why) -> Option<Value> {
    let general = why.generalization.as_ref().filter(|_| !why.variables.is_empty())?;
    Some(json!({
        "variables": why.variables,
        "operator": why.strategy.operator.name(),
        "sets": [rows(&general.atoms), rows(&why.projected.atoms()), rows(&why.result.atoms())],
    }))
}

/// Inequations with their numbers as text, since they may be of any size.
pub(super) fn rows(atoms: &[Constraint]) -> Value {
    let row = |atom: &Constraint| {
        let terms: Vec<Value> =
            atom.terms().iter().map(|(var, factor)| json!([var, factor.to_string()])).collect();
        json!([atom.is_strict(), atom.form().constant().to_string(), terms])
    };
    atoms.iter().map(row).collect()
}
