//! The two interfaces that every way of proving is made of.
//!
//! A *transformation* makes a question simpler, and knows the way back from the simpler question's
//! answer. An *engine* answers the questions that it accepts. `check` puts them in a row.

use crate::base::budget::{Budget, Stop};
use crate::language::program::Halt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

/// Clauses, with what is asked of them.
pub(crate) trait Question: Send + Sync + 'static {
    /// A verdict with its evidence.
    type Answer;

    /// The clauses as a person reads them.
    fn text(&self, budget: &Budget) -> Result<String, Halt>;
}

/// `None` where there is nothing to change. [`Stop::GaveUp`] declines the question.
pub(crate) type Applied<From, To = From> = Result<Option<Transformed<From, To>>, Halt>;

pub(crate) struct Transformation<From: Question, To: Question = From> {
    /// The stage's name in a verdict and in `:clauses`: one word, such as `sliced`.
    pub(crate) name: &'static str,
    pub(crate) apply: fn(&Arc<From>, &Budget) -> Applied<From, To>,
}

type WayBack<From, To> = dyn Fn(<To as Question>::Answer, &Budget) -> Result<<From as Question>::Answer, Halt>
    + Send
    + Sync;

/// The simpler question, and the way back from its answer.
pub(crate) struct Transformed<From: Question, To: Question = From> {
    pub(crate) question: Arc<To>,
    /// It only reads what it holds, so a session that keeps one may still cross `catch_unwind`.
    back: AssertUnwindSafe<Box<WayBack<From, To>>>,
}

impl<From: Question, To: Question> Transformed<From, To> {
    /// `back` gives up on an answer that does not carry over, as an abstraction's refutation may not.
    pub(crate) fn new(
        question: impl Into<Arc<To>>,
        back: impl Fn(To::Answer, &Budget) -> Result<From::Answer, Halt> + Send + Sync + 'static,
    ) -> Transformed<From, To> {
        Transformed { question: question.into(), back: AssertUnwindSafe(Box::new(back)) }
    }

    pub(crate) fn back(&self, answer: To::Answer, budget: &Budget) -> Result<From::Answer, Halt> {
        (self.back.0)(answer, budget)
    }
}

pub(crate) struct Engine<Q: Question> {
    /// A quick look at the question's features. The error says why the engine declines.
    pub(crate) accepts: fn(&Q) -> Result<(), Stop>,
    pub(crate) solve: fn(&Q, &Budget) -> Result<Q::Answer, Halt>,
}

/// A form that is made by the first way to finish making it. Nobody waits for it, since a way
/// may be paused half-way.
pub(crate) struct Shared<T>(OnceLock<Result<T, Halt>>);

impl<T> Shared<T> {
    pub(crate) fn new() -> Shared<T> {
        Shared(OnceLock::new())
    }

    pub(crate) fn get(&self, make: impl FnOnce() -> Result<T, Halt>) -> Result<&T, Halt> {
        let made = match self.0.get() {
            Some(made) => made,
            None => match make() {
                Err(Halt::Stop(stop)) if !matches!(stop, Stop::GaveUp(_)) => {
                    return Err(stop.into());
                }
                made => self.0.get_or_init(|| made),
            },
        };
        made.as_ref().map_err(Halt::clone)
    }
}
