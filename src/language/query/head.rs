//! Unifies the terms of a clause with those on the heap, and builds only what it must.

use super::cell::{Cell, Kind, small};
use super::heap::Heap;
use super::unify::WORTH_CLOSING;
use crate::arith::linear::Var;
use crate::base::budget::Stop;
use crate::base::stack::deep;
use crate::language::program::plan::{Occurrence, Pattern, Plan};
use crate::language::program::{Functor, Term};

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
}
