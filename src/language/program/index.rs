//! Finds the clauses whose heads may match an atom, without a scan of all of them.

use super::{Clause, Functor, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// How deep in the head a functor can select clauses: `t(s(p(wait, _), _), _)` needs 3.
const DEPTH: usize = 4;

/// The clauses by the functor that they have at one position of the head, and below it.
#[derive(Debug, Default)]
pub(super) struct Index {
    /// The clauses with a variable or a number here.
    open: Vec<u32>,
    branches: FxHashMap<Functor, Branch>,
}

#[derive(Debug, Default)]
struct Branch {
    clauses: Vec<u32>,
    /// Only the arguments where some head has a functor.
    args: FxHashMap<usize, Index>,
}

impl Index {
    pub(super) fn new(clauses: &[Arc<Clause>]) -> Index {
        Index::of((0..).zip(clauses.iter().map(|clause| &clause.head)).collect(), 0)
    }

    fn of(terms: Vec<(u32, &Term)>, depth: usize) -> Index {
        let mut index = Index::default();
        let mut groups: FxHashMap<Functor, Vec<(u32, &Term)>> = FxHashMap::default();
        for (clause, term) in terms {
            match term.functor() {
                Some(functor) => groups.entry(functor).or_default().push((clause, term)),
                None => index.open.push(clause),
            }
        }
        for (functor, group) in groups {
            let column =
                |i: usize| group.iter().map(move |(clause, term)| (*clause, &term.args()[i]));
            let selective = |i: &usize| {
                depth < DEPTH
                    && group.len() > 1
                    && column(*i).any(|(_, arg)| arg.functor().is_some())
            };
            let args = (0..functor.arity)
                .filter(selective)
                .map(|i| (i, Index::of(column(i).collect(), depth + 1)));
            index.branches.insert(
                functor,
                Branch {
                    args: args.collect(),
                    clauses: group.iter().map(|entry| entry.0).collect(),
                },
            );
        }
        index
    }

    /// The positions of the candidates, in order, by the most selective part of `atom`. Terms of
    /// any kind will do that show their `functor` and each `arg`.
    pub(super) fn candidates<T: Copy>(
        &self,
        atom: T,
        functor: &impl Fn(T) -> Option<Functor>,
        arg: &impl Fn(T, usize) -> T,
    ) -> Vec<u32> {
        let mut found = self.select(atom, functor, arg).unwrap_or_default().concat();
        found.sort_unstable();
        found
    }

    /// Disjoint lists that hold every clause that may match; `None` if `term` does not tell.
    fn select<T: Copy>(
        &self,
        term: T,
        functor: &impl Fn(T) -> Option<Functor>,
        arg: &impl Fn(T, usize) -> T,
    ) -> Option<Vec<&[u32]>> {
        let Some(branch) = self.branches.get(&functor(term)?) else {
            return Some(vec![&self.open]);
        };
        let below =
            branch.args.iter().filter_map(|(i, index)| index.select(arg(term, *i), functor, arg));
        let best = below.min_by_key(|lists| lists.iter().map(|list| list.len()).sum::<usize>());
        let mut lists = best.unwrap_or_else(|| vec![&branch.clauses]);
        lists.push(&self.open);
        Some(lists)
    }
}
