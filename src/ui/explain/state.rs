//! The clauses and the facts that have been derived so far. Remarks are comments, so that what
//! is shown can be loaded.

use super::facts::Evidence;
use super::words::{self, count, some_of};
use crate::language::rules::{Names, Rules};
use crate::method::bottomup::{BottomUp, Bound};
use crate::method::derivation::Derivation;
use crate::ui::markup::{Line, Markup};

pub(crate) fn comment(out: &mut Markup, text: impl Into<Line>) {
    let start = Line::new().dim("% ");
    let dimmed = text.into().pieces().iter().fold(Line::new(), |line, piece| line.dim(&piece.1));
    out.wrap(&start, &start, &dimmed);
}

/// The derived clauses so far: all, or those of one predicate.
pub(crate) fn clauses(derivation: &Derivation, names: &Names, pred: Option<&str>) -> Markup {
    let (specializer, rules) = (derivation.specializer(), derivation.rules());
    let is_wanted = |name: &str| pred.is_none_or(|wanted| wanted == name);
    let mut out = Markup::new();
    for rule in &rules.rules {
        if is_wanted(rules.predicates[rule.head.predicate].symbol.name()) {
            out.append(Markup::clause(&rules.text(rule, names), false));
        }
    }
    let definitions = specializer.definitions();
    let current = specializer.current().unwrap_or(definitions.len());
    let name =
        |definition: usize| Some(specializer.name(definition)).filter(|name| is_wanted(name));
    let empty =
        some_of((0..current).filter(|done| definitions[*done].rules.is_empty()).filter_map(name));
    if !empty.is_empty() {
        comment(&mut out, format!("Without clauses, and so false: {empty}."));
    }
    if let Some(name) = specializer.current().and_then(name) {
        comment(&mut out, format!("Still to be unfolded or folded, for {name}:"));
        let open = specializer.open_clauses(names);
        for (number, (_, clause)) in (1..).zip(&open).filter(|open| open.1.0 == current) {
            out.code("", words::clause(clause));
            out.aside(&Line::new().padded(4), &Line::new().dim(format!("% {number}")));
        }
    }
    let waiting = some_of((current + 1..definitions.len()).filter_map(name));
    if !waiting.is_empty() {
        comment(&mut out, format!("Defined, and waiting to be unfolded: {waiting}."));
    }
    out
}

/// The clauses that a step by hand can work on, with their numbers.
pub(crate) fn open_clauses(derivation: &Derivation, names: &Names, most: usize) -> Markup {
    let (open, mut out) = (derivation.specializer().open_clauses(names), Markup::new());
    for (number, (_, clause)) in (1..).zip(&open).take(most) {
        out.code(Line::new().name(format!("{number:>3}  ")), words::clause(clause));
    }
    if open.len() > most {
        out.line(Line::new().dim(format!("… and {} more: `:unfold` lists all", open.len() - most)));
    }
    out
}

/// The derived facts so far: all, or those of one predicate.
pub(crate) fn model(
    rules: &Rules,
    bottom_up: &BottomUp,
    names: &Names,
    pred: Option<&str>,
) -> Markup {
    let evidence = Evidence { rules, model: bottom_up, names };
    let is_wanted = |predicate: &usize| pred.is_none_or(|name| evidence.name(*predicate) == name);
    let (mut out, mut empty) = (Markup::new(), Vec::new());
    if !bottom_up.is_finished() {
        comment(
            &mut out,
            format!("The facts after {}. Phase 2 is not over.", count(bottom_up.rounds(), "round")),
        );
    } else if !(0..rules.predicates.len()).filter(is_wanted).all(|p| bottom_up.is_complete(p)) {
        comment(&mut out, "Phase 2 stopped as soon as the goal was settled, so more may be true.");
    }
    for predicate in (0..rules.predicates.len()).filter(is_wanted) {
        let (sure, possible): (Vec<usize>, Vec<usize>) =
            bottom_up.facts_of(predicate, Bound::Over).partition(|fact| evidence.is_sure(*fact));
        empty.extend((sure.is_empty() && possible.is_empty()).then(|| evidence.name(predicate)));
        for fact in sure {
            out.code("", evidence.line(fact));
        }
        for fact in possible {
            comment(&mut out, Line::from("At most: ").then(&evidence.line(fact)));
        }
    }
    if !empty.is_empty() {
        comment(&mut out, format!("No facts for {}.", some_of(empty)));
    }
    out
}
