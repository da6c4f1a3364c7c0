//! Finds calls of predicates that have no clauses.

use super::report::{Doubt, Report};
use crate::base::diagnostic::nearest;
use crate::language::program::{Clause, Functor, Origin, Program};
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
            if is_empty && report.takes_warnings() && seen.insert(functor) {
                let doubt = Doubt::NoClauses(functor, similar(program, functor));
                report.warn(literal.span.clone(), doubt);
            }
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
