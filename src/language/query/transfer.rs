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
        match term {
            Term::Var(var) => match self.slots[(base + var) as usize] {
                Cell::Unset => {
                    let cell = Cell::At(self.fresh());
                    self.set(base + var, cell);
                    cell
                }
                cell => self.walk(cell),
            },
            Term::Number(value) => self.number(value),
            Term::Atom(symbol) => Cell::Atom(*symbol),
            Term::Compound(_) => self.build_compound(term, base),
        }
    }

    pub(super) fn build_compound(&mut self, term: &Term, base: u32) -> Cell {
        let Some(functor) = term.functor() else { return Cell::Unset };
        let cell = self.compound(functor);
        for (at, arg) in (cell.args().start..).zip(term.args()) {
            match arg {
                Term::Var(var) => match self.slots[(base + var) as usize] {
                    Cell::Unset => self.set(base + var, Cell::At(at)),
                    known => self.cells[at as usize] = known,
                },
                _ => self.cells[at as usize] = deep(|| self.build(arg, base)),
            }
        }
        cell
    }

    /// With free arguments.
    #[inline(always)]
    fn compound(&mut self, Functor { symbol, arity }: Functor) -> Cell {
        charge_width(arity);
        let ([a, b, c, _], first) = ((arity as u32).to_le_bytes(), self.len());
        for _ in 0..arity {
            self.cells.push(Cell::Free(0));
        }
        Cell::Compound(symbol, first, [a, b, c])
    }

    pub(super) fn apply(&mut self, symbol: Symbol, args: &[Cell]) -> Cell {
        let cell = self.compound(Functor { symbol, arity: args.len() });
        self.cells[cell.args().start as usize..].copy_from_slice(args);
        if args.is_empty() { Cell::Atom(symbol) } else { cell }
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
        self.import_with(term, &Cell::At)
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
        Ok(match self.walk(cell) {
            Cell::Atom(symbol) => Term::Atom(symbol),
            cell @ Cell::Compound(symbol, ..) if depth > 0 => {
                let mut args = Vec::with_capacity(cell.args().len());
                for at in cell.args() {
                    args.push(deep(|| self.export_with(Cell::At(at), depth - 1, rest, fuel))?);
                }
                Term::apply(symbol, args)
            }
            cell => self.as_number(cell).map_or_else(|| rest(cell), Term::Number),
        })
    }
}
