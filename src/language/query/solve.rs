//! All the solutions of one atom.

use super::context::{Context, Reach};
use super::machine::Machine;
use super::moves::MoveCache;
use super::negation::FLOUNDERS;
use super::region::Numbering;
use crate::arith::linear::{Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Clause, Halt, Program, Term};
use std::sync::Arc;

const SOLUTION_LIMIT: usize = 100_000;
const TOO_MANY: Stop = Stop::GaveUp("a predicate has more than 100,000 solutions");

/// For recursion that is too slow, or branches too much, to reach the depth limit.
const WORK_LIMIT: u64 = 100_000_000;

pub(super) const REACH: Reach = Reach {
    depth: 10_000,
    sat_depth: 10_000,
    size: 64 << 20,
    stop: Stop::GaveUp("a recursive predicate does not end when it is run top-down"),
};

/// An instance of a call, and the numbers for which it holds.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    /// The call's variables keep their numbers, and numeric ones stay unbound. The others follow.
    pub(crate) atom: Term,
    /// Satisfiable. It has variables besides the atom's only over Z, where they cannot go exactly.
    pub(crate) constraint: Polyhedron,
    /// For each variable, whether it is a number.
    pub(crate) numeric: Vec<bool>,
    /// The clause that resolved the call, unless that was a built-in.
    pub(crate) clause: Option<Arc<Clause>>,
}

/// The solutions of `atom`, whose variables are `0..numeric.len()`, in Prolog's order. They
/// may overlap. It gives up on a recursion that does not end.
pub(crate) fn solve_all(
    program: &Program,
    atom: &Term,
    numeric: &[bool],
    budget: &Budget,
) -> Result<Vec<Solution>, Halt> {
    let moves = &MoveCache::default();
    solve_in(
        Context { program, query: None, moves, budget, reach: &REACH, nesting: 0 },
        atom,
        numeric,
    )
}

/// Gives `take` the same solutions one by one, until it returns `false`. They are to replace the call,
/// so it gives up where they would leave out a term, as those of `X \= 0` do.
pub(crate) fn solve_while(
    program: &Program,
    atom: &Term,
    numeric: &[bool],
    budget: &Budget,
    take: &mut dyn FnMut(Solution) -> bool,
) -> Result<(), Halt> {
    let moves = &MoveCache::default();
    search(
        Context { program, query: None, moves, budget, reach: &REACH, nesting: 0 },
        atom,
        numeric,
        true,
        take,
    )
}

pub(super) fn solve_in(
    context: Context,
    atom: &Term,
    numeric: &[bool],
) -> Result<Vec<Solution>, Halt> {
    let (budget, mut solutions) = (&context.budget.share(WORK_LIMIT), Vec::new());
    let result = search(Context { budget, ..context }, atom, numeric, false, &mut |solution| {
        solutions.push(solution);
        solutions.len() <= SOLUTION_LIMIT
    });
    match result {
        Err(Halt::Stop(Stop::Work)) => {
            Err(context.budget.poll().err().unwrap_or(REACH.stop).into())
        }
        Ok(()) if solutions.len() > SOLUTION_LIMIT => Err(TOO_MANY.into()),
        result => result.map(|()| solutions),
    }
}

fn search(
    context: Context,
    atom: &Term,
    numeric: &[bool],
    wants_terms: bool,
    take: &mut dyn FnMut(Solution) -> bool,
) -> Result<(), Halt> {
    let (domain, budget) = (context.program.domain(), context.budget);
    let mut machine = Machine::new(numeric.iter().copied(), domain);
    let goal = machine.heap.import(atom);
    let mut is_solved = machine.first(goal, 0, &context)?;
    while is_solved && !(wants_terms && machine.has_left_out_terms) {
        let mut vars = Numbering::keeping(numeric.len() as Var);
        let atom = machine.export(goal, &mut vars)?;
        let sorts: Vec<bool> = vars.originals().map(|v| machine.heap.is_numeric(v)).collect();
        let region = machine.store.region(&mut vars, budget)?;
        for shadow in region.shadows(sorts.len() as Var, false, domain, budget)? {
            let (constraint, mut numeric) = (shadow.polyhedron, sorts.clone());
            numeric.resize(sorts.len().max(constraint.width() as usize), true);
            let clause = machine.root.map(|at| context.program.clauses()[at as usize].clone());
            if !take(Solution { atom: atom.clone(), constraint, numeric, clause }) {
                return Ok(());
            }
        }
        is_solved = machine.next(&context)?;
    }
    if wants_terms && machine.has_left_out_terms { Err(FLOUNDERS.into()) } else { Ok(()) }
}
