//! The terms of a search, as cells in one vector, with a trail to take bindings back.
//!
//! A variable is an address. So is `Term::Var` wherever a `Term` speaks of this heap.

use super::cell::{Cell, small};
use crate::arith::linear::{Expr, Var};
use crate::arith::number::Rat;
use std::ops::Range;

/// Charges for so many cells. A few are part of any step.
#[inline(always)]
pub(super) fn charge_width(cells: usize) {
    if cells >= 8 {
        crate::base::budget::charge(cells as u64 / 4);
    }
}

enum Undo {
    /// With what [`Cell::Free`] held.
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
        self.push(Cell::Free(0))
    }

    pub(super) fn fresh_numeric(&mut self) -> Var {
        self.push(Cell::Numeric(self.len()))
    }

    /// Follows bindings at the top of a term. [`Cell::At`] is then a free variable.
    #[inline(always)]
    pub(super) fn walk(&self, mut cell: Cell) -> Cell {
        while let Cell::At(var) = cell {
            match self.cells[var as usize] {
                Cell::Free(_) => break,
                value => cell = value,
            }
        }
        cell
    }

    #[inline]
    pub(super) fn get(&self, var: Var) -> Cell {
        self.walk(Cell::At(var))
    }

    pub(super) fn is_numeric(&self, var: Var) -> bool {
        matches!(self.cells[var as usize], Cell::Numeric(_))
    }

    pub(super) fn is_free(&self, var: Var) -> bool {
        matches!(self.cells[var as usize], Cell::Free(_))
    }

    /// The variable, if the term is one.
    pub(super) fn as_var(&self, cell: Cell) -> Option<Var> {
        if let Cell::At(var) | Cell::Numeric(var) = self.walk(cell) { Some(var) } else { None }
    }

    #[inline]
    pub(super) fn number(&mut self, value: &Rat) -> Cell {
        small(value).map(Cell::Int).unwrap_or_else(|| {
            self.numbers.push(value.clone());
            Cell::Rat(self.numbers.len() as u32 - 1)
        })
    }

    pub(super) fn as_number(&self, cell: Cell) -> Option<Rat> {
        match cell {
            Cell::Int(value) => Some(value.into()),
            Cell::Rat(at) => Some(self.numbers[at as usize].clone()),
            _ => None,
        }
    }

    /// Whether a variable may take this value.
    #[inline]
    pub(super) fn admits(&self, cell: Cell) -> bool {
        !matches!(cell, Cell::Rat(at) if self.is_integral && !self.numbers[at as usize].is_integer())
    }

    /// The term as an expression; a free variable becomes numeric. `None` if it is not a number.
    pub(super) fn numeric(&mut self, cell: Cell) -> Option<Expr> {
        match self.walk(cell) {
            Cell::At(var) => {
                self.bind(var, Cell::Numeric(var));
                Some(Expr::var(var))
            }
            Cell::Numeric(var) => Some(Expr::var(var)),
            cell => self.as_number(cell).map(|value| Expr::number(&value)),
        }
    }

    /// Gives a free variable its value, with no occurs check.
    #[inline(always)]
    pub(super) fn bind(&mut self, var: Var, value: Cell) {
        let Cell::Free(mut watch) = self.replace(var, value) else { return };
        while let Some(at) = watch.checked_sub(1) {
            let goal;
            (goal, watch) = self.watches[at as usize];
            self.woken.push(goal);
        }
    }

    #[inline(always)]
    fn replace(&mut self, var: Var, value: Cell) -> Cell {
        let old = std::mem::replace(&mut self.cells[var as usize], value);
        if var < self.latest.cells
            && let Cell::Free(watch) = old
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
        if let Cell::Free(next) = self.cells[var as usize] {
            self.watches.push((goal, next));
            self.replace(var, Cell::Free(self.watches.len() as u32));
        }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, slot: u32, value: Cell) {
        self.slots[slot as usize] = value;
        if slot < self.latest.slots {
            self.trail.push(Undo::Set(slot));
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
                Undo::Bound(var, watch) => self.cells[var as usize] = Cell::Free(watch),
                Undo::Closed(first) => self.closed[first as usize] = false,
                Undo::Set(slot) => self.slots[slot as usize] = Cell::Unset,
            }
        }
        self.cells.truncate(mark.cells as usize);
        self.numbers.truncate(mark.numbers as usize);
        self.watches.truncate(mark.watches as usize);
        self.equations.clear();
    }
}
