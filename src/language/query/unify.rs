//! Unification on the heap, with the occurs check. After a failure the caller must undo.

use super::cell::{Cell, Kind};
use super::heap::Heap;
use crate::arith::linear::Var;
use crate::base::budget::Stop;
use crate::language::program::Fuel;
use smallvec::{SmallVec, smallvec};

/// A term of fewer nodes is not worth marking as closed.
pub(super) const WORTH_CLOSING: u32 = 8;

impl Heap {
    pub(super) fn unify(&mut self, a: Cell, b: Cell) -> Result<bool, Stop> {
        let (a, b) = (self.walk(a), self.walk(b));
        match (a.kind(), b.kind()) {
            (Kind::Compound(_), Kind::Compound(_)) => self.unify_compounds(a, b),
            (Kind::At(var), Kind::Compound(_)) => self.bind_checked(var, b),
            (Kind::Compound(_), Kind::At(var)) => self.bind_checked(var, a),
            _ => Ok(self.unify_leaves(a, b)),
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
                let (x, y) = (self.get(x), self.get(y));
                match (x.kind(), y.kind()) {
                    (Kind::Compound(_), Kind::Compound(_)) => pending.push((x, y)),
                    _ if !self.unify(x, y)? => return Ok(false),
                    _ => {}
                }
            }
        }
        Ok(true)
    }

    /// Neither is bound, and a compound term stands against no variable and no other.
    #[inline]
    pub(super) fn unify_leaves(&mut self, a: Cell, b: Cell) -> bool {
        let (a, b) = if let Kind::At(_) = b.kind() { (b, a) } else { (a, b) };
        match (a.kind(), b.kind()) {
            (Kind::Atom, Kind::Atom) => a.functor() == b.functor(),
            (Kind::Int(a), Kind::Int(b)) => a == b,
            (Kind::At(x), Kind::At(y)) | (Kind::Numeric(x), Kind::Numeric(y)) if x == y => true,
            // The younger variable is the one to bind, so that the caller's variables survive.
            (Kind::At(x), Kind::At(y)) => {
                self.bind(x.max(y), Cell::at(x.min(y)));
                true
            }
            (Kind::At(var), _) => {
                self.bind(var, b);
                self.admits(b)
            }
            (Kind::Numeric(_), Kind::Numeric(_) | Kind::Int(_) | Kind::Rat(_))
            | (Kind::Int(_) | Kind::Rat(_), Kind::Numeric(_)) => {
                self.equations.push((a, b));
                true
            }
            (Kind::Rat(_), Kind::Rat(_)) => self.as_number(a) == self.as_number(b),
            _ => false,
        }
    }

    pub(super) fn bind_checked(&mut self, var: Var, value: Cell) -> Result<bool, Stop> {
        // Most terms that a head builds are flat.
        let mut is_flat = true;
        for at in value.args() {
            match self.get(at).kind() {
                Kind::At(other) if other == var => return Ok(false),
                Kind::Compound(_) => is_flat = false,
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
            match next.take().map(|cell| (cell.kind(), cell.args())) {
                Some((Kind::At(other), _)) if other == var => return Ok(true),
                Some((Kind::At(_), _)) => free += 1,
                Some((Kind::Compound(first), _)) if self.is_closed(first) => nodes += 1,
                Some((Kind::Compound(first), args)) => open.push((first, args, nodes, free)),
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
