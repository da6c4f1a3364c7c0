//! A script that has been read: its clauses, and what it asks of them.

use crate::base::source::Span;
use crate::horn::{Application, Horn, HornClause};
use crate::language::program::Symbol;
use crate::logic::Formula;
use crate::theories::{Atom, Clause, Predicate, System, Types, Variable};
use std::ops::Range;
use std::sync::Arc;

/// A clause, before it is known whether the script has only numbers.
pub(super) struct Draft<'a> {
    pub(super) vars: Vec<Variable>,
    pub(super) names: Vec<Option<&'a str>>,
    pub(super) head: Option<Application>,
    pub(super) body: Vec<Application>,
    pub(super) constraint: Formula,
    pub(super) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Clauses {
    /// Over numbers, and linear.
    Numeric(Arc<Horn>),
    Sorted(Arc<System>),
}

/// A `check-sat` or a `query`.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    /// As a goal.
    pub(crate) name: String,
    pub(crate) is_query: bool,
    /// Whether a `get-model` follows it.
    pub(crate) wants_model: bool,
    /// The clauses of a query. It asks about these, and those before them that no query has.
    own: Range<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Script {
    all: Clauses,
    pub(crate) requests: Vec<Request>,
}

impl Request {
    pub(super) fn new(own: Range<usize>, is_query: bool) -> Request {
        Request { name: String::new(), is_query, wants_model: false, own }
    }

    /// What Z3 says. To a `query` it says `sat` if that can be derived.
    pub(crate) fn word(&self, is_safe: bool) -> &'static str {
        if is_safe == self.is_query { "unsat" } else { "sat" }
    }
}

impl Script {
    pub(super) fn new(
        types: Types,
        predicates: Vec<Predicate>,
        drafts: Vec<Draft>,
        mut requests: Vec<Request>,
    ) -> Script {
        (1..).zip(&mut requests).for_each(|(at, request)| request.name = format!("query{at}"));
        let mut kinds = predicates.iter().flat_map(|predicate| &predicate.kinds);
        let mut vars = drafts.iter().flat_map(|draft| &draft.vars);
        let is_numeric = kinds.all(|kind| kind.is_scalar())
            && vars.all(|var| var.kind.is_scalar() && var.call.is_none());
        let all = if is_numeric {
            let predicates = predicates.iter().map(Predicate::numeric).collect();
            let clauses = drafts.into_iter().map(Draft::numeric).collect();
            Clauses::Numeric(Arc::new(Horn { predicates, clauses }))
        } else {
            let clauses = drafts.into_iter().map(Draft::sorted).collect();
            Clauses::Sorted(Arc::new(System { types: Arc::new(types), predicates, clauses }))
        };
        Script { all, requests }
    }

    /// Those that a request asks about; or all, with every query.
    pub(crate) fn clauses(&self, request: Option<usize>) -> Clauses {
        let Some(at) = request else { return self.all.clone() };
        let mut is_asked = vec![true; self.requests[at].own.end];
        self.requests[..at].iter().for_each(|other| is_asked[other.own.clone()].fill(false));
        let is_all = |count| is_asked.len() == count && !is_asked.contains(&false);
        match &self.all {
            Clauses::Numeric(horn) if !is_all(horn.clauses.len()) => {
                let (predicates, clauses) =
                    (horn.predicates.clone(), chosen(&horn.clauses, &is_asked));
                Clauses::Numeric(Arc::new(Horn { predicates, clauses }))
            }
            Clauses::Sorted(system) if !is_all(system.clauses.len()) => {
                let clauses = chosen(&system.clauses, &is_asked);
                Clauses::Sorted(Arc::new(System { clauses, ..System::clone(system) }))
            }
            all => all.clone(),
        }
    }
}

fn chosen<T: Clone>(all: &[T], is_chosen: &[bool]) -> Vec<T> {
    all.iter().zip(is_chosen).filter(|pair| *pair.1).map(|pair| pair.0.clone()).collect()
}

impl Draft<'_> {
    fn numeric(self) -> HornClause {
        let Draft { vars, names, head, body, constraint, span } = self;
        let sorts = vars.iter().filter_map(|var| var.kind.sort()).collect();
        let names = names.into_iter().map(|name| name.map(Symbol::new)).collect();
        HornClause { sorts, head, body, constraint, span: Some(span), names }
    }

    fn sorted(self) -> Arc<Clause> {
        let Draft { mut vars, names, head, body, constraint, span } = self;
        vars.iter_mut().zip(names).for_each(|(var, name)| var.name = name.map(Symbol::new));
        let (head, body) = (head.as_ref().map(Atom::from), body.iter().map(Atom::from).collect());
        Arc::new(Clause { vars: Arc::new(vars), head, body, constraint, span: Some(span) })
    }
}
