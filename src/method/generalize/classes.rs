//! Which argument positions can pass values to each other: a rough type for each.

use crate::language::program::{Functor, Term};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

/// An argument of a predicate or of a constructor.
pub(crate) type Position = (Functor, usize);

pub(crate) struct Classes {
    classes: FxHashMap<Position, usize>,
    /// The classes in which something other than a number is written.
    /// Each with whether some of that is no list.
    symbolic: FxHashMap<usize, bool>,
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
                    _ => {
                        symbolic.push((class, !matches!(arg.parts(), ("[]", []) | ("[|]", [_, _]))))
                    }
                }
            }
        }
        classes.values_mut().for_each(|class| *class = sets.find_mut(*class));
        let mut kinds: FxHashMap<usize, bool> = FxHashMap::default();
        symbolic
            .into_iter()
            .for_each(|(class, is)| *kinds.entry(sets.find(class)).or_default() |= is);
        Classes { classes, symbolic: kinds }
    }

    pub(crate) fn class(&self, position: Position) -> Option<usize> {
        self.classes.get(&position).copied()
    }

    /// Whether an atom or a compound term may come to stand there.
    pub(crate) fn is_symbolic(&self, position: Position) -> bool {
        self.class(position).is_some_and(|class| self.symbolic.contains_key(&class))
    }

    /// The same, except that the items of all lists are one class. So a list of lists of numbers
    /// is not taken for a list that mixes the two.
    pub(crate) fn is_mixed(&self, position: Position) -> bool {
        let (class, items) = (self.class(position), self.class((Functor::new("[|]", 2), 0)));
        class.and_then(|own| self.symbolic.get(&own)).is_some_and(|other| *other || class != items)
    }
}
