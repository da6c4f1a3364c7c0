//! The clauses that come with every program.

use super::lower::Context;
use super::reader::Reader;
use crate::base::source::Source;
use crate::language::program::{Clause, Functor, Numbers, Origin, Program};
use rustc_hash::FxHashSet;
use std::sync::{Arc, LazyLock};

static INTERPRETER: LazyLock<Vec<Arc<Clause>>> = LazyLock::new(|| {
    let sat = Source::new("prelude/sat.clp", include_str!("../../../prelude/sat.clp"));
    let derived = Source::new("prelude/derived.clp", include_str!("../../../prelude/derived.clp"));
    clauses(&[sat, derived], Origin::Prelude)
});

/// These count as the user's own: nothing about them is special to the engines.
static LIBRARY: LazyLock<Program> = LazyLock::new(|| {
    let source = Source::new("library.clp", include_str!("library.clp"));
    Program::new(clauses(&[source], Origin::User), Numbers::Rationals)
});

/// The library's clauses for what `callers` call, unless that is defined.
pub(super) fn library(
    callers: &[Arc<Clause>],
    is_defined: impl Fn(Functor) -> bool,
) -> Vec<Arc<Clause>> {
    let (mut added, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<&Arc<Clause>> = callers.iter().rev().collect();
    while let Some(clause) = pending.pop() {
        let calls = clause.body.iter().flat_map(|literal| literal.calls());
        for functor in calls.filter_map(|(atom, _)| atom.functor()) {
            // A model that calls only `sat/2` does not pay for reading the library.
            if functor.key() != ("sat", 2) && !is_defined(functor) && seen.insert(functor) {
                added.extend_from_slice(LIBRARY.clauses_of(functor));
                pending.extend(LIBRARY.clauses_of(functor));
            }
        }
    }
    added
}

/// `sat/2` and `sat_all/2`.
pub(super) fn interpreter() -> &'static [Arc<Clause>] {
    &INTERPRETER
}

/// The texts have no mistakes and need no auxiliary clauses; a test sees to that.
fn clauses(sources: &[Arc<Source>], origin: Origin) -> Vec<Arc<Clause>> {
    let mut reader = Reader::default();
    sources.iter().for_each(|source| reader.read(source));
    let mut context =
        Context::new(&mut reader.words, &mut reader.report, &|_| false, Numbers::Rationals);
    let lowered = reader.clauses.iter().filter_map(|clause| context.clause(clause, origin).ok());
    lowered.map(Arc::new).collect()
}
