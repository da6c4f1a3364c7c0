//! Ground terms as registers. The first register says how to read the others.

use super::rule::Register;
use crate::arith::linear::Var;
use crate::arith::number::Rat;
use crate::language::program::Term;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// What a register holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// The number of the layout.
    Layout,
    Word,
    /// The code of an atom.
    Atom,
    /// The code of a fraction, or of an integer that is too large for a word.
    Number,
}

/// A term with the variable `r` at each leaf, for the register `r`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Layout {
    pub(super) pattern: Term,
    pub(super) kinds: Vec<Kind>,
}

impl Layout {
    /// The layout of a term, and the leaf for each register but the first. `kind` says what
    /// a variable stands for.
    pub(super) fn of(term: &Term, kind: &impl Fn(Var) -> Kind) -> (Layout, Vec<Term>) {
        let mut leaves = Vec::new();
        let pattern = hollow(term, &mut leaves);
        let kind_of = |leaf: &Term| match leaf {
            Term::Var(var) => kind(*var),
            Term::Number(number) => word(number).map_or(Kind::Number, |_| Kind::Word),
            _ => Kind::Atom,
        };
        let kinds = [Kind::Layout].into_iter().chain(leaves.iter().map(kind_of)).collect();
        (Layout { pattern, kinds }, leaves)
    }

    pub(super) fn registers(&self, kind: Kind) -> impl Iterator<Item = Register> {
        (0..self.kinds.len()).filter(move |register| self.kinds[*register] == kind)
    }
}

/// The end of a list stays, or a recursion on the list would not end.
fn hollow(term: &Term, leaves: &mut Vec<Term>) -> Term {
    if !term.args().is_empty() || term.parts().0 == "[]" {
        return term.map_args(|arg| hollow(arg, leaves));
    }
    leaves.push(term.clone());
    Term::Var(leaves.len() as Var)
}

fn word(number: &Rat) -> Option<i64> {
    number.is_integer().then(|| number.numerator().to_i64())?
}

/// Things, numbered in order of discovery.
struct Numbered<T> {
    all: Vec<T>,
    numbers: FxHashMap<T, i64>,
}

impl<T: Clone + Eq + Hash> Numbered<T> {
    fn new() -> Numbered<T> {
        Numbered { all: Vec::new(), numbers: FxHashMap::default() }
    }

    fn number(&mut self, thing: T) -> i64 {
        *self.numbers.entry(thing).or_insert_with_key(|thing| {
            self.all.push(thing.clone());
            self.all.len() as i64 - 1
        })
    }
}

/// What the registers mean. Each ground term has just one encoding.
pub(super) struct Encoding {
    layouts: Numbered<Layout>,
    constants: Numbered<Term>,
}

impl Encoding {
    pub(super) fn new() -> Encoding {
        Encoding { layouts: Numbered::new(), constants: Numbered::new() }
    }

    pub(super) fn layout(&self, values: &[i64]) -> &Layout {
        &self.layouts.all[values[0] as usize]
    }

    pub(super) fn number(&mut self, layout: Layout) -> i64 {
        self.layouts.number(layout)
    }

    /// What stands in a register for an atom or a number.
    pub(super) fn value(&mut self, leaf: &Term) -> i64 {
        let word = if let Term::Number(number) = leaf { word(number) } else { None };
        word.unwrap_or_else(|| self.constants.number(leaf.clone()))
    }

    pub(super) fn leaf(&self, values: &[i64], register: Register) -> Term {
        match self.layout(values).kinds[register] {
            Kind::Word | Kind::Layout => Term::Number(values[register].into()),
            Kind::Atom | Kind::Number => self.constants.all[values[register] as usize].clone(),
        }
    }

    pub(super) fn encode(&mut self, state: &Term) -> Vec<i64> {
        let (layout, leaves) = Layout::of(state, &|_| Kind::Atom);
        [self.number(layout)]
            .into_iter()
            .chain(leaves.iter().map(|leaf| self.value(leaf)))
            .collect()
    }

    pub(super) fn decode(&self, values: &[i64]) -> Term {
        self.layout(values).pattern.substituted(&mut |var| self.leaf(values, var as Register))
    }
}
