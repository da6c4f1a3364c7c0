//! Terms. Every recursion on them goes through [`deep`], so no list is too long for the stack.

use super::{Functor, Symbol};
use crate::arith::linear::Var;
use crate::arith::number::Rat;
use crate::base::budget::charge;
use crate::base::stack::deep;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The functor of a list cell, and the empty list.
pub(super) const CONS: &str = "[|]";
pub(super) const NIL: &str = "[]";

/// Arithmetic never stands in a term: reading a clause moves it into the body. A term such as
/// `K-V` is a pair like any other.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Var(Var),
    Number(Rat),
    Atom(Symbol),
    Compound(Arc<Compound>),
}

pub(crate) struct Compound {
    symbol: Symbol,
    args: Vec<Term>,
    /// The number of nodes, counted as a tree, up to `u32::MAX`.
    size: u32,
    is_ground: bool,
}

impl Term {
    pub(crate) fn atom(name: &str) -> Term {
        Term::Atom(Symbol::new(name))
    }

    /// An atom if there are no arguments.
    pub(crate) fn apply(symbol: Symbol, args: Vec<Term>) -> Term {
        if args.is_empty() {
            return Term::Atom(symbol);
        }
        charge(6 + args.len() as u64);
        let size = args.iter().fold(1u32, |size, arg| size.saturating_add(arg.size()));
        let is_ground = args.iter().all(Term::is_ground);
        Term::Compound(Arc::new(Compound { symbol, args, size, is_ground }))
    }

    pub(crate) fn call(name: &str, args: impl Into<Vec<Term>>) -> Term {
        Term::apply(Symbol::new(name), args.into())
    }

    pub(crate) fn nil() -> Term {
        Term::atom(NIL)
    }

    pub(crate) fn list(items: impl DoubleEndedIterator<Item = Term>, tail: Term) -> Term {
        let cons = Symbol::new(CONS);
        items.rfold(tail, |tail, item| Term::apply(cons, vec![item, tail]))
    }

    /// `None` unless it is a list that ends in `[]`.
    pub(crate) fn items(&self) -> Option<Vec<Term>> {
        let (mut items, mut rest) = (Vec::new(), self);
        while let (CONS, [item, tail]) = rest.parts() {
            items.push(item.clone());
            rest = tail;
        }
        (rest.parts() == (NIL, &[])).then_some(items)
    }

    #[inline]
    pub(crate) fn functor(&self) -> Option<Functor> {
        match self {
            Term::Atom(symbol) => Some(Functor { symbol: *symbol, arity: 0 }),
            Term::Compound(compound) => {
                Some(Functor { symbol: compound.symbol, arity: compound.args.len() })
            }
            Term::Var(_) | Term::Number(_) => None,
        }
    }

    #[inline]
    pub(crate) fn args(&self) -> &[Term] {
        if let Term::Compound(compound) = self { &compound.args } else { &[] }
    }

    /// The name and the arguments, to match on. A variable or a number has the empty name.
    #[inline]
    pub(crate) fn parts(&self) -> (&'static str, &[Term]) {
        (self.functor().map_or("", |functor| functor.symbol.name()), self.args())
    }

    #[inline]
    pub(crate) fn as_var(&self) -> Option<Var> {
        if let Term::Var(var) = self { Some(*var) } else { None }
    }

    #[inline]
    pub(crate) fn size(&self) -> u32 {
        if let Term::Compound(compound) = self { compound.size } else { 1 }
    }

    #[inline]
    pub(crate) fn is_ground(&self) -> bool {
        match self {
            Term::Var(_) => false,
            Term::Compound(compound) => compound.is_ground,
            Term::Number(_) | Term::Atom(_) => true,
        }
    }

    /// The term and all terms within it, from left to right.
    pub(crate) fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending: smallvec::SmallVec<[&Term; 16]> = smallvec::smallvec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.args().iter().rev());
            Some(term)
        })
    }

    /// Each occurrence of a variable, from left to right.
    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> + '_ {
        self.subterms().filter_map(Term::as_var)
    }

    /// The same functor on new arguments.
    pub(crate) fn map_args(&self, change: impl FnMut(&Term) -> Term) -> Term {
        match self {
            Term::Compound(compound) => {
                deep(|| Term::apply(compound.symbol, compound.args.iter().map(change).collect()))
            }
            _ => self.clone(),
        }
    }

    /// The term with each variable replaced, from left to right.
    pub(crate) fn substituted(&self, value: &mut impl FnMut(Var) -> Term) -> Term {
        match self {
            Term::Var(var) => value(*var),
            _ if self.is_ground() => self.clone(),
            _ => self.map_args(|arg| arg.substituted(value)),
        }
    }
}

impl PartialEq for Compound {
    fn eq(&self, other: &Compound) -> bool {
        self.symbol == other.symbol && self.size == other.size && deep(|| self.args == other.args)
    }
}

impl Eq for Compound {}

impl Hash for Compound {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.symbol.hash(state);
        deep(|| self.args.hash(state));
    }
}

impl Drop for Compound {
    fn drop(&mut self) {
        deep(|| self.args.clear());
    }
}
