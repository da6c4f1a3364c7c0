//! The answers to a query.

use super::values::{Constraint, Namer, Term};
use super::{Error, Settings};
use crate::base::budget::Budget;
use crate::base::diagnostic::Diagnostic;
use crate::language::query;
use crate::language::syntax;
use std::fmt;
use std::sync::Arc;

/// The answers to a query in Prolog's order, each computed when it is asked for.
/// After an error there are no more.
pub struct Answers {
    search: query::Answers,
    /// A query without variables has one answer at most, however many proofs it has.
    is_ground: bool,
    is_over: bool,
    warnings: Vec<Diagnostic>,
    settings: Settings,
}

impl Answers {
    pub(super) fn new(query: syntax::Query, settings: Settings) -> Answers {
        let is_ground =
            query.clause.names.iter().flatten().all(|name| name.name().starts_with('_'));
        let search = query::Answers::new(query.program, query.clause);
        Answers { search, is_ground, is_over: false, warnings: query.warnings, settings }
    }

    /// What looks like a slip in the query, such as a call of a predicate without clauses.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn next_within(&mut self, budget: &Budget) -> Result<Option<Answer>, Error> {
        let answer = if self.is_over { None } else { self.search.next(budget)? };
        self.is_over = self.is_ground;
        Ok(answer.map(|answer| Answer(Arc::new(answer))))
    }

    /// The resolution steps so far: the calls of the program's predicates.
    pub fn steps(&self) -> u64 {
        self.search.steps()
    }

    /// False if it is known, without a search, that no answer is left.
    pub fn may_have_more(&self) -> bool {
        !self.is_over && self.search.may_have_more()
    }
}

impl Iterator for Answers {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_within(&self.settings.budget()).transpose()
    }
}

impl fmt::Debug for Answers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Answers").finish_non_exhaustive()
    }
}

/// Values for which a query holds. It prints as a goal with just those solutions.
#[derive(Clone, Debug)]
pub struct Answer(Arc<query::Answer>);

impl Answer {
    fn namer(&self) -> Namer {
        let answer = self.0.clone();
        Arc::new(move |var| answer.name(var))
    }

    /// The value of a variable of the query; `None` if it is unbound or only constrained.
    pub fn get(&self, variable: &str) -> Option<Term> {
        let (_, value) = self.0.bindings.iter().find(|(name, _)| name.name() == variable)?;
        Some(Term::new(value.clone(), &self.namer()))
    }

    /// What the variables without a value must satisfy.
    pub fn constraints(&self) -> Vec<Constraint> {
        let namer = &self.namer();
        let denied = self.0.denied.iter().map(|equation| Constraint::denied(equation, namer));
        Constraint::all(&self.0.constraint, namer).into_iter().chain(denied).collect()
    }

    /// The comparisons that still wait to become linear, such as `Z = X * Y`. The answer holds only
    /// where they do too, which may be nowhere.
    ///
    /// ```
    /// let answer = kripq::Session::from_text("")?.query("{Z = X*Y}")?.next().unwrap()?;
    /// assert_eq!(answer.waiting().len(), 1);
    /// # Ok::<(), kripq::Error>(())
    /// ```
    pub fn waiting(&self) -> Vec<String> {
        self.0.waiting_texts().collect()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
