//! Which argument positions can pass values to each other: a rough type for each.

use crate::language::program::{Functor, Term};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

/// An argument of a predicate or of a constructor.
pub(crate) type Position = (Functor, usize);

pub(crate) struct Classes {
    classes: FxHashMap<Position, usize>,
    /// The classes in which something other than a number is written.
    symbolic: FxHashSet<usize>,
}

/// Each argument within a term, with its position.
pub(crate) fn arguments(term: &Term) -> impl Iterator<Item = (Position, &Term)> {
    let parents = term.subterms().filter_map(|parent| Some((parent.functor()?, parent.args())));
    parents.flat_map(|(functor, args)| (0..).zip(args).map(move |(at, arg)| ((functor, at), arg)))
}

impl Classes {
    /// Each clause is given by its atoms. Two positions that share a variable are in one class.
    pub(crate) fn of(clauses: impl Iterator<Item = Vec<Term>>) -> Classes {
        let (mut sets, mut classes) = (UnionFind::<usize>::new_empty(), FxHashMap::default());
        let mut symbolic = Vec::new();
        for atoms in clauses {
            let mut seen = FxHashMap::default();
            for (position, arg) in atoms.iter().flat_map(arguments) {
                let class = *classes.entry(position).or_insert_with(|| sets.new_set());
                match arg {
                    Term::Var(var) => _ = sets.union(class, *seen.entry(*var).or_insert(class)),
                    Term::Number(_) => {}
                    _ => symbolic.push(class),
                }
            }
        }
        classes.values_mut().for_each(|class| *class = sets.find_mut(*class));
        Classes { classes, symbolic: symbolic.into_iter().map(|class| sets.find(class)).collect() }
    }

    pub(crate) fn class(&self, position: Position) -> Option<usize> {
        self.classes.get(&position).copied()
    }

    /// Whether an atom or a compound term may come to stand there.
    pub(crate) fn is_symbolic(&self, position: Position) -> bool {
        self.class(position).is_some_and(|class| self.symbolic.contains(&class))
    }
}
