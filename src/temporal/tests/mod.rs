//! Random models with a naive checker, for all that decides formulas; and tests of the formulas.

mod formulas;
pub(crate) mod models;
pub(crate) mod naive;

use super::question::Temporal;
use crate::base::source::Source;
use crate::language::query::Successors;
use crate::language::syntax;
use std::sync::Arc;

/// `KRIPQ_SEEDS=1000..9000` makes a longer run.
pub(crate) fn seeds(usual: u64) -> std::ops::Range<u64> {
    let range =
        |text: String| text.split_once("..").map(|(a, b)| a.parse().unwrap()..b.parse().unwrap());
    std::env::var("KRIPQ_SEEDS").ok().and_then(range).unwrap_or(0..usual)
}

pub(crate) fn question(model: &str, formula: &str) -> Arc<Temporal> {
    let text = format!("{model}\nproperty(asked, {formula}).");
    let loaded = syntax::load(&[Source::new("model.clp", &text)])
        .unwrap_or_else(|e| panic!("{e:?}\n{text}"));
    let successors = Arc::new(Successors::new(loaded.program.clone()));
    Arc::new(Temporal::new(
        loaded.program.clone(),
        successors,
        &loaded.properties.last().unwrap().formula,
    ))
}
