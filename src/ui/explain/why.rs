//! Why a definition has its constraint: the three cases of *Generalize&Fold*, retold.

use super::facts::Evidence;
use super::operators::{firing_ground, size_name};
use super::sheet::Sheet;
use super::words::{self, Variables, count, marking, some_of};
use crate::arith::linear::Polyhedron;
use crate::base::budget::{Budget, Stop};
use crate::language::rules::Names;
use crate::method::derivation::Derivation;
use crate::method::generalize::{Ground, Judgement};
use crate::method::specialize::{Cut, Generalization, Specializer, Why};
use crate::ui::markup::{Line, Markup, Role, width};

/// Why a definition has its constraint, and how its facts were derived.
pub(crate) fn why(
    derivation: &Derivation,
    names: &Names,
    definition: usize,
    budget: &Budget,
) -> Result<Markup, Stop> {
    let specializer = derivation.specializer();
    let why = specializer.why(definition, names, budget)?;
    let mut sheet = origin(specializer, names, definition, why.as_ref());
    if let Some(command) = why.as_ref().and_then(comparison) {
        sheet.text(Line::new().dim(command));
    }
    if let Some(model) = derivation.bottom_up() {
        let predicate = specializer.definitions()[definition].predicate;
        Evidence { rules: derivation.rules(), model, names }.account(&mut sheet, predicate);
    }
    Ok(sheet.markup())
}

/// The command that tries the other operators on this generalization, if it fits on a line.
fn comparison(why: &Why) -> Option<String> {
    let variables = Variables(&why.variables);
    let c = variables.conjunction(&why.generalization.as_ref()?.atoms);
    let d = variables.conjunction(why.projected.constraints());
    let line = Line::from("Try `:generalize ").then(&c).plain(" with ").then(&d).plain("`.");
    (line.width() <= width()).then(|| line.pieces().iter().map(|piece| &piece.1[..]).collect())
}

/// The part of the story that Phase 1 tells. The root has no `why`.
pub(super) fn origin(
    specializer: &Specializer,
    names: &Names,
    definition: usize,
    why: Option<&Why>,
) -> Sheet {
    let mut sheet = Sheet::default();
    sheet.heading(format!("The definition of {}", specializer.name(definition)));
    sheet.row("clause", words::clause(&specializer.definition_text(definition, names)));
    let Some(why) = why else {
        sheet.text(match definition {
            0 => "This is the root of the Definition Tree. It comes from the goal.",
            _ => "It was defined by hand.",
        });
        return sheet;
    };
    let story = Story { specializer, why, variables: Variables(&why.variables) };
    story.call(&mut sheet);
    story.misses(&mut sheet);
    if why.is_chosen {
        sheet.heading("3. Its constraint was chosen by hand");
        sheet.text("Any constraint that d entails will do. The strategy would have used the firing relation.");
    } else if !why.variables.is_empty() {
        story.firing(&mut sheet);
    }
    if let Some(general) = &why.generalization {
        story.operator(&mut sheet, general);
    }
    sheet
}

/// Why goals that share a term were not folded together.
pub(super) fn cut_sentence(cut: Cut, specializer: &Specializer) -> String {
    match cut {
        Cut::Longer(earlier) => format!(
            "The conjunction was split here. It has the body of {} in it and more goals besides, \
             so it could get longer for ever.",
            specializer.name(earlier)
        ),
        Cut::Unlinked(earlier) => format!(
            "The conjunction was split here. It has grown from the body of {}, and what the two \
             have in common no longer links its goals.",
            specializer.name(earlier)
        ),
        Cut::Limit(most) => format!(
            "The conjunction was split here. With more than {} to a definition, this program came \
             out too large.",
            count(most, "goal")
        ),
    }
}

/// The set that the operator gave, before any invariants were added.
fn kept(general: &Generalization) -> Polyhedron {
    general.fates.iter().filter(|fate| fate.kept).map(|fate| fate.atom.clone()).collect()
}

/// A generalization that changes nothing looks like a fault, unless it is explained.
pub(super) fn remark_if_exact(sheet: &mut Sheet, why: &Why) {
    if why.generalization.as_ref().is_some_and(|general| kept(general).is_subset_of(&why.projected))
    {
        sheet.text(
            "This time c ⊖ d is just d: its coefficients are no larger than c's. That cannot go on \
             for ever, since only finitely many constraints are so small.",
        );
    }
}

struct Story<'a> {
    specializer: &'a Specializer,
    why: &'a Why,
    variables: Variables<'a>,
}

impl Story<'_> {
    fn call(&self, sheet: &mut Sheet) {
        let why = self.why;
        sheet
            .heading(format!("1. A clause of {} called for it", self.specializer.name(why.parent)));
        sheet.row("clause", marking(&why.caller, &why.places, Role::Selected));
        if why.is_conjunction {
            sheet.text(
                "The goals of the definition share a term. Unfolded together, they need not build \
                 it, nor walk it twice.",
            );
        }
        why.cut.iter().for_each(|cut| _ = sheet.text(cut_sentence(*cut, self.specializer)));
        if let Some(ancestor) = why.embedded.map(|ancestor| self.specializer.name(ancestor)) {
            let body = if why.is_conjunction { "body" } else { "atom" };
            sheet.text(format!(
                "The {body} of the ancestor {ancestor} was embedded in this one, so the terms could \
                 grow for ever. The definition takes their most specific generalization."
            ));
        }
        if !why.variables.is_empty() {
            let numbers = why.variables.join(", ");
            sheet.text(format!(
                "Projected on the marked atom's numbers, here {numbers}, its constraint is:"
            ));
            sheet.row("d", self.variables.conjunction(why.projected.constraints()));
        }
    }

    fn misses(&self, sheet: &mut Sheet) {
        sheet.heading("2. No earlier definition covered that call");
        if self.why.earlier == 0 {
            sheet.text("It is the first definition for an atom of this form.");
        }
        for (other, atom) in &self.why.misses {
            let line = Line::from("needs ").code(self.variables.atom(atom));
            sheet.row(self.specializer.name(*other), line.plain(", which d does not entail"));
        }
        let more = self.why.earlier.saturating_sub(self.why.misses.len());
        if more > 0 {
            sheet.row(
                "",
                Line::new().dim(format!("… and likewise {}", count(more, "older definition"))),
            );
        }
    }

    fn firing(&self, sheet: &mut Sheet) {
        let (why, firing) = (self.why, self.why.strategy.firing);
        let silent = some_of(why.silent.iter().map(|other| self.specializer.name(*other)));
        let Some(general) = &why.generalization else {
            sheet.heading("3. No ancestor fired, so d was kept as it is");
            sheet.text(match why.silent.is_empty() {
                true => "None of its ancestors has an atom of this form.".into(),
                false => format!(
                    "The firing relation {} does not hold between {silent} and d.",
                    firing.name()
                ),
            });
            return;
        };
        let ancestor = self.specializer.name(general.ancestor);
        sheet.heading(format!("3. The ancestor {ancestor} fired"));
        sheet.text(match why.silent.is_empty() {
            true => "It is the nearest ancestor with an atom of this form.".into(),
            false => format!("The firing relation does not hold for what is nearer: {silent}."),
        });
        sheet
            .row("c", self.variables.conjunction(&general.atoms))
            .note(format!("the constraint of {ancestor}"));
        let ground = firing_ground(firing, &general.atoms, &why.projected.atoms());
        sheet.row("c ◁ d", ground.into()).note(format!("firing relation {}", firing.name()));
    }

    fn operator(&self, sheet: &mut Sheet, general: &Generalization) {
        sheet.heading(format!(
            "4. The operator {} generalized d",
            self.why.strategy.operator.name()
        ));
        let by_entailment = |fate: &Judgement| matches!(fate.ground, Ground::Entailment);
        for fates in general.fates.chunk_by(|a, b| by_entailment(a) == by_entailment(b)) {
            sheet.text(match &fates[0].ground {
                Ground::Entailment => {
                    "It keeps the inequations of c that d entails. An equation counts as two."
                        .into()
                }
                Ground::Size { of_hull, measure, .. } => format!(
                    "It keeps the inequations of {} that are no larger than c's. The size of each, written in integers, is its {}.",
                    if *of_hull { "their convex hull" } else { "d" },
                    size_name(*measure)),
            });
            self.fates(sheet, fates);
        }
        if general.fates.is_empty() {
            sheet.text("It keeps nothing of c or d.");
        }
        let kept = kept(general);
        let mut added = self.why.result.atoms();
        added.retain(|atom| !kept.entails(atom));
        if !added.is_empty() {
            sheet
                .row("added", self.variables.conjunction(&added))
                .note("true of every reachable state");
        }
        sheet.row("c ⊖ d", self.variables.conjunction(self.why.result.constraints()));
        remark_if_exact(sheet, self.why);
    }

    fn fates(&self, sheet: &mut Sheet, fates: &[Judgement]) {
        let mut fates: Vec<&Judgement> = fates.iter().collect();
        fates.sort_by_key(|fate| fate.atom.vars().last());
        let kept = fates.iter().filter(|fate| fate.kept);
        let kept: Vec<String> = kept.map(|fate| self.variables.atom(&fate.atom)).collect();
        if !kept.is_empty() {
            sheet.row("kept", Line::new().code(kept.join(", ")));
        }
        for Judgement { atom, ground, .. } in fates.iter().filter(|fate| !fate.kept) {
            let reason = match ground {
                Ground::Entailment => {
                    format!("d allows {}", self.variables.atom(&atom.complement()))
                }
                Ground::Size { size, limit: Some(limit), .. } => {
                    format!("size {size}, against {limit} in c")
                }
                Ground::Size { .. } if atom.is_strict() => "c has no strict inequation".into(),
                Ground::Size { .. } => "c has no non-strict inequation".into(),
            };
            sheet.row("dropped", Line::new().code(self.variables.atom(atom))).note(reason);
        }
    }
}
