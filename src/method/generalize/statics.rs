//! What is known before a program runs: finitely many things, which therefore need no generalizing.

use super::classes::{Classes, Position};
use crate::language::program::{Clause, Origin, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// A predicate that has so many numbers in one argument of its heads is a table.
const TABLE: usize = 3;
/// A longer term is data, and its parts are not listed.
const LARGEST: u32 = 2_000;

pub(crate) struct Statics {
    /// The ground compound terms of the text, such as the statements of an interpreted program.
    terms: FxHashSet<Term>,
    classes: Classes,
    /// For a class of positions, the numbers that select a row of a table: a program counter's.
    keys: FxHashSet<(usize, Term)>,
}

impl Statics {
    pub(crate) fn of(clauses: &[&Clause]) -> Statics {
        let atoms = |clause: &&Clause| -> Vec<Term> {
            let calls = clause.body.iter().flat_map(|literal| literal.calls()).map(|call| call.0);
            calls.chain([&clause.head]).cloned().collect()
        };
        let classes = Classes::of(clauses.iter().map(atoms));
        let mut terms = FxHashSet::default();
        for atom in clauses.iter().flat_map(atoms) {
            let is_listed = |term: &&Term| term.is_ground() && (2..LARGEST).contains(&term.size());
            terms.extend(atom.subterms().skip(1).filter(is_listed).cloned());
        }
        let mut tables: FxHashMap<Position, FxHashSet<&Term>> = FxHashMap::default();
        for Clause { head, .. } in clauses.iter().filter(|clause| clause.origin == Origin::User) {
            let key = head.args().iter().enumerate().find(|arg| matches!(arg.1, Term::Number(_)));
            if let Some((functor, (at, key))) = head.functor().zip(key) {
                tables.entry((functor, at)).or_default().insert(key);
            }
        }
        let mut keys = FxHashSet::default();
        for (position, rows) in tables.into_iter().filter(|table| table.1.len() >= TABLE) {
            keys.extend(
                rows.into_iter().filter_map(|k| Some((classes.class(position)?, k.clone()))),
            );
        }
        Statics { terms, classes, keys }
    }

    /// Whether two arguments at one position count as symbols, related only if they are equal.
    pub(super) fn are_symbols(&self, position: Position, a: &Term, b: &Term) -> bool {
        let is_key = |term: &Term| {
            matches!(term, Term::Number(_))
                && self
                    .classes
                    .class(position)
                    .is_some_and(|c| self.keys.contains(&(c, term.clone())))
        };
        let is_listed = |term: &Term| term.is_ground() && self.terms.contains(term);
        is_key(a) || is_key(b) || is_listed(a) && is_listed(b)
    }
}
