//! Unification on the heap, with the occurs check. After a failure the caller must undo.

use super::cell::{Cell, small};
use super::heap::Heap;
use crate::arith::linear::Var;
use crate::base::budget::Stop;
use crate::base::stack::deep;
use crate::language::program::{Fuel, Term};
use smallvec::{SmallVec, smallvec};

/// A term of fewer nodes is not worth marking as closed.
const WORTH_CLOSING: u32 = 8;

impl Heap {
    /// A quick test, down to `depth`, that spares most failed unifications and choice points.
    #[inline(always)]
    pub(super) fn may_unify(&self, head: &Term, cell: Cell, depth: u32) -> bool {
        match (head, cell) {
            (Term::Var(_), _) | (_, Cell::At(_)) => true,
            (Term::Atom(a), Cell::Atom(b)) => *a == b,
            (Term::Number(a), Cell::Int(b)) => small(a) == Some(b),
            (Term::Number(_), Cell::Rat(_) | Cell::Numeric(_)) => true,
            (Term::Compound(_), Cell::Compound(..)) => {
                head.functor() == cell.functor()
                    && (depth == 0 || self.may_unify_args(head, cell, depth))
            }
            _ => false,
        }
    }

    fn may_unify_args(&self, head: &Term, cell: Cell, depth: u32) -> bool {
        for (at, arg) in (cell.args().start..).zip(head.args()) {
            if !matches!(arg, Term::Var(_)) && !self.may_unify(arg, self.get(at), depth - 1) {
                return false;
            }
        }
        true
    }

    /// Unifies `head`, a term of the clause at `base`, with `cell`. A variable of the clause that
    /// is met for the first time costs no binding and no occurs check.
    #[inline(always)]
    pub(super) fn unify_head(&mut self, head: &Term, base: u32, cell: Cell) -> Result<bool, Stop> {
        let cell = self.walk(cell);
        match head {
            Term::Var(var) => match self.slots[(base + var) as usize] {
                Cell::Unset => {
                    self.set(base + var, cell);
                    Ok(self.admits(cell))
                }
                known => self.unify(known, cell),
            },
            Term::Compound(_) => self.unify_compound(head, base, cell),
            _ => {
                let constant = self.build(head, base);
                Ok(self.unify_leaves(constant, cell))
            }
        }
    }

    fn unify_compound(&mut self, head: &Term, base: u32, cell: Cell) -> Result<bool, Stop> {
        if let Cell::At(var) = cell {
            let value = self.build_compound(head, base);
            if head.is_ground() && head.size() >= WORTH_CLOSING {
                self.close(value.args().start);
            }
            return self.bind_checked(var, value);
        } else if head.functor() != cell.functor() {
            return Ok(false);
        }
        for (at, arg) in (cell.args().start..).zip(head.args()) {
            let unifies = match arg {
                Term::Compound(_) => deep(|| self.unify_compound(arg, base, self.get(at)))?,
                _ => self.unify_head(arg, base, Cell::At(at))?,
            };
            if !unifies {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    pub(super) fn unify(&mut self, a: Cell, b: Cell) -> Result<bool, Stop> {
        match (self.walk(a), self.walk(b)) {
            (a @ Cell::Compound(..), b @ Cell::Compound(..)) => self.unify_compounds(a, b),
            (Cell::At(var), value @ Cell::Compound(..))
            | (value @ Cell::Compound(..), Cell::At(var)) => self.bind_checked(var, value),
            (a, b) => Ok(self.unify_leaves(a, b)),
        }
    }

    fn unify_compounds(&mut self, a: Cell, b: Cell) -> Result<bool, Stop> {
        let (mut pending, mut fuel): (SmallVec<[_; 16]>, _) = (smallvec![(a, b)], Fuel::default());
        while let Some((a, b)) = pending.pop() {
            if a.functor() != b.functor() {
                return Ok(false);
            }
            for (x, y) in a.args().zip(b.args()).take_while(|(x, y)| x != y) {
                fuel.burn(1)?;
                match (self.get(x), self.get(y)) {
                    pair @ (Cell::Compound(..), Cell::Compound(..)) => pending.push(pair),
                    (x, y) if !self.unify(x, y)? => return Ok(false),
                    _ => {}
                }
            }
        }
        Ok(true)
    }

    /// Neither is bound, and a compound term stands against no variable and no other.
    #[inline]
    fn unify_leaves(&mut self, a: Cell, b: Cell) -> bool {
        match (a, b) {
            (Cell::Atom(a), Cell::Atom(b)) => a == b,
            (Cell::Int(a), Cell::Int(b)) => a == b,
            (Cell::At(x), Cell::At(y)) | (Cell::Numeric(x), Cell::Numeric(y)) if x == y => true,
            // The younger variable is the one to bind, so that the caller's variables survive.
            (Cell::At(x), Cell::At(y)) => {
                self.bind(x.max(y), Cell::At(x.min(y)));
                true
            }
            (Cell::At(var), value) | (value, Cell::At(var)) => {
                self.bind(var, value);
                self.admits(value)
            }
            (Cell::Numeric(_), Cell::Numeric(_) | Cell::Int(_) | Cell::Rat(_))
            | (Cell::Int(_) | Cell::Rat(_), Cell::Numeric(_)) => {
                self.equations.push((a, b));
                true
            }
            (Cell::Rat(_), Cell::Rat(_)) => self.as_number(a) == self.as_number(b),
            _ => false,
        }
    }

    #[inline(always)]
    fn bind_checked(&mut self, var: Var, value: Cell) -> Result<bool, Stop> {
        // Most terms that a head builds are flat.
        let mut is_flat = true;
        for at in value.args() {
            match self.get(at) {
                Cell::At(other) if other == var => return Ok(false),
                Cell::Compound(..) => is_flat = false,
                _ => {}
            }
        }
        let is_cyclic = !is_flat && self.occurs(var, value)?;
        if !is_cyclic {
            self.bind(var, value);
        }
        Ok(!is_cyclic)
    }

    /// It marks the terms that it finds closed, so that passing a long list on takes no time.
    fn occurs(&mut self, var: Var, term: Cell) -> Result<bool, Stop> {
        // A term's first argument, those still to see, and the counts when it was entered.
        let mut open: SmallVec<[_; 8]> = SmallVec::new();
        let (mut next, mut fuel, mut nodes, mut free) = (Some(term), Fuel::default(), 0, 0);
        loop {
            match next.take() {
                Some(Cell::At(other)) if other == var => return Ok(true),
                Some(Cell::At(_)) => free += 1,
                Some(Cell::Compound(_, first, _)) if self.is_closed(first) => nodes += 1,
                Some(cell @ Cell::Compound(_, first, _)) => {
                    open.push((first, cell.args(), nodes, free))
                }
                _ => {}
            }
            let Some((first, rest, nodes_before, free_before)) = open.last_mut() else {
                return Ok(false);
            };
            if let Some(at) = rest.next() {
                fuel.burn(1)?;
                (next, nodes) = (Some(self.get(at)), nodes + 1);
                continue;
            } else if free == *free_before && nodes - *nodes_before >= WORTH_CLOSING {
                self.close(*first);
            }
            open.pop();
        }
    }
}
