//! Unification on the heap, with the occurs check. After a failure the caller must undo.

use super::cell::{Cell, Kind, small};
use super::heap::Heap;
use crate::arith::linear::Var;
use crate::base::budget::Stop;
use crate::base::stack::deep;
use crate::language::program::plan::{Occurrence, Pattern, Plan};
use crate::language::program::{Fuel, Functor, Term};
use smallvec::{SmallVec, smallvec};

/// A term of fewer nodes is not worth marking as closed.
const WORTH_CLOSING: u32 = 8;

impl Heap {
    /// A quick test, down to `depth`, that spares most failed unifications and choice points.
    #[inline(always)]
    pub(super) fn may_unify(&self, head: &Term, cell: Cell, depth: u32) -> bool {
        match (head, cell.kind()) {
            (Term::Var(_), _) | (_, Kind::At(_)) => true,
            (Term::Atom(_), _) => head.functor() == cell.functor(),
            (Term::Number(a), Kind::Int(b)) => small(a) == Some(b),
            (Term::Number(_), Kind::Rat(_) | Kind::Numeric(_)) => true,
            (Term::Compound(_), _) => {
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

    /// Unifies a head with `args`, in a new frame, whose slots no choice point holds.
    #[inline(always)]
    pub(super) fn unify_planned(
        &mut self,
        plan: &Plan,
        base: u32,
        args: &[Cell],
    ) -> Result<bool, Stop> {
        plan.others.iter().for_each(|var| self.slots[(base + var) as usize] = Cell::UNSET);
        for (pattern, cell) in plan.head.iter().zip(args) {
            let unifies = match pattern {
                Pattern::Var(occurrence) => self.unify_occurrence(*occurrence, base, *cell)?,
                Pattern::Flat(functor, parts) => {
                    self.unify_flat(*functor, parts, base, self.walk(*cell))?
                }
                Pattern::Other(term) => self.unify_below(term, base, *cell)?,
            };
            if !unifies {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn unify_occurrence(
        &mut self,
        occurrence: Occurrence,
        base: u32,
        cell: Cell,
    ) -> Result<bool, Stop> {
        match occurrence {
            Occurrence::First(var) => self.slots[(base + var) as usize] = cell,
            Occurrence::Later(var) => return self.unify(self.slots[(base + var) as usize], cell),
        }
        Ok(!self.is_integral || self.admits(self.walk(cell)))
    }

    #[inline(always)]
    fn unify_flat(
        &mut self,
        functor: Functor,
        parts: &[Occurrence],
        base: u32,
        cell: Cell,
    ) -> Result<bool, Stop> {
        if let Kind::At(var) = cell.kind() {
            return self.bind_flat(var, functor, parts, base);
        } else if cell.functor() != Some(functor) {
            return Ok(false);
        }
        for (at, part) in (cell.args().start..).zip(parts) {
            if !self.unify_occurrence(*part, base, self.reference(at))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn bind_flat(
        &mut self,
        var: Var,
        functor: Functor,
        parts: &[Occurrence],
        base: u32,
    ) -> Result<bool, Stop> {
        let (value, mut is_plain) = (Cell::compound(functor, self.len()), true);
        for part in parts {
            match *part {
                Occurrence::First(own) => {
                    self.slots[(base + own) as usize] = Cell::at(self.fresh())
                }
                Occurrence::Later(own) => {
                    let known = self.slots[(base + own) as usize];
                    is_plain &= !matches!(known.kind(), Kind::At(_) | Kind::Compound(_));
                    self.push(known);
                }
            }
        }
        if !is_plain {
            return self.bind_checked(var, value);
        }
        self.bind(var, value);
        Ok(true)
    }

    /// Unifies `head`, a term of the clause at `base`, with `cell`. A variable of the clause that
    /// is met for the first time costs no binding and no occurs check.
    #[inline(always)]
    pub(super) fn unify_head(&mut self, head: &Term, base: u32, cell: Cell) -> Result<bool, Stop> {
        let cell = self.walk(cell);
        match head {
            Term::Var(var) => self.unify_slot(base + var, cell),
            Term::Compound(_) => self.unify_compound(head, base, cell),
            _ => {
                let constant = self.build(head, base);
                Ok(self.unify_leaves(constant, cell))
            }
        }
    }

    #[inline(always)]
    fn unify_slot(&mut self, slot: u32, cell: Cell) -> Result<bool, Stop> {
        let known = self.slots[slot as usize];
        if !known.is_unset() {
            return self.unify(known, cell);
        }
        self.set(slot, cell);
        Ok(self.admits(cell))
    }

    #[inline(never)]
    fn unify_below(&mut self, head: &Term, base: u32, cell: Cell) -> Result<bool, Stop> {
        deep(|| self.unify_head(head, base, cell))
    }

    #[inline(always)]
    fn unify_compound(&mut self, head: &Term, base: u32, cell: Cell) -> Result<bool, Stop> {
        if let Kind::At(var) = cell.kind() {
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
                Term::Var(var) => self.unify_slot(base + var, self.get(at))?,
                _ => self.unify_below(arg, base, Cell::at(at))?,
            };
            if !unifies {
                return Ok(false);
            }
        }
        Ok(true)
    }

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
    fn unify_leaves(&mut self, a: Cell, b: Cell) -> bool {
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

    fn bind_checked(&mut self, var: Var, value: Cell) -> Result<bool, Stop> {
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
