//! One round of Phase 2.

use super::facts::Evidence;
use super::sheet::Sheet;
use super::words::{count, some_of};
use crate::language::rules::Names;
use crate::method::bottomup::Round;
use crate::method::derivation::Derivation;
use crate::ui::markup::Line;

/// A round with no more facts than this shows how each was derived.
const DERIVED_FACTS: usize = 2;
const LISTED_FACTS: usize = 12;

pub(super) fn summary(derivation: &Derivation, round: &Round) -> Line {
    let facts =
        derivation.bottom_up().map_or(&[][..], |model| &model.facts()[round.new_facts.clone()]);
    let mut predicates: Vec<usize> = facts.iter().map(|fact| fact.predicate).collect();
    predicates.sort_unstable();
    predicates.dedup();
    let name = |predicate: &usize| derivation.rules().predicates[*predicate].symbol.name();
    let (number, stratum) = (round.number, round.stratum + 1);
    let line =
        Line::from(format!("{number} of stratum {stratum}: {}", count(facts.len(), "new fact")));
    if facts.is_empty() {
        line
    } else {
        line.plain(" for ").name(some_of(predicates.iter().map(name)))
    }
}

pub(super) fn describe(sheet: &mut Sheet, derivation: &Derivation, names: &Names, round: &Round) {
    let Some(model) = derivation.bottom_up() else { return };
    let evidence = Evidence { rules: derivation.rules(), model, names };
    let (stratum, new) = (round.stratum + 1, round.new_facts.len());
    if round.number == 1 {
        sheet.text(opening(&evidence, round.stratum));
    }
    sheet.text(format!(
        "Round {} applies the clauses of stratum {stratum} to the known facts: {}.",
        round.number,
        count(new, "new fact")
    ));
    for fact in round.new_facts.clone().take(LISTED_FACTS) {
        if new <= DERIVED_FACTS {
            evidence.derivation(sheet, fact)
        } else {
            evidence.fact(sheet, fact)
        }
    }
    if new > LISTED_FACTS {
        sheet.row("", Line::new().dim(format!("… and {} more", new - LISTED_FACTS)));
    }
    if round.ends_stratum {
        sheet.text(match new {
            0 => "That is a fixpoint: the stratum is done.",
            _ => "Another round could add nothing that the goal needs: the stratum is done.",
        });
    }
    if model.is_finished() {
        let (line, goal) = (Line::new().strong("Phase 2 is over."), evidence.name(0));
        sheet.gap().text(match derivation.truth().filter(|_| evidence.is_proposition(0)) {
            Some(true) => {
                line.plain(format!(" {goal} is in the model: it ")).good("holds").plain('.')
            }
            Some(false) => {
                line.plain(format!(" {goal} is not in the model: it ")).bad("fails").plain('.')
            }
            None => line,
        });
    }
}

/// What a stratum is about, before its first round.
fn opening(evidence: &Evidence, stratum: usize) -> String {
    let (model, predicates) = (evidence.model, 0..evidence.rules.predicates.len());
    let own = predicates.filter(|predicate| model.stratum_of(*predicate) == stratum);
    let own = some_of(own.map(|predicate| evidence.name(predicate)));
    let plan = match (stratum, model.strata()) {
        (0, 1) => "Phase 2 starts with no facts. ",
        (0, _) => {
            "Phase 2 starts with no facts. It works in strata, so that a predicate is finished before its negation is used. "
        }
        _ => "",
    };
    format!("{plan}Stratum {} of {} derives the facts of {own}.", stratum + 1, model.strata())
}
