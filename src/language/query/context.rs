//! What a search reads, and how far it may go.

use super::moves::MoveCache;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Clause, Program};

const NESTING_LIMIT: u32 = 10_000;

/// The number of [`Context::query`] among the clauses.
pub(super) const QUERY: u32 = u32::MAX;

/// When a search is taken for a runaway.
pub(super) struct Reach {
    /// Of nested calls.
    pub(super) depth: u32,
    /// The same for a call of `sat/2`, whose levels are dear and seldom end once they are many.
    pub(super) sat_depth: u32,
    /// The bytes of the current branch, roughly.
    pub(super) size: usize,
    pub(super) stop: Stop,
}

/// What a search reads.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) program: &'a Program,
    pub(super) query: Option<&'a Clause>,
    pub(super) moves: &'a MoveCache,
    pub(super) budget: &'a Budget,
    pub(super) reach: &'a Reach,
    /// The searches that wait for this one.
    pub(super) nesting: u32,
}

impl<'a> Context<'a> {
    #[inline]
    pub(super) fn clause(&self, number: u32) -> &'a Clause {
        match self.query {
            Some(query) if number == QUERY => query,
            _ => &self.program.clauses()[number as usize],
        }
    }

    /// For a search within this one.
    pub(super) fn nested(self) -> Result<Self, Stop> {
        let nested = Context { nesting: self.nesting + 1, ..self };
        if self.nesting < NESTING_LIMIT { Ok(nested) } else { Err(self.reach.stop) }
    }
}
