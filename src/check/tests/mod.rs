mod evidence;
mod models;
mod paper;
mod random;
mod samples;
mod specialized;
mod temptations;

use super::way::Entry;
use super::*;
use crate::base::budget::{Budget, Limits};
use crate::base::source::Source;
use crate::method::derivation::Progress;
use crate::method::generalize::Strategy;
use std::num::NonZeroUsize;

fn paper() -> &'static Way {
    Way::named("paper").unwrap()
}

fn model(text: &str) -> Model {
    let source = Source::new("model.clp", text);
    Model::of_program(
        &crate::language::syntax::load(&[source]).unwrap_or_else(|e| panic!("{e:?}\n{text}")),
    )
}

fn sample_model(name: &str) -> Model {
    let sample = crate::session::samples::find(name).unwrap();
    crate::Session::from_sources(vec![Source::new(sample.name, sample.text)]).unwrap().model
}

fn sample(name: &str) -> &'static str {
    crate::session::samples::find(name).unwrap().text
}

fn goal(model: &Model, text: &str) -> Goal {
    model.goal(&Source::new("goal", text)).unwrap()
}

/// One way alone, within a limit of work, so that the result is the same on any machine.
fn alone(
    way: &'static Way,
    strategy: Option<Strategy>,
    model: &Model,
    goal: &Goal,
    work: u64,
) -> Outcome {
    let problem = Arc::new(Problem::new(model, goal, &Options { strategy, ..Options::default() }));
    let mut entry = Entry::new(way);
    entry.run(&problem, &Budget::unlimited().share(work));
    Outcome::new(problem, vec![entry], Instant::now()).unwrap()
}

fn every_way() -> impl Iterator<Item = &'static Way> {
    Way::all().iter()
}

/// The automatic mode, on a goal that it decides.
fn automatic(text: &str, name: &str) -> Outcome {
    let model = model(text);
    decide(&model, &goal(&model, name))
}

fn decide(model: &Model, goal: &Goal) -> Outcome {
    let limits = Limits::new(Some(std::time::Duration::from_secs(300)), Default::default());
    check(model, goal, &Options { jobs: NonZeroUsize::new(1), limits, ..Options::default() }, None)
        .unwrap()
}
