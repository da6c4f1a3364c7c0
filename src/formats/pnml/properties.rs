//! The contest's formulas: CTL, LTL and reachability.

use super::error::{Fault, excerpt};
use super::net::{Kind, Net};
use super::xml::Element;
use crate::base::diagnostic::Diagnostic;

pub(super) struct Property {
    pub(super) id: String,
    pub(super) formula: Formula,
}

#[derive(Clone)]
pub(super) enum Formula {
    Enabled(usize),
    /// With the operator as a clause has it.
    Compare(Sum, &'static str, Sum),
    /// An operator of our own formulas.
    Apply(&'static str, Vec<Formula>),
}

/// Summands, each with whether it is subtracted.
pub(super) type Sum = Vec<(bool, Summand)>;

#[derive(Clone, Copy)]
pub(super) enum Summand {
    Number(i128),
    Tokens(usize),
}

use Formula::Apply;

/// Each temporal operator: its tag, and its name in LTL, on some path and on all paths.
const TEMPORAL: [[&str; 4]; 4] = [
    ["next", "next", "ex", "ax"],
    ["finally", "eventually", "ef", "af"],
    ["globally", "always", "eg", "ag"],
    ["until", "until", "eu", "au"],
];

const COMPARISONS: [(&str, &str); 6] = [
    ("integer-le", "=<"),
    ("integer-lt", "<"),
    ("integer-ge", ">="),
    ("integer-gt", ">"),
    ("integer-eq", "=:="),
    ("integer-ne", "=\\="),
];

/// Adds the properties of one file.
pub(super) fn read(root: Element, net: &Net, all: &mut Vec<Property>) -> Result<(), Diagnostic> {
    if root.tag() != "property-set" {
        return Err(root.unexpected("properties, in `<property-set>`"));
    }
    for property in root.children() {
        if property.tag() != "property" {
            return Err(property.unexpected("`<property>`"));
        }
        let place = property.required_child("id")?;
        let id = place.text();
        if id.is_empty() {
            return Err(place.lacks("a name"));
        } else if all.iter().any(|old| old.id == id) {
            return Err(place.fault(Fault::Duplicate(excerpt(&id))));
        }
        let formula = whole(operand(property.required_child("formula")?)?, &id, net)?;
        all.push(Property { id, formula });
    }
    Ok(())
}

fn whole(element: Element, id: &str, net: &Net) -> Result<Formula, Diagnostic> {
    let is_quantified = matches!(element.tag(), "all-paths" | "exists-path");
    // A lone `next` is in both logics, which differ on it in a deadlock.
    let is_next = element.child("next").is_some();
    if !is_quantified || is_ctl(element, false) && !(is_next && id.contains("LTL")) {
        return formula(element, false, net);
    }
    let path = formula(operand(element)?, true, net)?;
    Ok(match element.tag() {
        "all-paths" => Apply("ltl", vec![path]),
        _ => not(Apply("ltl", vec![not(path)])),
    })
}

fn temporal(element: Element) -> Option<[&'static str; 4]> {
    TEMPORAL.into_iter().find(|names| names[0] == element.tag())
}

/// Whether the temporal operators are just the children of the path quantifiers.
fn is_ctl(element: Element, is_quantified: bool) -> bool {
    let quantifies = matches!(element.tag(), "all-paths" | "exists-path");
    temporal(element).is_some() == is_quantified
        && element.children().all(|child| is_ctl(child, quantifies))
}

fn formula(element: Element, is_ltl: bool, net: &Net) -> Result<Formula, Diagnostic> {
    let all = |elements: Vec<Element>| -> Result<Vec<Formula>, Diagnostic> {
        elements.into_iter().map(|element| formula(element, is_ltl, net)).collect()
    };
    Ok(match (element.tag(), temporal(element)) {
        (_, Some(names)) if is_ltl => on_endless_paths(names[1], all(temporal_operands(element)?)?),
        ("all-paths" | "exists-path", _) if !is_ltl => {
            let inner = operand(element)?;
            let names = temporal(inner).ok_or_else(|| inner.fault(Fault::Logic))?;
            let name = if element.tag() == "all-paths" { names[3] } else { names[2] };
            Apply(name, all(temporal_operands(inner)?)?)
        }
        ("all-paths" | "exists-path", _) | (_, Some(_)) => return Err(element.fault(Fault::Logic)),
        ("possibility", _) if !is_ltl => Apply("ef", all(vec![operand(element)?])?),
        ("invariant", _) if !is_ltl => Apply("ag", all(vec![operand(element)?])?),
        ("impossibility", _) if !is_ltl => not(Apply("ef", all(vec![operand(element)?])?)),
        ("negation", _) => Apply("not", all(vec![operand(element)?])?),
        ("conjunction", _) => joined("and", all(operands(element)?)?),
        ("disjunction", _) => joined("or", all(operands(element)?)?),
        ("deadlock", _) => deadlock(if is_ltl { "next" } else { "ex" }),
        _ => elementary(element, net)?,
    })
}

fn elementary(element: Element, net: &Net) -> Result<Formula, Diagnostic> {
    if let Some((_, operator)) = COMPARISONS.iter().find(|pair| pair.0 == element.tag()) {
        let [left, right] = operands(element)?[..] else {
            return Err(element.lacks("exactly two operands"));
        };
        return Ok(Formula::Compare(sum(left, net)?, operator, sum(right, net)?));
    }
    Ok(match element.tag() {
        "true" => Apply("true", Vec::new()),
        "false" => Apply("false", Vec::new()),
        "is-fireable" => {
            let transitions = nodes(element, Kind::Transition, net)?;
            joined("or", transitions.into_iter().map(Formula::Enabled).collect())
        }
        "place-bound" => return Err(element.fault(Fault::Bound)),
        _ => return Err(element.unexpected("a formula")),
    })
}

fn sum(element: Element, net: &Net) -> Result<Sum, Diagnostic> {
    match element.tag() {
        "integer-constant" => Ok(vec![(false, Summand::Number(element.number(&element.text())?))]),
        "tokens-count" => {
            let places = nodes(element, Kind::Place, net)?;
            Ok(places.into_iter().map(|place| (false, Summand::Tokens(place))).collect())
        }
        "integer-sum" | "integer-difference" => {
            let mut all = Sum::new();
            for (index, operand) in operands(element)?.into_iter().enumerate() {
                let flips = index > 0 && element.tag() == "integer-difference";
                all.extend(sum(operand, net)?.into_iter().map(|(minus, it)| (minus != flips, it)));
            }
            Ok(all)
        }
        _ => Err(element.unexpected("a constant, a count of tokens or a sum")),
    }
}

fn nodes(element: Element, kind: Kind, net: &Net) -> Result<Vec<usize>, Diagnostic> {
    operands(element)?.into_iter().map(|node| net.find(kind, &node.text(), node)).collect()
}

/// At least one.
fn operands(element: Element) -> Result<Vec<Element>, Diagnostic> {
    let operands: Vec<Element> = element.children().collect();
    if operands.is_empty() { Err(element.lacks("an operand")) } else { Ok(operands) }
}

fn operand(element: Element) -> Result<Element, Diagnostic> {
    let operands = operands(element)?;
    operands.get(1).map_or(Ok(operands[0]), |second| Err(second.unexpected("one operand only")))
}

fn temporal_operands(element: Element) -> Result<Vec<Element>, Diagnostic> {
    match element.tag() {
        "until" => ["before", "reach"]
            .map(|tag| operand(element.required_child(tag)?))
            .into_iter()
            .collect(),
        _ => Ok(vec![operand(element)?]),
    }
}

fn not(formula: Formula) -> Formula {
    Apply("not", vec![formula])
}

/// Said with the operator for a step, since the negation of all guards has very many cases.
fn deadlock(step: &'static str) -> Formula {
    not(Apply(step, vec![Apply("true", Vec::new())]))
}

/// By halves, so that a long list does not nest deeply.
fn joined(operator: &'static str, mut parts: Vec<Formula>) -> Formula {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    let second = parts.split_off(parts.len() / 2);
    Apply(operator, vec![joined(operator, parts), joined(operator, second)])
}

/// In the contest's LTL a deadlock repeats for ever, and in ours the path ends there. Only `next`
/// can tell the difference.
fn on_endless_paths(operator: &'static str, operands: Vec<Formula>) -> Formula {
    if operator != "next" {
        return Apply(operator, operands);
    }
    let stays = Apply("and", vec![deadlock("next"), in_a_deadlock(&operands[0])]);
    Apply("or", vec![Apply("next", operands), stays])
}

/// What an LTL formula says of a state that repeats for ever. It has no temporal operator.
fn in_a_deadlock(formula: &Formula) -> Formula {
    let Apply(operator, operands) = formula else { return formula.clone() };
    match (*operator, &operands[..]) {
        ("or", [Apply("next", _), Apply("and", stays)]) => stays[1].clone(),
        ("next", _) => Apply("false", Vec::new()),
        ("eventually" | "always" | "until", [.., last]) => in_a_deadlock(last),
        _ => Apply(operator, operands.iter().map(in_a_deadlock).collect()),
    }
}
