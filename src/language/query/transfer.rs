//! Puts terms on the heap, and reads them off it.

use super::cell::Cell;
use super::heap::{Heap, charge_width};
use crate::arith::linear::Var;
use crate::base::budget::Stop;
use crate::base::stack::deep;
use crate::language::program::{Fuel, Functor, Symbol, Term};

impl Heap {
    /// A term of the clause at `base`.
    #[inline(always)]
    pub(super) fn build(&mut self, term: &Term, base: u32) -> Cell {
        let Term::Var(var) = term else { return self.build_below(term, base) };
        let mut cell = self.slots[(base + var) as usize];
        if cell.is_unset() {
            cell = Cell::at(self.fresh());
            self.set(base + var, cell);
        }
        self.walk(cell)
    }

    #[inline(always)]
    pub(super) fn build_compound(&mut self, term: &Term, base: u32) -> Cell {
        let Some(functor) = term.functor() else { return Cell::UNSET };
        let cell = self.compound(functor);
        for (at, arg) in (cell.args().start..).zip(term.args()) {
            match arg {
                Term::Var(var) => match self.slots[(base + var) as usize] {
                    slot if slot.is_unset() => self.set(base + var, Cell::at(at)),
                    known => self.cells[at as usize] = known,
                },
                _ => self.cells[at as usize] = self.build_below(arg, base),
            }
        }
        cell
    }

    #[inline(never)]
    fn build_below(&mut self, term: &Term, base: u32) -> Cell {
        match term {
            Term::Compound(_) => deep(|| self.build_compound(term, base)),
            Term::Number(value) => self.number(value),
            Term::Atom(symbol) => Cell::atom(*symbol),
            Term::Var(_) => self.build(term, base),
        }
    }

    /// With free arguments.
    #[inline(always)]
    fn compound(&mut self, functor: Functor) -> Cell {
        charge_width(functor.arity);
        let first = self.len();
        self.cells.resize(self.cells.len() + functor.arity, Cell::free(0));
        Cell::compound(functor, first)
    }

    pub(super) fn apply(&mut self, symbol: Symbol, args: &[Cell]) -> Cell {
        let cell = self.compound(Functor { symbol, arity: args.len() });
        self.cells[cell.args().start as usize..].copy_from_slice(args);
        if args.is_empty() { Cell::atom(symbol) } else { cell }
    }

    /// A term with `value` for each variable.
    pub(super) fn import_with(&mut self, term: &Term, value: &impl Fn(Var) -> Cell) -> Cell {
        let (Term::Compound(_), Some(functor)) = (term, term.functor()) else {
            return term.as_var().map_or_else(|| self.build(term, 0), value);
        };
        let cell = self.compound(functor);
        for (at, arg) in cell.args().zip(term.args()) {
            self.cells[at as usize] = deep(|| self.import_with(arg, value));
        }
        cell
    }

    pub(super) fn import(&mut self, term: &Term) -> Cell {
        self.import_with(term, &Cell::at)
    }

    /// The term with all bindings applied.
    pub(super) fn resolve(&self, cell: Cell) -> Result<Term, Stop> {
        self.export(cell, u32::MAX, &mut |cell| Term::Var(self.as_var(cell).unwrap_or_default()))
    }

    /// The same, with `rest` for each variable and for each compound term below `depth`.
    pub(super) fn export(
        &self,
        cell: Cell,
        depth: u32,
        rest: &mut impl FnMut(Cell) -> Term,
    ) -> Result<Term, Stop> {
        self.export_with(cell, depth, rest, &mut Fuel::default())
    }

    fn export_with(
        &self,
        cell: Cell,
        depth: u32,
        rest: &mut impl FnMut(Cell) -> Term,
        fuel: &mut Fuel,
    ) -> Result<Term, Stop> {
        fuel.burn(1)?;
        let cell = self.walk(cell);
        Ok(match cell.functor() {
            Some(Functor { symbol, arity }) if depth > 0 || arity == 0 => {
                let mut args = Vec::with_capacity(cell.args().len());
                for at in cell.args() {
                    args.push(deep(|| self.export_with(Cell::at(at), depth - 1, rest, fuel))?);
                }
                Term::apply(symbol, args)
            }
            _ => self.as_number(cell).map_or_else(|| rest(cell), Term::Number),
        })
    }
}
