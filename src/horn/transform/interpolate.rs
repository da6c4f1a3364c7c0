//! The meaning of an inlined predicate: a formula between what its definitions derive and what
//! would make one of its uses fail.
//!
//! Where equations give all the variables of one side, that side is the formula. Else each side
//! is covered by cubes that keep out of the other, in turns, since one often needs far fewer.

use super::lineage::LOST;
use super::tidy::{has_value, signed};
use crate::arith::linear::{Expr, Var};
use crate::base::budget::{Budget, Stop, work_done};
use crate::horn::{Application, Horn, HornClause, Interpretation};
use crate::logic::smt::{Lit, Outcome, Solver};
use crate::logic::{Formula, Literal, Sort, implicant, project};

/// Substitution copies formulas, which could double them with each inlined predicate.
const SIZE_LIMIT: usize = 5_000;

/// The failing side follows the invariant that was found, and is mostly the simpler.
const FAILING_SHARE: u64 = 4;

/// Strengthens `model` for the `inlined` predicates, until it satisfies the `given` clauses.
pub(super) fn restore(
    inlined: &[usize],
    model: &mut Interpretation,
    given: &Horn,
    budget: &Budget,
) -> Result<(), Stop> {
    let (definitions, uses) = (given.definitions(), given.uses());
    for &predicate in inlined.iter().filter(|predicate| !uses[**predicate].is_empty()) {
        let sides = |clauses: &[usize]| -> Vec<Side> {
            clauses
                .iter()
                .filter_map(|at| Side::new(&given.clauses[*at], predicate, model))
                .collect()
        };
        let sorts = &given.predicates[predicate].sorts;
        let between = interpolant(
            &sides(&definitions[predicate]),
            || sides(&uses[predicate]),
            sorts,
            budget,
        )?;
        model[predicate] = Formula::and([model[predicate].clone(), between]);
    }
    Ok(())
}

fn interpolant(
    derived: &[Side],
    failing: impl FnOnce() -> Vec<Side>,
    sorts: &[Sort],
    budget: &Budget,
) -> Result<Formula, Stop> {
    let shadows = |sides: &[Side]| -> Result<Option<Vec<Formula>>, Stop> {
        sides.iter().map(|side| side.shadow(budget).transpose()).collect::<Option<_>>().transpose()
    };
    if let Some(cases) = shadows(derived)? {
        return Ok(Formula::or(cases));
    }
    let failing = failing();
    if let Some(cases) = shadows(&failing)? {
        return Ok(Formula::or(cases).negated());
    }
    let mut searches =
        [Search::new(derived, &failing, true), Search::new(&failing, derived, false)];
    loop {
        let behind = usize::from(searches[1].work <= FAILING_SHARE * searches[0].work);
        let (search, before) = (&mut searches[behind], work_done());
        if let Some(formula) = search.advance(sorts, budget)? {
            return Ok(formula);
        }
        search.work += work_done() - before;
    }
}

/// The search for cubes that hold all of some sides, and nothing of the others.
struct Search<'a> {
    /// Those that may not be covered yet. Their solvers exclude the cubes.
    own: Vec<(&'a Side, Option<Solver>)>,
    others: Vec<(&'a Side, Option<Solver>)>,
    cubes: Vec<Vec<Literal>>,
    /// The truth of the interpolant in the cubes.
    truth: bool,
    work: u64,
}

impl<'a> Search<'a> {
    fn new(own: &'a [Side], others: &'a [Side], truth: bool) -> Search<'a> {
        let [own, others] =
            [own, others].map(|sides| sides.iter().map(|side| (side, None)).collect());
        Search { own, others, cubes: Vec::new(), truth, work: 0 }
    }

    /// Adds a cube, or finishes a side. After the last it gives the interpolant.
    fn advance(&mut self, sorts: &[Sort], budget: &Budget) -> Result<Option<Formula>, Stop> {
        let Some((side, solver)) = self.own.last_mut() else {
            let cubes =
                self.cubes.iter().map(|cube| Formula::and(cube.iter().map(Literal::formula)));
            return Ok(Some(signed(&Formula::or(cubes), self.truth)));
        };
        let solver = solver.get_or_insert_with(|| side.solver(&self.cubes));
        let Some(cube) = side.next_cube(solver, sorts, budget)? else {
            self.own.pop();
            return if self.own.is_empty() { self.advance(sorts, budget) } else { Ok(None) };
        };
        let mut is_needed = vec![false; cube.len()];
        for (other, solver) in &mut self.others {
            other.blame(
                &cube,
                &mut is_needed,
                solver.get_or_insert_with(|| other.solver(&[])),
                budget,
            )?;
        }
        let cube: Vec<Literal> =
            cube.into_iter().zip(is_needed).filter_map(|(l, is)| is.then_some(l)).collect();
        side.exclude(&cube, solver);
        self.cubes.push(cube);
        Ok(None)
    }
}

/// A set of values of the predicate: a query whose one atom has them as arguments.
struct Side(HornClause);

impl Side {
    /// What a definition derives under `model`, or where a use fails.
    fn new(clause: &HornClause, predicate: usize, model: &[Formula]) -> Option<Side> {
        let holds =
            |atom: &Application| model[atom.predicate].renamed(|var| atom.args[var as usize]);
        let own =
            clause.head.iter().chain(&clause.body).find(|atom| atom.predicate == predicate)?;
        let other = clause.head.iter().filter(|head| head.predicate != predicate);
        let parts = clause.body.iter().map(holds).chain(other.map(|head| holds(head).negated()));
        let constraint = Formula::and([clause.constraint.clone()].into_iter().chain(parts));
        Some(Side(HornClause { head: None, body: vec![own.clone()], constraint, ..clause.clone() }))
    }

    fn args(&self) -> &[Var] {
        &self.0.body[0].args
    }

    /// The set as a formula, if equations give all the other variables.
    fn shadow(&self, budget: &Budget) -> Result<Option<Formula>, Stop> {
        let values = self.0.solved(false, budget)?;
        let formula = self.0.constraint.substituted(|var| values[var as usize].clone());
        let (mut positions, mut parts) = (vec![None; values.len()], Vec::new());
        for (position, var) in (0..).zip(self.args()) {
            let first = *positions[*var as usize].get_or_insert(position);
            let sort = self.0.sorts[*var as usize];
            parts.extend((first != position).then(|| has_value(position, sort, &Expr::var(first))));
        }
        let is_plain = formula.subformulas().nth(SIZE_LIMIT).is_none()
            && formula.vars().all(|var| positions[var as usize].is_some());
        let rest = is_plain.then(|| formula.renamed(|var| positions[var as usize].unwrap_or(var)));
        Ok(rest.map(|rest| Formula::and(parts.into_iter().chain([rest]))))
    }

    /// A solver for the points outside the `cubes`.
    fn solver(&self, cubes: &[Vec<Literal>]) -> Solver {
        let mut solver = Solver::new(&self.0.sorts);
        solver.assert(&self.0.constraint);
        cubes.iter().for_each(|cube| self.exclude(cube, &mut solver));
        solver
    }

    /// Marks as few more literals of `cube` as keep it out of this set.
    fn blame(
        &self,
        cube: &[Literal],
        is_needed: &mut [bool],
        solver: &mut Solver,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let lits = self.lits(cube, solver);
        let (mut kept, mut open): (Vec<usize>, Vec<usize>) =
            (0..lits.len()).partition(|at| is_needed[*at]);
        let mut left_out = None;
        loop {
            let assumed: Vec<Lit> = kept.iter().chain(&open).map(|at| lits[*at]).collect();
            match solver.check(&assumed, budget)? {
                Outcome::Unsat => open.retain(|at| solver.core().contains(&lits[*at])),
                _ => kept.extend(left_out),
            }
            left_out = open.pop();
            if left_out.is_none() {
                kept.into_iter().for_each(|at| is_needed[at] = true);
                return Ok(());
            }
        }
    }

    fn lits(&self, cube: &[Literal], solver: &mut Solver) -> Vec<Lit> {
        let at_args =
            |literal: &Literal| literal.formula().renamed(|var| self.args()[var as usize]);
        cube.iter().map(|literal| solver.literal(&at_args(literal))).collect()
    }

    fn exclude(&self, cube: &[Literal], solver: &mut Solver) {
        let outside: Vec<Lit> = self.lits(cube, solver).into_iter().map(|lit| !lit).collect();
        solver.add_clause(Lit::TRUE, &outside);
    }

    /// A part of the set, with a point that has not been excluded.
    fn next_cube(
        &self,
        solver: &mut Solver,
        sorts: &[Sort],
        budget: &Budget,
    ) -> Result<Option<Vec<Literal>>, Stop> {
        let model = match solver.check(&[], budget)? {
            Outcome::Sat => solver.model(),
            Outcome::Unsat => return Ok(None),
            Outcome::Unknown => return Err(LOST),
        };
        let case = implicant(&self.0.constraint, &model).ok_or(LOST)?;
        let args: Vec<Expr> = self.args().iter().copied().map(Expr::var).collect();
        Ok(Some(
            project(case, (&self.0.sorts, &model), (sorts, &args), budget)?.literals().to_vec(),
        ))
    }
}
