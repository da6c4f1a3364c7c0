//! Finds calls of predicates that have no clauses.

use super::limits::ALIKE;
use super::mistake::Mistake;
use super::report::{Doubt, Report};
use crate::base::diagnostic::nearest;
use crate::language::program::{Clause, Fair, Functor, Origin, Program};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Whether the engines derive it from `t/2`, where it has no clauses.
pub(super) fn is_derived(functor: Functor) -> bool {
    matches!(functor.key(), ("ts", 2) | ("ts_infinite", 1))
}

/// Warns once for each such predicate that `callers` name.
pub(super) fn warn_of_empty(program: &Program, callers: &[Arc<Clause>], report: &mut Report) {
    let mut seen = FxHashSet::default();
    let callers = callers.iter().filter(|clause| clause.origin != Origin::Prelude);
    for literal in callers.flat_map(|clause| &clause.body) {
        for functor in literal.calls().filter_map(|(atom, _)| atom.functor()) {
            let is_empty = program.origin(functor).is_none() && !is_derived(functor);
            if is_empty && seen.insert(functor) {
                let near = if seen.len() <= 4 * ALIKE { similar(program, functor) } else { None };
                let doubt = Doubt::NoClauses(functor, near);
                report.warn(literal.span.clone(), doubt);
            }
        }
    }
}

/// Each action in a directive of fairness must be a predicate on two states.
pub(super) fn check_actions(program: &Program, report: &mut Report) {
    for assumption in program.fairness() {
        let (Fair::Weakly(symbol) | Fair::Strongly(symbol)) = assumption.kind else { continue };
        let action = Functor { symbol, arity: 2 };
        if program.origin(action) != Some(Origin::User) && !report.is_full() {
            let near = similar(program, action).filter(|near| *near != action);
            report.error(Mistake::Action(action, near).at(assumption.span.clone()));
        }
    }
}

/// A predicate of the same name, or else of the same arity and nearly that name.
fn similar(program: &Program, functor: Functor) -> Option<Functor> {
    let written = program.clauses().iter().filter(|clause| clause.origin != Origin::Auxiliary);
    let mut heads: Vec<Functor> = written.filter_map(|clause| clause.head.functor()).collect();
    if let Some(same) = heads.iter().find(|head| head.symbol == functor.symbol) {
        return Some(*same);
    }
    heads.dedup();
    let names = heads.iter().filter(|head| head.arity == functor.arity).take(1000);
    // Numbered names, as in a specialized program, are not slips for each other.
    let stem = |name: &'static str| name.trim_end_matches(|c: char| c.is_ascii_digit());
    let name = functor.symbol.name();
    let names = names.map(|head| head.symbol.name()).filter(|other| stem(other) != stem(name));
    nearest(name, names).map(|near| Functor::new(near, functor.arity))
}
