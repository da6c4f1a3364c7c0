//! The clauses that come with every program.

use super::lower::Context;
use super::reader::Reader;
use crate::program::{Clause, Numbers, Origin};
use crate::source::Source;
use std::sync::{Arc, LazyLock};

static INTERPRETER: LazyLock<Vec<Arc<Clause>>> = LazyLock::new(|| {
    let sat = Source::new("prelude/sat.clp", include_str!("../../prelude/sat.clp"));
    let derived = Source::new("prelude/derived.clp", include_str!("../../prelude/derived.clp"));
    clauses(&[sat, derived], Origin::Prelude)
});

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
