//! The terms of a search, as cells in one vector, with a trail to take bindings back.
//!
//! A variable is an address. So is `Term::Var` wherever a `Term` speaks of this heap.

use super::cell::{Cell, Kind, small};
use crate::arith::linear::{Expr, Var};
use crate::arith::number::Rat;
use crate::base::budget::charge;
use std::ops::Range;

/// Charges for so many cells. A few are part of any step.
#[inline(always)]
pub(super) fn charge_width(cells: usize) {
    if cells >= 8 {
        charge(cells as u64 / 4);
    }
}

enum Undo {
    /// With what [`Kind::Free`] held.
    Bound(Var, u32),
    Closed(Var),
    Set(u32),
}

/// A state to return to.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    cells: Var,
    slots: u32,
    numbers: u32,
    watches: u32,
    trail: u32,
}

/// The variables that a goal on trial must leave as they are.
#[derive(Clone, Default)]
pub(super) struct Guard {
    pub(super) limit: Var,
    pub(super) exempt: Range<Var>,
}

impl Guard {
    #[inline]
    pub(super) fn covers(&self, var: Var) -> bool {
        var < self.limit && !self.exempt.contains(&var)
    }
}

#[derive(Default)]
pub(super) struct Heap {
    pub(super) cells: Vec<Cell>,
    numbers: Vec<Rat>,
    /// The variables of the clauses in use. A clause's are numbered from its *base*.
    pub(super) slots: Vec<Cell>,
    /// At the first argument of a term: it has no free variable, so the occurs check may skip it.
    closed: Vec<bool>,
    trail: Vec<Undo>,
    /// That of the latest choice. Only changes to what is older are trailed.
    pub(super) latest: Mark,
    pub(super) guard: Guard,
    /// A guarded variable that has been bound, constrained or waited for.
    pub(super) touched: Option<Var>,
    /// Each is a goal that waits, and the next watch of the same variable.
    watches: Vec<(u32, u32)>,
    /// The waiting goals that may now go on, the next one last.
    pub(super) woken: Vec<u32>,
    /// What unification has asked of numeric variables.
    pub(super) equations: Vec<(Cell, Cell)>,
    /// Over Z, no variable takes a fraction.
    pub(super) is_integral: bool,
}

impl Heap {
    pub(super) fn len(&self) -> Var {
        self.cells.len() as Var
    }

    /// Roughly.
    pub(super) fn bytes(&self) -> usize {
        (self.cells.len() + self.slots.len() + self.trail.len() + 4 * self.numbers.len()) * 16
    }

    #[inline]
    pub(super) fn push(&mut self, cell: Cell) -> Var {
        self.cells.push(cell);
        self.len() - 1
    }

    pub(super) fn fresh(&mut self) -> Var {
        self.push(Cell::free(0))
    }

    pub(super) fn fresh_numeric(&mut self) -> Var {
        self.push(Cell::numeric(self.len()))
    }

    /// Follows bindings at the top of a term. [`Kind::At`] is then a free variable.
    #[inline(always)]
    pub(super) fn walk(&self, mut cell: Cell) -> Cell {
        while let Kind::At(var) = cell.kind()
            && !self.is_free(var)
        {
            cell = self.cells[var as usize];
        }
        cell
    }

    #[inline(always)]
    pub(super) fn get(&self, var: Var) -> Cell {
        self.walk(Cell::at(var))
    }

    /// What stands for the cell at an address elsewhere: a copy, unless it is a free variable.
    #[inline(always)]
    pub(super) fn reference(&self, var: Var) -> Cell {
        if self.is_free(var) { Cell::at(var) } else { self.cells[var as usize] }
    }

    pub(super) fn is_numeric(&self, var: Var) -> bool {
        matches!(self.cells[var as usize].kind(), Kind::Numeric(_))
    }

    #[inline(always)]
    pub(super) fn is_free(&self, var: Var) -> bool {
        matches!(self.cells[var as usize].kind(), Kind::Free(_))
    }

    /// The variable, if the term is one.
    pub(super) fn as_var(&self, cell: Cell) -> Option<Var> {
        if let Kind::At(var) | Kind::Numeric(var) = self.walk(cell).kind() {
            Some(var)
        } else {
            None
        }
    }

    #[inline]
    pub(super) fn number(&mut self, value: &Rat) -> Cell {
        small(value).and_then(Cell::int).unwrap_or_else(|| {
            self.numbers.push(value.clone());
            Cell::rat(self.numbers.len() as u32 - 1)
        })
    }

    #[inline]
    pub(super) fn integer(&mut self, value: i64) -> Cell {
        Cell::int(value).unwrap_or_else(|| self.number(&value.into()))
    }

    pub(super) fn as_number(&self, cell: Cell) -> Option<Rat> {
        match cell.kind() {
            Kind::Int(value) => Some(value.into()),
            Kind::Rat(at) => Some(self.numbers[at as usize].clone()),
            _ => None,
        }
    }

    /// Whether a variable may take this value.
    #[inline]
    pub(super) fn admits(&self, cell: Cell) -> bool {
        !matches!(cell.kind(), Kind::Rat(at) if self.is_integral && !self.numbers[at as usize].is_integer())
    }

    /// The term as an expression; a free variable becomes numeric. `None` if it is not a number.
    pub(super) fn numeric(&mut self, cell: Cell) -> Option<Expr> {
        let cell = self.walk(cell);
        match cell.kind() {
            Kind::At(var) => {
                self.bind(var, Cell::numeric(var));
                Some(Expr::var(var))
            }
            Kind::Numeric(var) => Some(Expr::var(var)),
            _ => self.as_number(cell).map(|value| Expr::number(&value)),
        }
    }

    /// Gives a free variable its value, with no occurs check.
    #[inline(always)]
    pub(super) fn bind(&mut self, var: Var, value: Cell) {
        let Kind::Free(mut watch) = self.replace(var, value).kind() else { return };
        while let Some(at) = watch.checked_sub(1) {
            let goal;
            charge(2);
            (goal, watch) = self.watches[at as usize];
            self.woken.push(goal);
        }
    }

    #[inline(always)]
    fn replace(&mut self, var: Var, value: Cell) -> Cell {
        let old = std::mem::replace(&mut self.cells[var as usize], value);
        if var < self.latest.cells
            && let Kind::Free(watch) = old.kind()
        {
            self.trail.push(Undo::Bound(var, watch));
            self.touch(var);
        }
        old
    }

    #[inline]
    pub(super) fn touch(&mut self, var: Var) {
        if self.guard.covers(var) {
            self.touched = Some(var);
        }
    }

    /// Wakes a waiting goal when a free variable ceases to be one.
    pub(super) fn watch(&mut self, var: Var, goal: u32) {
        if let Kind::Free(next) = self.cells[var as usize].kind() {
            self.watches.push((goal, next));
            self.replace(var, Cell::free(self.watches.len() as u32));
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, slot: u32, value: Cell) {
        self.slots[slot as usize] = value;
        if slot < self.latest.slots {
            self.trail.push(Undo::Set(slot));
        }
    }

    /// Makes room for the variables of a clause.
    #[inline(always)]
    pub(super) fn reserve(&mut self, base: u32, vars: usize) {
        if self.slots.len() < base as usize + vars {
            self.slots.resize(base as usize + vars, Cell::UNSET);
        }
    }

    pub(super) fn is_closed(&self, first: Var) -> bool {
        self.closed.get(first as usize) == Some(&true)
    }

    pub(super) fn close(&mut self, first: Var) {
        if self.closed.len() <= first as usize {
            self.closed.resize(self.cells.len(), false);
        }
        self.closed[first as usize] = true;
        self.trail.push(Undo::Closed(first));
    }

    /// The present state, of which only so many slots are in use.
    #[inline]
    pub(super) fn mark(&self, slots: u32) -> Mark {
        let (numbers, watches) = (self.numbers.len() as u32, self.watches.len() as u32);
        Mark { cells: self.len(), slots, numbers, watches, trail: self.trail.len() as u32 }
    }

    #[inline]
    pub(super) fn undo(&mut self, mark: Mark) {
        for undo in self.trail.drain(mark.trail as usize..).rev() {
            match undo {
                Undo::Bound(var, watch) => self.cells[var as usize] = Cell::free(watch),
                Undo::Closed(first) => self.closed[first as usize] = false,
                Undo::Set(slot) => self.slots[slot as usize] = Cell::UNSET,
            }
        }
        self.cells.truncate(mark.cells as usize);
        self.numbers.truncate(mark.numbers as usize);
        self.watches.truncate(mark.watches as usize);
        self.equations.clear();
    }
}
