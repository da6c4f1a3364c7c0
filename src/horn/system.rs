//! Systems of Horn clauses.

use crate::arith::linear::Var;
use crate::base::source::Span;
use crate::language::program::Symbol;
use crate::logic::{Formula, Sort};

/// A predicate symbol.
#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    pub(crate) name: String,
    pub(crate) sorts: Vec<Sort>,
}

/// A predicate applied to variables. A variable may occur more than once in a clause's atoms.
#[derive(Clone, Debug)]
pub(crate) struct Application {
    pub(crate) predicate: usize,
    pub(crate) args: Vec<Var>,
}

/// `head :- constraint, body`.
#[derive(Clone, Debug)]
pub(crate) struct HornClause {
    /// The sort of each variable, by number.
    pub(crate) sorts: Vec<Sort>,
    /// `None` is `false`.
    pub(crate) head: Option<Application>,
    pub(crate) body: Vec<Application>,
    pub(crate) constraint: Formula,
    /// The user's text that the clause comes from.
    pub(crate) span: Option<Span>,
    /// The names that the input gave the variables, by number. It may be shorter than `sorts`.
    pub(crate) names: Vec<Option<Symbol>>,
}

/// It is *safe* when `false` cannot be derived.
#[derive(Clone, Debug, Default)]
pub(crate) struct Horn {
    pub(crate) predicates: Vec<Predicate>,
    pub(crate) clauses: Vec<HornClause>,
}

impl Horn {
    /// For each predicate, the clauses that have it as their head.
    pub(crate) fn definitions(&self) -> Vec<Vec<usize>> {
        by_predicate(
            self.predicates.len(),
            self.clauses.iter().map(|clause| clause.head.as_slice()),
        )
    }

    /// For each predicate, the clauses that have it in their body.
    pub(crate) fn uses(&self) -> Vec<Vec<usize>> {
        by_predicate(self.predicates.len(), self.clauses.iter().map(|clause| &clause.body[..]))
    }
}

/// For each of `count` predicates, the numbers of the `lists` that it occurs in.
pub(super) fn by_predicate<'a>(
    count: usize,
    lists: impl Iterator<Item = &'a [Application]>,
) -> Vec<Vec<usize>> {
    let mut found = vec![Vec::new(); count];
    for (index, atoms) in lists.enumerate() {
        for atom in atoms {
            if found[atom.predicate].last() != Some(&index) {
                found[atom.predicate].push(index);
            }
        }
    }
    found
}
