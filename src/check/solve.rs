//! Numeric Horn clauses on their own, for a caller that needs the answer and not a verdict.

use super::attempt::Attempt;
use super::confirm::Finding;
use super::goal::Goal;
use super::model::Model;
use super::options::Options;
use super::problem::Problem;
use super::schedule;
use super::stages::Stage;
use super::way::{Entry, Way};
use crate::horn::{Answer, Horn};
use std::sync::Arc;

/// An answer that has been checked against the clauses.
pub(crate) struct Solved {
    pub(crate) answer: Answer,
    pub(crate) way: &'static Way,
    pub(crate) stages: Vec<Stage>,
}

/// Races the ways for Horn clauses. Without an answer: where each of them stopped.
pub(crate) fn solve_horn(horn: Arc<Horn>, options: &Options) -> Result<Solved, Vec<Attempt>> {
    let way = options.way.filter(|name| Way::named(name).is_some_and(Way::is_for_horn));
    let options = Options { way, strategy: None, ..options.clone() };
    let problem = Arc::new(Problem::new(&Model::of_horn(horn, ""), &Goal::safe(), &options));
    let mut entries = schedule::entries(&problem, None);
    entries.retain(|entry| entry.way.is_for_horn());
    let mut entries = schedule::decide(&problem, entries);
    let Some(Entry { way, stages, result, .. }) = entries.pop_if(|entry| entry.is_final()) else {
        return Err(entries.iter().filter_map(|entry| entry.attempt(&problem)).collect());
    };
    match result {
        Ok(Finding::Safe(model)) => Ok(Solved { answer: Answer::Safe(model), way, stages }),
        Ok(Finding::Refuted(steps, _)) => Ok(Solved { answer: Answer::Unsafe(steps), way, stages }),
        _ => Err(Vec::new()),
    }
}
