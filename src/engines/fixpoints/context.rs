//! The states that can matter to a temporal formula: those reached from where it is asked.

use super::region::{Region, Space};
use super::side::Over;
use crate::arith::linear::{Polyhedron, Var};
use crate::base::budget::Stop;
use crate::horn::invariants::inductive;
use crate::horn::{Application, Horn, HornClause, Predicate};
use crate::logic::{Formula, Sort};
use rustc_hash::FxHashMap;

/// States that share one convex invariant: those of a piece of a location, and above the lowest
/// level also by how they were entered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Cell {
    location: usize,
    piece: usize,
    entry: Entry,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    Any,
    Start(usize),
    Move(usize, usize),
}

/// Horn clauses with a predicate for each cell.
struct Cells<'a> {
    space: &'a Space<'a>,
    onward: &'a Region<Over>,
    horn: Horn,
    cells: Vec<Cell>,
    numbers: FxHashMap<Cell, usize>,
}

impl Cells<'_> {
    /// Clauses that lead into each piece of a location.
    fn enter(
        &mut self,
        (location, entry): (usize, Entry),
        body: Option<Application>,
        (constraint, args, width): (&Polyhedron, &[Var], Var),
    ) -> Result<(), Stop> {
        let sort = Sort::from(self.space.domain);
        let entry = if self.space.level == 0 { Entry::Any } else { entry };
        for (piece, set) in self.onward.at(location).iter().enumerate() {
            self.space.budget.poll()?;
            let Some(both) = self.space.meet(constraint, &set.renamed(|hole| args[hole as usize]))
            else {
                continue;
            };
            let predicate =
                *self.numbers.entry(Cell { location, piece, entry }).or_insert_with_key(|cell| {
                    self.cells.push(*cell);
                    self.horn
                        .predicates
                        .push(Predicate { name: String::new(), sorts: vec![sort; args.len()] });
                    self.cells.len() - 1
                });
            self.horn.clauses.push(HornClause {
                names: Vec::new(),
                sorts: vec![sort; width as usize],
                head: Some(Application { predicate, args: args.to_vec() }),
                body: body.iter().cloned().collect(),
                constraint: Formula::from(&both),
                span: None,
            });
        }
        Ok(())
    }
}

impl Space<'_> {
    /// Holds `start`, and the successors of each of its own states that lies in `onward`.
    pub(super) fn context(
        &self,
        start: &Region<Over>,
        onward: &Region<Over>,
    ) -> Result<Region<Over>, Stop> {
        let (horn, cells, numbers) = Default::default();
        let mut system = Cells { space: self, onward, horn, cells, numbers };
        let holes = |at| (0..self.holes(at)).collect::<Vec<Var>>();
        for (index, (at, set)) in start.pieces().enumerate() {
            system.enter((at, Entry::Start(index)), None, (set, &holes(at), self.holes(at)))?;
        }
        for predicate in 0.. {
            let Some(&Cell { location, piece, .. }) = system.cells.get(predicate) else { break };
            let body = Application { predicate, args: holes(location) };
            for (index, (step, to)) in self.exits(location).enumerate() {
                let constraint = step.constraint.meet(&onward.at(location)[piece]);
                let entry = (to, Entry::Move(location, index));
                system.enter(entry, Some(body.clone()), (&constraint, &step.args, step.width))?;
            }
        }
        let mut inner = self.nothing();
        for (cell, invariant) in system.cells.iter().zip(inductive(&system.horn, self.budget)?) {
            // Whatever is not a conjunction of constraints may be left out.
            let parts = invariant.conjuncts(true).into_iter().filter(|(_, truth)| *truth);
            let atoms = parts.filter_map(|(part, _)| part.as_conjunction()).flatten();
            let set = onward.at(cell.location)[cell.piece].with(atoms);
            if invariant.truth() != Some(false) {
                self.insert(&mut inner, cell.location, set)?;
            }
        }
        self.union(self.post(&inner)?, start)
    }
}
