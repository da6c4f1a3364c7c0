//! The step that introduces a definition.

use super::sheet::Sheet;
use super::why::{cut_sentence, remark_if_exact};
use super::words::{self, Variables, marking};
use crate::base::budget::Budget;
use crate::language::rules::Names;
use crate::method::derivation::Derivation;
use crate::method::specialize::Why;
use crate::ui::markup::Role;

/// The work allowed for finding out again why a definition was introduced.
const WHY_WORK: u64 = 50_000_000;

pub(super) fn introduction(
    sheet: &mut Sheet,
    derivation: &Derivation,
    names: &Names,
    definition: usize,
) {
    let specializer = derivation.specializer();
    let why =
        specializer.why(definition, names, &Budget::unlimited().share(WHY_WORK)).ok().flatten();
    if let Some(why) = &why {
        let ancestor = specializer.definitions()[definition].generalized_from();
        let ancestor = ancestor.map_or("", |ancestor| specializer.name(ancestor));
        sheet.text(introduction_sentence(why, definition == 1, ancestor));
        why.cut.iter().for_each(|cut| _ = sheet.text(cut_sentence(*cut, specializer)));
        sheet.row("clause", marking(&why.caller, &why.places, Role::Selected));
        if let Some(general) = &why.generalization {
            let variables = Variables(&why.variables);
            sheet
                .row("c", variables.conjunction(&general.atoms))
                .note(format!("the constraint of {ancestor}"));
            sheet
                .row("d", variables.conjunction(why.projected.constraints()))
                .note("what holds of the marked atom");
            sheet.row("c ⊖ d", variables.conjunction(why.result.constraints()));
            sheet.note(format!("generalized by {}", why.strategy.operator.name()));
        } else if why.is_chosen {
            let projected = Variables(&why.variables).conjunction(why.projected.constraints());
            sheet.row("d", projected).note("what holds of the marked atom");
        }
    } else if specializer.definitions()[definition].is_by_hand() {
        sheet.text("A new predicate stands for this body. Unfold it, and fold with it wherever that body comes up.");
    }
    sheet.row("new", words::clause(&specializer.definition_text(definition, names)));
    why.iter().for_each(|why| remark_if_exact(sheet, why));
}

fn introduction_sentence(why: &Why, is_first: bool, ancestor: &str) -> String {
    let has_numbers = !why.variables.is_empty();
    let remedy = match (&why.generalization, why.embedded) {
        _ if why.is_chosen => {
            "So it gets a new predicate, with the constraint that you chose.".into()
        }
        (None, None) if why.is_conjunction => {
            return "No definition covers the marked goals. They share a term, so they get one new \
                    predicate, and are unfolded together."
                .into();
        }
        (_, Some(_)) if why.is_conjunction => {
            return format!(
                "No definition covers the marked goals. They have grown from the body of {ancestor}, \
                 and could grow for ever. So the new definition keeps only what the two have in common."
            );
        }
        _ if is_first => {
            let start = "Unfolding stops at the marked atom. It gets a new predicate, to be unfolded in its turn.";
            let numbers = " Each of its numbers is now a variable, and the definition keeps what the clause says of them.";
            return format!("{start}{}", if has_numbers { numbers } else { "" });
        }
        (Some(_), Some(_)) if why.earlier == 0 => format!(
            "It has grown from the atom of {ancestor}, and could grow for ever. So the new definition \
             gets a more general atom, and a more general constraint."
        ),
        (Some(_), _) if why.is_conjunction => {
            return format!(
                "No definition covers the marked goals. {ancestor} has the same goals under another \
                 constraint, and that could go on for ever. So the new one gets a more general constraint."
            );
        }
        (Some(_), _) => format!(
            "The ancestor {ancestor} has the same atom under another constraint, and that could go \
             on for ever. So the new definition gets a more general constraint."
        ),
        (None, Some(_)) => format!(
            "It has grown from the atom of the ancestor {ancestor}, and could grow for ever. So the \
             new definition gets a more general atom."
        ),
        (None, None) if has_numbers => {
            "So it gets a new predicate, with the clause's constraint projected on its numbers."
                .into()
        }
        (None, None) => "So it gets a new predicate.".into(),
    };
    format!("No definition covers the marked atom. {remedy}")
}
