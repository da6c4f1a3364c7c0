//! Specialization as a transformation: it compiles an interpreter away, of CTL or of anything
//! else, and leaves numeric Horn clauses that any engine can take.
//!
//! Here Phase 1 makes one definition for each shape of atom, and keeps no constraint in it. That is
//! quick, and leaves all reasoning about numbers to the engine.

use super::lower::lower;
use crate::arith::linear::Var;
use crate::base::budget::Budget;
use crate::horn::{Answer, Horn, Inference};
use crate::language::program::{Halt, Term};
use crate::language::query::Successors;
use crate::language::rules::Atom;
use crate::method::derivation::{Derivation, Extras, Phase, Progress};
use crate::method::generalize::Strategy;
use crate::method::specialize::Task;
use crate::pipeline::{Question, Transformed};
use crate::temporal::evidence::Derived;
use std::sync::Arc;

impl Question for Task {
    /// How the root of the Definition Tree is derived, in the program's own predicates; if it is.
    type Answer = Option<Vec<Derived>>;

    fn text(&self, _: &Budget) -> Result<String, Halt> {
        Ok(self.root_head().to_string())
    }
}

pub(super) struct Specialized {
    pub(super) transformed: Transformed<Task, Horn>,
    /// For each predicate, the atom that it stands for, over the variables `0..`.
    pub(super) atoms: Vec<Term>,
}

/// `false` is derivable just when the task's root is.
pub(super) fn specialize(
    task: Task,
    successors: Arc<Successors>,
    budget: &Budget,
) -> Result<Specialized, Halt> {
    let (root, extras) = (task.root_head().clone(), Extras { by_shape: true, ..Extras::default() });
    let mut derivation = Derivation::with(task, Strategy::default(), extras, successors, budget)?;
    derivation.run(Phase::Specialize, budget, &Progress::default())?;
    let rules = derivation.rules();
    let (mut horn, predicates) =
        lower(rules, derivation.specializer().definitions()[0].predicate, budget)?;
    let atom = |(predicate, own): (&usize, &crate::horn::Predicate)| {
        let args = (0..own.sorts.len() as Var).map(Term::Var).collect();
        rules.meaning(&Atom { predicate: *predicate, args })
    };
    let atoms: Vec<Term> = predicates.iter().zip(&horn.predicates).map(atom).collect();
    for (predicate, atom) in horn.predicates.iter_mut().zip(&atoms) {
        predicate.name = name(atom.parts().0, atom.args().first().unwrap_or(atom));
    }
    let (horn, meanings) = (Arc::new(horn), atoms.clone());
    let transformed = Transformed::new(horn.clone(), move |answer, _| {
        let Answer::Unsafe(refutation) = answer else { return Ok(None) };
        let mut lines = Derived::of_horn(&horn, &refutation);
        for (line, inference) in lines.iter_mut().zip(&refutation) {
            let meaning = derived(&horn, inference).map_or(&root, |predicate| &meanings[predicate]);
            let values = line.atom.args();
            line.atom = meaning.substituted(&mut |var| {
                values.get(var as usize).cloned().unwrap_or(Term::Var(var))
            });
        }
        Ok(Some(lines))
    });
    Ok(Specialized { transformed, atoms })
}

/// The predicate that an inference derives, unless that is `false`.
fn derived(horn: &Horn, inference: &Inference) -> Option<usize> {
    let clause = match inference {
        Inference::Step { clause, .. } => *clause,
        Inference::Loop { cycle, .. } => cycle.last()?.clause,
    };
    Some(horn.clauses[clause].head.as_ref()?.predicate)
}

/// `reach_wait_use` for `reach` and `s(wait, use, _, _)`.
pub(super) fn name(prefix: &str, state: &Term) -> String {
    let atoms = state.subterms().filter(|term| matches!(term, Term::Atom(_)));
    atoms.fold(prefix.into(), |name, atom| name + "_" + atom.parts().0)
}
