mod cases;
mod evaluator;
mod random;

use super::{Answer, System};
use crate::base::budget::{Budget, Limits};
use crate::base::source::Source;
use crate::check::theories::{Settled, settle};
use crate::check::{Attempt, Options};
use crate::formats::smtlib::{Clauses, read_script, sorted_certificate};
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

fn system(text: &str) -> Arc<System> {
    match read_script(&Source::new("test.smt2", text)).map(|script| script.clauses(None)) {
        Ok(Clauses::Sorted(system)) => system,
        Ok(Clauses::Numeric(horn)) => Arc::new(System::from(&*horn)),
        Err(errors) => panic!("{}\n{text}", errors[0]),
    }
}

fn settled(system: &Arc<System>, time: Duration) -> Result<Settled, Vec<Attempt>> {
    let limits = Limits::new(Some(time), Default::default());
    settle(system, &Options { limits, jobs: NonZeroUsize::new(1), ..Options::default() })
}

/// `None` for a refutation.
fn certificate(system: &System, settled: &Settled) -> Option<String> {
    let Answer::Safe(model) = &settled.answer else { return None };
    Some(sorted_certificate(system, model, &Budget::unlimited()).unwrap())
}
