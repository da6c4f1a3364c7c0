//! One node of a term on the heap.

use crate::arith::linear::Var;
use crate::arith::number::Rat;
use crate::language::program::{Functor, Symbol};
use std::ops::Range;

/// A [`Kind`] as two plain words. Those move in registers, while an enum is copied through
/// memory, where reading it whole must wait for the writes of its parts.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    /// The tag in the lowest bits, and an address in the upper half or an integer in all the rest.
    word: u64,
    name: Option<Symbol>,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// An unbound variable in its own place, with the first of its watches, counted from 1.
    Free(u32),
    /// Whatever is at this address.
    At(Var),
    /// The variable at this address may occur in constraints, so it is never bound.
    Numeric(Var),
    Int(i64),
    /// Any other number, by its position among the heap's.
    Rat(u32),
    Atom,
    /// With the address of its first argument.
    Compound(Var),
    /// A variable of a clause that has not been met yet.
    Unset,
}

const TAG_BITS: u32 = 3;
const AT: u64 = 0;
const FREE: u64 = 1;
const NUMERIC: u64 = 2;
const INT: u64 = 3;
const RAT: u64 = 4;
const ATOM: u64 = 5;
const COMPOUND: u64 = 6;

impl Cell {
    pub(super) const UNSET: Cell = Cell::tagged(7, 0);

    const fn tagged(tag: u64, address: u32) -> Cell {
        Cell { word: (address as u64) << 32 | tag, name: None }
    }

    pub(super) const fn free(watch: u32) -> Cell {
        Cell::tagged(FREE, watch)
    }

    pub(super) const fn at(var: Var) -> Cell {
        Cell::tagged(AT, var)
    }

    pub(super) const fn numeric(var: Var) -> Cell {
        Cell::tagged(NUMERIC, var)
    }

    pub(super) const fn rat(position: u32) -> Cell {
        Cell::tagged(RAT, position)
    }

    /// `None` if it leaves no room for the tag.
    #[inline]
    pub(super) fn int(value: i64) -> Option<Cell> {
        let word = value.checked_mul(1 << TAG_BITS)?;
        Some(Cell { word: word as u64 | INT, name: None })
    }

    pub(super) const fn atom(symbol: Symbol) -> Cell {
        Cell { word: ATOM, name: Some(symbol) }
    }

    #[inline]
    pub(super) fn compound(Functor { symbol, arity }: Functor, first: Var) -> Cell {
        let word = Cell::tagged(COMPOUND, first).word | (arity as u64) << TAG_BITS;
        Cell { word, name: Some(symbol) }
    }

    #[inline(always)]
    pub(super) fn kind(self) -> Kind {
        let address = (self.word >> 32) as u32;
        match self.word % (1 << TAG_BITS) {
            FREE => Kind::Free(address),
            AT => Kind::At(address),
            NUMERIC => Kind::Numeric(address),
            INT => Kind::Int(self.word as i64 >> TAG_BITS),
            RAT => Kind::Rat(address),
            ATOM => Kind::Atom,
            COMPOUND => Kind::Compound(address),
            _ => Kind::Unset,
        }
    }

    #[inline(always)]
    pub(super) fn is_unset(self) -> bool {
        self.word == Cell::UNSET.word
    }

    #[inline(always)]
    pub(super) fn as_int(self) -> Option<i64> {
        if let Kind::Int(value) = self.kind() { Some(value) } else { None }
    }

    #[inline(always)]
    pub(super) fn functor(self) -> Option<Functor> {
        self.name.map(|symbol| Functor { symbol, arity: (self.word as u32 >> TAG_BITS) as usize })
    }

    /// The addresses of the arguments.
    #[inline(always)]
    pub(super) fn args(self) -> Range<Var> {
        let Kind::Compound(first) = self.kind() else { return 0..0 };
        first..first + (self.word as u32 >> TAG_BITS)
    }
}

/// A number that fits a word.
#[inline]
pub(super) fn small(value: &Rat) -> Option<i64> {
    if value.is_integer() { value.numerator().to_i64() } else { None }
}
