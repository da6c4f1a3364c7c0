//! The screens and pictures that teach: a step, the tree, the state so far, and why.

use crate::bottomup::{BottomUp, Bound};
use crate::budget::{Budget, Stop};
use crate::derivation::{Derivation, Step};
use crate::generalize::Operator;
use crate::linear::{Constraint, Polyhedron};
use crate::markup::{Line, Markup};
use crate::program::{Halt, print};
use crate::rules::{Names, Rules};

/// The step that was just taken, which is the `number`th.
pub(crate) fn step(derivation: &Derivation, names: &Names, step: &Step, number: usize) -> Markup {
    step_line(derivation, names, step, number)
}

/// The same in one line.
pub(crate) fn step_line(_: &Derivation, _: &Names, step: &Step, number: usize) -> Markup {
    let rule = if matches!(step, Step::Rule(_)) { "Specialize" } else { "BottomUp" };
    Line::from(format!("{number} {rule}")).into()
}

/// The Definition Tree from the definition `root` down, to `depth` levels below it.
pub(crate) fn tree(
    derivation: &Derivation,
    names: &Names,
    root: Option<usize>,
    _depth: Option<usize>,
) -> Markup {
    let mut out = Markup::new();
    for definition in root.unwrap_or(0)..=derivation.definitions() {
        out.append(Markup::clause(
            &derivation.specializer().definition_text(definition, names),
            false,
        ));
    }
    out
}

/// The derived clauses so far.
pub(crate) fn clauses(derivation: &Derivation, names: &Names, pred: Option<&str>) -> Markup {
    let (mut out, rules) = (Markup::new(), derivation.rules());
    for rule in &rules.rules {
        if pred.is_none_or(|name| rules.predicates[rule.head.predicate].symbol.name() == name) {
            out.append(Markup::clause(&rules.text(rule, names), false));
        }
    }
    out
}

/// The derived facts so far.
pub(crate) fn model(
    rules: &Rules,
    bottom_up: &BottomUp,
    names: &Names,
    pred: Option<&str>,
) -> Markup {
    let mut out = Markup::new();
    for (index, predicate) in rules.predicates.iter().enumerate() {
        for fact in bottom_up
            .facts_of(index, Bound::Over)
            .filter(|_| pred.is_none_or(|name| predicate.symbol.name() == name))
        {
            out.append(Markup::clause(&bottom_up.facts()[fact].text(rules, names), false));
        }
    }
    out
}

/// Why a definition has its constraint, and how its facts were derived.
pub(crate) fn why(
    derivation: &Derivation,
    names: &Names,
    definition: usize,
    _: &Budget,
) -> Result<Markup, Stop> {
    Ok(Markup::clause(&derivation.specializer().definition_text(definition, names), false))
}

/// Every firing relation and operator on `c` and `d`.
pub(crate) fn generalize(
    c: &[Constraint],
    d: &[Constraint],
    variables: &[String],
    budget: &Budget,
) -> Result<Markup, Stop> {
    let c: Vec<Constraint> = c.iter().flat_map(Constraint::halves).collect();
    let (mut out, d) =
        (Markup::new(), d.iter().cloned().collect::<Polyhedron>().minimized(budget)?);
    for operator in Operator::ALL {
        let atoms = print::conjunction(&operator.apply(&c, &d, budget)?.0, &|var| {
            variables[var as usize].clone()
        });
        out.text(format!("{}: {}", operator.name(), atoms.join(", ")));
    }
    Ok(out)
}

/// The Definition Tree for Graphviz.
pub(crate) fn dot(derivation: &Derivation, _: &Names) -> String {
    let edges = derivation
        .specializer()
        .definitions()
        .iter()
        .enumerate()
        .filter_map(|(child, node)| Some(format!("{} -> {child};\n", node.parent()?)));
    format!("digraph {{\n{}}}\n", edges.collect::<String>())
}

/// The derivation as a page.
pub(crate) fn html(
    derivation: &Derivation,
    _title: &str,
    names: &Names,
    _: &Budget,
) -> Result<String, Halt> {
    let text =
        tree(derivation, names, None, None).plain().replace('&', "&amp;").replace('<', "&lt;");
    Ok(format!("<!doctype html>\n<pre>{text}</pre>\n"))
}
