//! The paper's calls: one atom, whose terms are generalized only if they could grow for ever.

use super::call::Call;
use super::machine::Specializer;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Shape, Term};
use crate::method::generalize::terms::{embeds, msg};

/// How much a state must have grown before its terms are generalized. Bounded structures, such
/// as a short queue, are then left exact, while any unbounded growth is still caught.
const STATE_SLACK: u32 = 16;

/// The size of what may grow in an atom, by how much it may, and what must stay the same.
pub(super) fn growth(shape: &Shape) -> (u32, u32, Option<&Term>) {
    match shape.pattern().parts() {
        ("sat", [state, formula]) => (state.size(), STATE_SLACK, Some(formula)),
        _ => (shape.pattern().size(), 0, None),
    }
}

impl Specializer {
    pub(super) fn generalized_atom(
        &mut self,
        mut call: Call,
        budget: &Budget,
    ) -> Result<Call, Stop> {
        let leaf = self.clauses[0].leaf.clone();
        while let Some((ancestor, earlier)) = self.embedded_ancestor(call.family, budget)? {
            let atom = self.tree.families[call.family].instance(&call.args);
            let (shape, args) = msg(earlier, &atom, &|var| leaf.draft.numeric[var as usize]);
            let family = self.tree.family_of_shape(shape);
            call = Call { family, args, embedded: Some(ancestor), ..call };
        }
        Ok(call)
    }

    /// For a shape without definitions: an ancestor whose smaller atom is embedded in it.
    fn embedded_ancestor(
        &self,
        family: usize,
        budget: &Budget,
    ) -> Result<Option<(usize, &Shape)>, Stop> {
        let family = &self.tree.families[family];
        let Some(shape) = family.shape.as_ref().filter(|_| family.members.is_empty()) else {
            return Ok(None);
        };
        let (size, slack, formula) = growth(shape);
        if size <= self.tree.least_size.saturating_add(slack) {
            return Ok(None);
        }
        for ancestor in self.tree.ancestors(self.current) {
            budget.poll()?;
            let Some(earlier) = self.tree.shape(ancestor) else { continue };
            let (earlier_size, _, earlier_formula) = growth(earlier);
            if earlier_size + slack < size && earlier_formula == formula && embeds(earlier, shape) {
                return Ok(Some((ancestor, earlier)));
            }
        }
        Ok(None)
    }
}
