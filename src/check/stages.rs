//! A question on its way through transformations to an engine, and its answer on the way back.

use crate::base::budget::Budget;
use crate::language::program::Halt;
use crate::pipeline::{Engine, Question, Shared, Transformation, Transformed};
use rustc_hash::FxHashMap;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};

type Text = dyn Fn(&Budget) -> Result<String, Halt> + Send + Sync;

/// What one transformation left.
#[derive(Clone)]
pub(crate) struct Stage {
    pub(crate) name: &'static str,
    text: Arc<AssertUnwindSafe<Box<Text>>>,
}

impl Stage {
    pub(crate) fn new<Q: Question>(name: &'static str, question: &Arc<Q>) -> Stage {
        let question = question.clone();
        Stage {
            name,
            text: Arc::new(AssertUnwindSafe(Box::new(move |budget| question.text(budget)))),
        }
    }

    pub(crate) fn text(&self, budget: &Budget) -> Result<String, Halt> {
        (self.text.0)(budget)
    }
}

type Link<Q> = Arc<Shared<Option<Arc<Transformed<Q>>>>>;

/// A question, with what each row of transformations has made of it. Ways that begin with the same
/// transformations share that work.
pub(super) struct Chains<Q: Question> {
    pub(super) question: Arc<Q>,
    links: Mutex<FxHashMap<Vec<&'static str>, Link<Q>>>,
}

impl<Q: Question> Chains<Q> {
    pub(super) fn new(question: Arc<Q>) -> Chains<Q> {
        Chains { question, links: Mutex::default() }
    }

    /// The engine's answer, brought back to the question. `stages` gets those that changed it.
    pub(super) fn solve(
        &self,
        transformations: &[&Transformation<Q>],
        engine: &Engine<Q>,
        stages: &mut Vec<Stage>,
        budget: &Budget,
    ) -> Result<Q::Answer, Halt> {
        let (mut question, mut names, mut chain) = (self.question.clone(), Vec::new(), Vec::new());
        for Transformation { name, apply } in transformations {
            let link = self.link([&names[..], &[*name]].concat());
            if let Some(step) =
                link.get(|| Ok::<_, Halt>(apply(&question, budget)?.map(Arc::new)))?
            {
                question = step.question.clone();
                stages.push(Stage::new(name, &question));
                names.push(*name);
                chain.push(step.clone());
            }
        }
        (engine.accepts)(&question)?;
        let answer = (engine.solve)(&question, budget)?;
        chain.iter().try_rfold(answer, |answer, step| step.back(answer, budget))
    }

    fn link(&self, names: Vec<&'static str>) -> Link<Q> {
        let mut links = self.links.lock().unwrap_or_else(PoisonError::into_inner);
        links.entry(names).or_insert_with(|| Arc::new(Shared::new())).clone()
    }
}
