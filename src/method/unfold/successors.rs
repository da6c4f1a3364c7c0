//! The goals that are solved, not unfolded: the derived `ts/2`, `forall/2`, and a model by shape.

use super::draft::Draft;
use super::evaluate::instances;
use super::goal::GoalKind;
use super::resolve::{Control, Resolvents, Resolver, Via};
use crate::arith::linear::{Constraint, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Bindings, Halt, Term};
use crate::language::query::{Move, Solution, has_lists, solve_all, split};
use crate::language::rules::{Mode, variable_for};
use crate::method::generalize::Pattern;
use std::sync::Arc;

/// The work for running one atom of a model.
const MODEL_WORK: u64 = 100_000_000;
const OPEN_CONDITION: Stop =
    Stop::GaveUp("the condition of a forall/2 ranges over terms, not numbers");

/// A state of a draft, with a variable for each of its numbers.
#[derive(Clone)]
struct Departure {
    bindings: Bindings,
    holes: Vec<Var>,
    added: Vec<Constraint>,
}

impl Departure {
    /// Adds the constraint of a move from this state, and gives its target.
    fn take(&mut self, step: &Move) -> Term {
        let mut vars = self.holes.clone();
        vars.resize_with(step.width as usize, || self.bindings.fresh_numeric());
        self.added
            .extend(step.constraint.constraints().map(|c| c.renamed(|var| vars[var as usize])));
        step.target.fill(|hole| Term::Var(vars[step.args[hole as usize] as usize]))
    }
}

impl Resolver {
    fn depart(
        &self,
        draft: &Draft,
        state: &Term,
        budget: &Budget,
    ) -> Result<(Departure, Arc<[Move]>), Halt> {
        let (shape, args) = draft.shape_of(state);
        let moves = self.successors.of(&shape, budget)?;
        let (mut bindings, mut added) = (draft.bindings(), Vec::new());
        let holes = args
            .iter()
            .map(|arg| variable_for(arg, || bindings.fresh_numeric(), &mut added))
            .collect();
        Ok((Departure { bindings, holes, added }, moves))
    }

    /// By shape, `initial`, `t` and `elem` are run if they can be, so that none of their helpers
    /// is left in a rule.
    pub(super) fn solved_model_atom(
        &self,
        draft: &Draft,
        at: usize,
        atom: &Term,
        budget: &Budget,
    ) -> Result<Option<Resolvents>, Halt> {
        let share = budget.share(MODEL_WORK);
        let solved = match atom.parts() {
            _ if self.control != Control::ByShape => return Ok(None),
            ("t", [state, target]) => self.moves(draft, at, [state, target], &share),
            ("initial", [_]) | ("elem", [_, _]) => {
                let call = Pattern::of(atom, &draft.numeric).0;
                let sorts = Vec::from_iter(call.sorts());
                solve_all(&self.program, &call.term, &sorts, &share).and_then(|answers| {
                    let drafts = instances(draft, at, atom, &answers)?.into_iter();
                    Ok(drafts.map(|draft| (Via::Answers, draft)).collect())
                })
            }
            _ => return Ok(None),
        };
        match solved {
            Err(Halt::Error(_) | Halt::Stop(Stop::Work | Stop::GaveUp(_))) => {
                Ok(budget.poll().map(|()| None)?)
            }
            solved => solved.map(Some),
        }
    }

    fn moves(
        &self,
        draft: &Draft,
        at: usize,
        [state, target]: [&Term; 2],
        budget: &Budget,
    ) -> Result<Resolvents, Halt> {
        let (start, moves) = self.depart(draft, state, budget)?;
        let mut resolvents = Vec::new();
        for step in moves.iter() {
            let mut way = start.clone();
            let reached = way.take(step);
            if way.bindings.unify(target, &reached, &mut way.added)? {
                let mut resolvent = draft.rewritten(at, &[], &way.bindings, way.added)?;
                resolvent.transition.get_or_insert_with(|| step.clause.span.clone());
                resolvents.push((Via::Clause(step.clause.clone()), resolvent));
            }
        }
        Ok(resolvents)
    }

    /// `ts(state, list)`: one clause for each set of transitions that the context can enable.
    pub(super) fn successor_lists(
        &self,
        draft: &Draft,
        at: usize,
        [state, list]: [&Term; 2],
        context: &Polyhedron,
        budget: &Budget,
    ) -> Result<Resolvents, Halt> {
        let (start, moves) = self.depart(draft, state, budget)?;
        let domain = self.program.domain();
        if !has_lists(&moves, domain, budget)? {
            return Ok(Vec::new());
        }
        let known = context.with(draft.constraint.constraints().chain(&start.added).cloned());
        let mut resolvents = Vec::new();
        for case in
            split(&moves, &known.image(&start.holes, domain, budget)?.polyhedron, domain, budget)?
        {
            budget.poll()?;
            let mut way = start.clone();
            way.added.extend(
                case.guard.constraints().map(|c| c.renamed(|hole| start.holes[hole as usize])),
            );
            let targets: Vec<Term> =
                case.enabled.iter().map(|index| way.take(&moves[*index])).collect();
            if way.bindings.unify(
                list,
                &Term::list(targets.into_iter(), Term::nil()),
                &mut way.added,
            )? {
                let clauses =
                    case.enabled.iter().map(|index| moves[*index].clause.clone()).collect();
                resolvents.push((
                    Via::Transitions(clauses),
                    draft.rewritten(at, &[], &way.bindings, way.added)?,
                ));
            }
        }
        Ok(resolvents)
    }

    /// `ts_infinite(state)`: where `ts/2` gives no list, one clause for each transition.
    pub(super) fn infinite_branching(
        &self,
        draft: &Draft,
        at: usize,
        state: &Term,
        budget: &Budget,
    ) -> Result<Resolvents, Halt> {
        if !self.derives_ts {
            return Ok(Vec::new());
        }
        let (start, moves) = self.depart(draft, state, budget)?;
        if has_lists(&moves, self.program.domain(), budget)? {
            return Ok(Vec::new());
        }
        let resolvent = |step: &Move| {
            let mut way = start.clone();
            way.take(step);
            Ok((
                Via::Transitions(vec![step.clause.clone()]),
                draft.rewritten(at, &[], &way.bindings, way.added)?,
            ))
        };
        moves.iter().map(resolvent).collect()
    }

    /// Replaces `forall(condition, conclusion)` by one quantified atom for each solution of the
    /// condition, with that solution's constraint as its guard.
    pub(super) fn expand_quantifier(
        &self,
        draft: &Draft,
        at: usize,
        [condition, conclusion]: [&Term; 2],
        locals: &[Var],
        budget: &Budget,
    ) -> Result<Draft, Halt> {
        let mut bindings = draft.bindings();
        let mut goals = Vec::new();
        for solution in solve_all(&self.program, condition, &draft.numeric, budget)? {
            let is_local = |var: Var| var as usize >= draft.numeric.len() || locals.contains(&var);
            let (atom, guard) = instance(&solution, condition, conclusion, &is_local, draft)?;
            let mut mentioned: Vec<Var> = atom
                .vars()
                .chain(guard.constraints().flat_map(Constraint::vars))
                .filter(|var| is_local(*var))
                .collect();
            mentioned.sort_unstable();
            mentioned.dedup();
            if !self.is_numeric && mentioned.iter().any(|var| !solution.numeric[*var as usize]) {
                return Err(OPEN_CONDITION.into());
            }
            let fresh: Vec<Var> = mentioned.iter().map(|_| bindings.fresh_numeric()).collect();
            let rename = |var| mentioned.binary_search(&var).map_or(var, |index| fresh[index]);
            let (guard, atom) =
                (guard.renamed(rename), atom.substituted(&mut |var| Term::Var(rename(var))));
            goals.push(
                draft.goals[at]
                    .sibling(GoalKind::Atom(Mode::ForAll { locals: fresh, guard }, atom)),
            );
        }
        Ok(draft.rewritten(at, &goals, &bindings, Vec::new())?)
    }
}

/// The conclusion and the guard for one solution of a condition. The solution must leave the
/// clause's own variables as they are: "not this term" is more than a guard can say.
fn instance(
    solution: &Solution,
    condition: &Term,
    conclusion: &Term,
    is_local: &impl Fn(Var) -> bool,
    draft: &Draft,
) -> Result<(Term, Polyhedron), Stop> {
    let mut bindings = Bindings::with_sorts(solution.numeric.iter().copied());
    let (start, mut equations) = (bindings.mark(), Vec::new());
    bindings.unify(condition, &solution.atom, &mut equations)?;
    let changes_sort =
        |var: Var| !is_local(var) && solution.numeric[var as usize] != draft.numeric[var as usize];
    if bindings.changed_since(start).any(|var| !is_local(var)) || condition.vars().any(changes_sort)
    {
        return Err(OPEN_CONDITION);
    }
    Ok((bindings.resolve(conclusion)?, solution.constraint.with(equations)))
}
