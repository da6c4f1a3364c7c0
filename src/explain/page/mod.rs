//! The derivation as one page that needs no network. `data.js` describes the JSON in it.

use super::facts::Evidence;
use super::sheet::{Block, Kind, Sheet};
use super::words::{self, caption, escaped};
use super::{step, why};
use crate::budget::{Budget, Stop};
use crate::derivation::{Derivation, Step};
use crate::linear::Constraint;
use crate::markup::Line;
use crate::program::Halt;
use crate::rules::Names;
use crate::specialize::{Event, Why};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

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
    let is_whole = derivation.retrace(names, budget, |again, step| {
        record.add(again, names, step, budget)?;
        Ok(record.steps.len() <= STEPS && record.facts.len() <= FACTS)
    })?;
    let data = json!({
        "strategy": derivation.strategy().to_string(),
        "isWhole": is_whole,
        "pieces": record.pieces.values,
        "blocks": record.blocks.values,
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

/// Values that are stored once and referred to by position: steps repeat one another a great deal.
#[derive(Default)]
struct Table {
    values: Vec<Value>,
    positions: FxHashMap<String, usize>,
}

impl Table {
    fn position(&mut self, value: Value) -> usize {
        *self.positions.entry(value.to_string()).or_insert_with(|| {
            self.values.push(value);
            self.values.len() - 1
        })
    }
}

#[derive(Default)]
struct Record {
    pieces: Table,
    blocks: Table,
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
            Some(Step::Round(_)) => None,
            _ => Some(self.current),
        };
        if let Some(Step::Rule(Event::Fold { definition, is_new: false, .. })) = step
            && specializer.definitions()[*definition].parent() != Some(self.current)
        {
            self.folds.push(json!([number, self.current, definition]));
        }
        self.current = specializer.current().unwrap_or(self.definitions.len());
        let blocks = self.sheet(&sheet);
        self.steps.push(json!([focus, self.current, blocks]));
        for rule in &rules.rules[self.clauses.len()..] {
            let line = self.line(&words::clause(&rules.text(rule, names)));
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
                let line = self.line(&doubt.then(&evidence.line(index)));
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
        let story = self.sheet(&why::origin(specializer, names, definition, why.as_ref()));
        self.definitions.push(json!({
            "name": node.name,
            "step": self.steps.len(),
            "parent": node.parent,
            "ancestor": node.generalized_from,
            "caption": caption(&node, COLUMNS),
            "why": story,
            "plot": why.as_ref().and_then(plot),
        }));
        Ok(())
    }

    fn sheet(&mut self, sheet: &Sheet) -> Vec<usize> {
        let block = |Block { kind, line, note }: &Block| {
            let (kind, label) = match kind {
                Kind::Heading => ("heading", ""),
                Kind::Text => ("text", ""),
                Kind::Row(label) => ("row", &label[..]),
                Kind::Gap => return None,
            };
            let line = self.line(line);
            Some(self.blocks.position(json!([kind, label, line, note])))
        };
        sheet.0.iter().filter_map(block).collect()
    }

    fn line(&mut self, line: &Line) -> Vec<usize> {
        let mut positions = Vec::new();
        for (role, text) in line.pieces() {
            let class = format!("{role:?}").to_lowercase();
            positions.extend(
                text.split_inclusive("), ")
                    .map(|piece| self.pieces.position(json!([class, piece]))),
            );
        }
        positions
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
