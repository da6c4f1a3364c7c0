//! Constructive negation: `\+ G` holds wherever the numbers avoid every solution of `G`.
//!
//! `G` runs in a machine of its own, within what the store says of its variables.

use super::cell::Cell;
use super::context::Context;
use super::machine::{Continuation, Flow, Frame, Machine, Outcome};
use super::region::{Numbering, Region};
use super::tasks::{Negation, Task, is_for_now};
use crate::arith::linear::{Constraint, Polyhedron, Var};
use crate::base::budget::Stop;
use crate::base::stack::deep;
use crate::language::program::{Halt, Term};

pub(super) const FLOUNDERS: Stop = Stop::GaveUp(
    "a negation depends on a variable that is unbound and is not a number; bind it first",
);
const DIVISIBILITY: Stop =
    Stop::GaveUp("a negation depends on divisibility, which linear constraints cannot deny");

impl Machine {
    /// `forall/2`, as the negation of a counterexample.
    pub(super) fn counterexample(
        &mut self,
        locals: &[Var],
        [condition, conclusion]: [&Term; 2],
        frame: Frame,
    ) -> Task {
        let fresh: Vec<Var> = locals.iter().map(|_| self.heap.fresh()).collect();
        for (local, var) in locals.iter().zip(&fresh) {
            self.heap.set(frame.base + local, Cell::at(*var));
        }
        let [unless, atom] = [conclusion, condition].map(|it| self.heap.build(it, frame.base));
        Task::Not(Negation { atom, unless: Some(unless), locals: fresh, depth: frame.depth })
    }

    /// Offers the ways in which `negation` holds, unless it must wait.
    pub(super) fn negate(
        &mut self,
        negation: Negation,
        waiter: Option<u32>,
        then: Continuation,
        context: &Context,
    ) -> Result<Flow, Halt> {
        let (inner, vars) = self.detach(&negation)?;
        let is_open = |var: &Var| !self.heap.is_numeric(*var) && !negation.locals.contains(var);
        let blocker = vars.originals().find(is_open);
        match blocker.is_none().then(|| deep(|| self.complement(inner, vars, context))) {
            Some(Ok(outcomes)) => {
                self.close(waiter);
                return Ok(self.offer(outcomes, then));
            }
            Some(Err(halt)) if !is_for_now(&halt) => return Err(halt),
            _ => self.wait(Task::Not(negation), waiter, blocker.as_slice(), blocker.is_none()),
        }
        Ok(Flow::At(then))
    }

    /// When nothing else is left to prove: the outcomes, or else why they are not known exactly.
    pub(super) fn force(
        &mut self,
        negation: &Negation,
        context: &Context,
    ) -> Result<Result<Vec<Outcome>, Halt>, Halt> {
        let (inner, vars) = self.detach(negation)?;
        match deep(|| self.complement(inner, vars, context)) {
            Err(halt) if halt != FLOUNDERS.into() && !is_for_now(&halt) => Err(halt),
            result => Ok(result),
        }
    }

    /// The negation in a numbering of its own.
    fn detach(&mut self, negation: &Negation) -> Result<(Negation<Term>, Numbering), Stop> {
        let mut vars = Numbering::of(negation.locals.iter().copied());
        let locals = (0..vars.len()).collect();
        let atom = self.export(negation.atom, &mut vars)?;
        let unless = negation.unless.map(|cell| self.export(cell, &mut vars)).transpose()?;
        Ok((Negation { atom, unless, locals, depth: negation.depth }, vars))
    }

    /// Subtracts the solutions of a detached negation from what the store allows.
    fn complement(
        &mut self,
        negation: Negation<Term>,
        mut vars: Numbering,
        context: &Context,
    ) -> Result<Vec<Outcome>, Halt> {
        let (context, domain) = (&context.nested()?, self.store.domain());
        let shared = negation.locals.len() as Var..vars.len();
        let numeric: Vec<bool> = vars.originals().map(|v| self.heap.is_numeric(v)).collect();
        let known = self.store.region(&mut vars, context.budget)?;
        let known = known.outline(shared.end, domain, context.budget)?;
        let Some(mut inner) = Machine::refuting(&negation, &numeric, &known, context)? else {
            return Ok(Vec::new());
        };
        let goal = inner.heap.import(&negation.atom);
        let mut is_solved = deep(|| inner.first(goal, negation.depth, context))?;
        let mut sorts = Sorts { numeric, compared: Vec::new() };
        let mut pieces = vec![known.polyhedron.clone()];
        while is_solved {
            let holes = inner.holes(shared.clone(), &known, &mut sorts, context)?;
            let rests = pieces.iter().map(|piece| piece.subtract(&holes, domain, context.budget));
            pieces = rests.collect::<Result<Vec<_>, _>>()?.concat();
            is_solved = !pieces.is_empty() && deep(|| inner.next(context))?;
        }
        self.steps += inner.steps;
        self.has_left_out_terms |= inner.has_left_out_terms;
        if sorts.compared.iter().any(|var| !sorts.numeric[*var as usize]) {
            return Err(FLOUNDERS.into());
        }
        for var in shared.filter(|var| sorts.numeric[*var as usize]) {
            self.has_left_out_terms |= !self.heap.is_numeric(vars.original(var));
            self.heap.numeric(Cell::at(vars.original(var)));
        }
        let outcome = |piece: &Polyhedron| {
            let is_new = |row: &&Constraint| known.polyhedron.constraints().all(|old| old != *row);
            let rows = piece.constraints().filter(is_new);
            let constraints = rows.map(|row| row.renamed(|var| vars.original(var))).collect();
            Outcome { constraints, unify: None }
        };
        Ok(pieces.iter().map(outcome).collect())
    }

    /// A machine that knows what this one does, and will deny `unless` at the end of each solution.
    fn refuting(
        negation: &Negation<Term>,
        numeric: &[bool],
        known: &Region,
        context: &Context,
    ) -> Result<Option<Box<Machine>>, Halt> {
        let mut machine = Box::new(Machine::new(numeric.iter().copied(), context.program.domain()));
        if let Some(unless) = &negation.unless {
            let task = Task::not(machine.heap.import(unless), negation.depth);
            machine.wait(task, None, &[], false);
        }
        let is_possible = known.polyhedron.constraints().all(|row| machine.store.add(row.clone()))
            && known.denied.iter().all(|row| machine.store.deny(row.clone()))
            && machine.store.settle(context.budget)?;
        Ok(is_possible.then_some(machine))
    }

    /// The values of the `shared` variables in the current solution.
    fn holes(
        &mut self,
        shared: std::ops::Range<Var>,
        known: &Region,
        sorts: &mut Sorts,
        context: &Context,
    ) -> Result<Vec<Polyhedron>, Stop> {
        let (domain, budget) = (self.store.domain(), context.budget);
        let mut vars = Numbering::keeping(shared.end);
        let mut links = Vec::new();
        for var in shared.clone() {
            let value = self.export(Cell::at(var), &mut vars)?;
            let is_number = |other| self.heap.is_numeric(vars.original(other));
            match value {
                Term::Number(value) => links.push(Constraint::assign(var, &value)),
                Term::Var(other) if is_number(other) => links.push(Constraint::equate(var, other)),
                Term::Var(other) => {
                    let earlier = (shared.start..var).find(|earlier| {
                        self.heap.as_var(Cell::at(*earlier)) == Some(vars.original(other))
                    });
                    links.extend(earlier.map(|earlier| Constraint::equate(earlier, var)));
                    sorts.compared.extend(earlier.into_iter().flat_map(|earlier| [earlier, var]));
                    continue;
                }
                _ => return Err(FLOUNDERS),
            }
            sorts.numeric[var as usize] = true;
        }
        let mut solution = self.store.region(&mut vars, budget)?;
        solution.polyhedron.extend(links);
        // The caller's own denials need no cases.
        solution.denied.retain(|row| {
            known.denied.is_empty() || known.meets(Some(row.clone()), domain, budget) != Ok(false)
        });
        let shadow = |case: Region| {
            let shadow = case.polyhedron.project(|var| shared.contains(&var), domain, budget)?;
            if shadow.exact { Ok(shadow.polyhedron) } else { Err(DIVISIBILITY) }
        };
        if shared.is_empty() {
            return Ok(vec![Polyhedron::universe()]);
        }
        solution.shadows(shared.end, false, domain, budget)?.into_iter().map(shadow).collect()
    }
}

/// What the solutions so far show of a negation's variables.
struct Sorts {
    numeric: Vec<bool>,
    /// Those that a solution unified with each other. Only numbers can be told to differ.
    compared: Vec<Var>,
}
