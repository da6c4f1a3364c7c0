//! Sets of states as clauses.

use crate::language::rules::Names;
use crate::temporal::kripke::StateSet;
use crate::ui::markup::{Line, Markup, Role};

pub(crate) fn state_sets(sets: &[StateSet], names: &Names, indent: &str) -> Markup {
    let mut out = Markup::new();
    for set in sets {
        out.code(indent, Line::clause(&set.text(names), false, |_| Role::Code));
    }
    out
}
