//! One node of a term on the heap.

use crate::arith::linear::Var;
use crate::arith::number::Rat;
use crate::language::program::{Functor, Symbol};
use std::ops::Range;

#[derive(Clone, Copy)]
pub(super) enum Cell {
    /// An unbound variable in its own place, with the first of its watches, counted from 1.
    Free(u32),
    /// Whatever is at this address.
    At(Var),
    /// The variable at this address may occur in constraints, so it is never bound.
    Numeric(Var),
    Int(i64),
    /// Any other number, by its position among the heap's.
    Rat(u32),
    Atom(Symbol),
    /// The name, the address of the first argument, and the arity in three bytes.
    Compound(Symbol, Var, [u8; 3]),
    /// A variable of a clause that has not been met yet.
    Unset,
}

impl Cell {
    #[inline]
    pub(super) fn functor(self) -> Option<Functor> {
        match self {
            Cell::Atom(symbol) => Some(Functor { symbol, arity: 0 }),
            Cell::Compound(symbol, ..) => Some(Functor { symbol, arity: self.args().len() }),
            _ => None,
        }
    }

    /// The addresses of the arguments.
    #[inline]
    pub(super) fn args(self) -> Range<Var> {
        let Cell::Compound(_, first, [a, b, c]) = self else { return 0..0 };
        first..first + u32::from_le_bytes([a, b, c, 0])
    }
}

/// A number that fits a word.
#[inline]
pub(super) fn small(value: &Rat) -> Option<i64> {
    if value.is_integer() { value.numerator().to_i64() } else { None }
}
