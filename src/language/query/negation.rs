//! Constructive negation: `\+ G` holds wherever the numbers avoid every solution of `G`.
//!
//! `G` runs in a machine of its own, within what the store says of its variables.

use super::machine::{Context, Continuation, Machine, Outcome};
use super::region::{Numbering, Region};
use crate::arith::linear::{Constraint, Polyhedron, Var};
use crate::base::budget::{Stop, charge};
use crate::base::stack::deep;
use crate::language::program::{Frame, Halt, Term};
use std::sync::Arc;

const NESTING_LIMIT: u32 = 10_000;
const FLOUNDERS: Stop = Stop::GaveUp(
    "a negation depends on a variable that is unbound and is not a number; bind it first",
);
const DIVISIBILITY: Stop =
    Stop::GaveUp("a negation depends on divisibility, which linear constraints cannot deny");

/// No values of `locals` satisfy `atom`, but for those that satisfy `unless`.
#[derive(Clone)]
pub(super) struct Negation {
    atom: Term,
    unless: Option<Term>,
    locals: Vec<Var>,
    depth: u32,
    /// The variable that it waits for. With none, it waits for the end of the search.
    blocker: Option<Var>,
}

/// The negations that wait. Choice points share the list.
pub(super) type Delayed = Arc<[Negation]>;

impl Negation {
    pub(super) fn of(atom: Term, depth: u32) -> Negation {
        Negation { atom, unless: None, locals: Vec::new(), depth, blocker: None }
    }
}

impl Context<'_> {
    /// For a search within this one.
    pub(super) fn nested(self) -> Result<Self, Stop> {
        let nested = Context { nesting: self.nesting + 1, ..self };
        if self.nesting < NESTING_LIMIT { Ok(nested) } else { Err(self.reach.stop) }
    }
}

impl Machine {
    /// `forall/2`, as the negation of a counterexample.
    pub(super) fn counterexample(
        &mut self,
        locals: &[Var],
        condition: &Term,
        conclusion: &Term,
        frame: &mut Frame,
        depth: u32,
    ) -> Negation {
        let fresh: Vec<Var> = locals.iter().map(|_| self.bindings.fresh()).collect();
        for (local, var) in locals.iter().zip(&fresh) {
            frame[*local as usize] = Some(Term::Var(*var));
        }
        let unless = Some(self.instantiate(conclusion, frame));
        Negation {
            unless,
            locals: fresh,
            ..Negation::of(self.instantiate(condition, frame), depth)
        }
    }

    /// The ways in which `negation` holds; or, if it must wait, one way that asks nothing yet.
    pub(super) fn negate(
        &mut self,
        negation: Negation,
        context: Context,
    ) -> Result<Vec<Outcome>, Halt> {
        let (inner, vars) = self.detach(&negation)?;
        let is_open = |var: &Var| !self.bindings.is_numeric(*var) && !negation.locals.contains(var);
        let blocker = vars.originals().find(is_open);
        if blocker.is_none() {
            return deep(|| self.complement(inner, vars, context));
        }
        charge(4 * self.delayed.len() as u64);
        let waiting = Negation { blocker, ..negation };
        self.delayed = self.delayed.iter().cloned().chain([waiting]).collect();
        Ok(vec![Outcome::default()])
    }

    /// A delayed negation whose variable has been bound, or has become a number.
    pub(super) fn take_woken(&mut self) -> Option<Negation> {
        charge(self.delayed.len() as u64);
        let is_known = |var: Var| {
            self.bindings.is_numeric(var)
                || self.bindings.walk(&Term::Var(var)).as_var() != Some(var)
        };
        let index =
            self.delayed.iter().position(|waiting| waiting.blocker.is_some_and(is_known))?;
        Some(self.take_delayed(index))
    }

    fn take_delayed(&mut self, index: usize) -> Negation {
        charge(4 * self.delayed.len() as u64);
        let mut rest = self.delayed.to_vec();
        let negation = rest.remove(index);
        self.delayed = rest.into();
        negation
    }

    /// When nothing else is left to prove: offers the outcomes of the first delayed negation
    /// that has an exact answer. `false` if none is delayed.
    pub(super) fn force_negation(&mut self, context: Context) -> Result<bool, Halt> {
        if let Some(negation) = self.take_woken() {
            let outcomes = self.negate(negation, context)?;
            self.offer(outcomes, Continuation::default());
            return Ok(true);
        }
        for (index, negation) in self.delayed.clone().iter().enumerate() {
            let (inner, vars) = self.detach(negation)?;
            match deep(|| self.complement(inner, vars, context)) {
                Err(Halt::Stop(FLOUNDERS)) => {}
                outcomes => {
                    self.take_delayed(index);
                    self.offer(outcomes?, Continuation::default());
                    return Ok(true);
                }
            }
        }
        if self.delayed.is_empty() { Ok(false) } else { Err(FLOUNDERS.into()) }
    }

    /// The negation in a numbering of its own.
    fn detach(&mut self, negation: &Negation) -> Result<(Negation, Numbering), Stop> {
        let mut vars = Numbering::of(negation.locals.iter().copied());
        let locals = (0..vars.len()).collect();
        let atom = self.export(&negation.atom, &mut vars)?;
        let unless = negation.unless.as_ref().map(|term| self.export(term, &mut vars));
        let unless = unless.transpose()?;
        Ok((Negation { unless, locals, ..Negation::of(atom, negation.depth) }, vars))
    }

    /// Subtracts the solutions of a detached negation from what the store allows.
    fn complement(
        &mut self,
        negation: Negation,
        mut vars: Numbering,
        context: Context,
    ) -> Result<Vec<Outcome>, Halt> {
        let (context, domain) = (context.nested()?, self.store.domain());
        let shared = negation.locals.len() as Var..vars.len();
        let numeric: Vec<bool> = vars.originals().map(|v| self.bindings.is_numeric(v)).collect();
        let known = self.store.region(&mut vars, context.budget)?;
        let known = known.outline(shared.end, domain, context.budget)?;
        let mut inner = Machine::refuting(negation, &numeric, &known, context)?;
        let mut sorts = Sorts { numeric, compared: Vec::new() };
        let mut pieces = vec![known.polyhedron.clone()];
        while !pieces.is_empty() && deep(|| inner.next(context))? {
            let holes = inner.holes(shared.clone(), &known, &mut sorts, context)?;
            let rests = pieces.iter().map(|piece| piece.subtract(&holes, domain, context.budget));
            pieces = rests.collect::<Result<Vec<_>, _>>()?.concat();
        }
        if sorts.compared.iter().any(|var| !sorts.numeric[*var as usize]) {
            return Err(FLOUNDERS.into());
        }
        for var in shared.filter(|var| sorts.numeric[*var as usize]) {
            self.bindings.numeric(&Term::Var(vars.original(var)));
        }
        let outcome = |piece: &Polyhedron| {
            let is_new = |row: &&Constraint| known.polyhedron.constraints().all(|old| old != *row);
            let rows = piece.constraints().filter(is_new);
            let constraints = rows.map(|row| row.renamed(|var| vars.original(var))).collect();
            Outcome { constraints, unify: None }
        };
        Ok(pieces.iter().map(outcome).collect())
    }

    /// A machine whose solutions are those that `negation` denies.
    fn refuting(
        negation: Negation,
        numeric: &[bool],
        known: &Region,
        context: Context,
    ) -> Result<Box<Machine>, Halt> {
        let mut machine = Box::new(Machine::new(numeric.iter().copied(), context.program.domain()));
        let Negation { atom, unless, depth, .. } = negation;
        machine.delayed = unless.into_iter().map(|atom| Negation::of(atom, depth)).collect();
        if known.polyhedron.constraints().all(|row| machine.store.add(row.clone()))
            && known.denied.iter().all(|row| machine.store.deny(row.clone()))
            && machine.store.settle(context.budget)?
        {
            machine.call(atom, depth, Continuation::default(), context)?;
        }
        Ok(machine)
    }

    /// The values of the `shared` variables in the current solution.
    fn holes(
        &mut self,
        shared: std::ops::Range<Var>,
        known: &Region,
        sorts: &mut Sorts,
        context: Context,
    ) -> Result<Vec<Polyhedron>, Stop> {
        let (domain, budget) = (self.store.domain(), context.budget);
        let mut vars = Numbering::keeping(shared.end);
        let mut links = Vec::new();
        for var in shared.clone() {
            let value = self.export(&Term::Var(var), &mut vars)?;
            let is_number = |other| self.bindings.is_numeric(vars.original(other));
            match value {
                Term::Number(value) => links.push(Constraint::assign(var, &value)),
                Term::Var(other) if is_number(other) => links.push(Constraint::equate(var, other)),
                Term::Var(other) => {
                    let earlier = (shared.start..var).find(|earlier| {
                        self.bindings.walk(&Term::Var(*earlier)).as_var()
                            == Some(vars.original(other))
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
