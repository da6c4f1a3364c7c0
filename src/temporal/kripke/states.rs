//! Sets of states, straight from the user's own `initial/1`, `t/2` and `elem/2`.

use crate::arith::linear::{Domain, Polyhedron, Projection, Var, coordinate};
use crate::base::budget::{Budget, Stop};
use crate::base::source::Span;
use crate::language::program::{Halt, Program, Shape, Symbol, Term, print};
use crate::language::query::{Solution, solve_all};
use crate::language::rules::{ClauseText, Names, variable_for};
use crate::logic::Formula;

const OPEN: Stop = Stop::GaveUp("a state has a part that is unbound and is not a number");

/// The states of one shape that one solution of a predicate gives.
#[derive(Clone, Debug)]
pub(crate) struct States {
    pub(crate) shape: Shape,
    /// The variable in each hole.
    pub(crate) args: Vec<Var>,
    pub(crate) constraint: Polyhedron,
    /// The number of variables.
    pub(crate) width: Var,
    /// The clause that gave them.
    pub(crate) clause: Span,
}

impl States {
    /// From the argument `at` of a solution.
    fn new(solution: Solution, at: usize) -> Result<States, Stop> {
        let Solution { atom, mut constraint, numeric, clause } = solution;
        let (shape, holes) = Shape::of(&atom.args()[at], &|var| numeric[var as usize]);
        let clause = clause.filter(|_| shape.is_closed()).ok_or(OPEN)?.span.clone();
        let (mut spare, mut equations) = (numeric.len() as Var.., Vec::new());
        let mut fresh = || spare.next().unwrap_or_default();
        let args =
            holes.iter().map(|hole| variable_for(hole, &mut fresh, &mut equations)).collect();
        constraint.extend(equations);
        Ok(States { shape, args, constraint, width: spare.start, clause })
    }

    fn all(solutions: Vec<Solution>, at: usize) -> Result<Vec<States>, Halt> {
        solutions.into_iter().map(|solution| Ok(States::new(solution, at)?)).collect()
    }

    pub(crate) fn initial(program: &Program, budget: &Budget) -> Result<Vec<States>, Halt> {
        let atom = Term::call("initial", [Term::Var(0)]);
        States::all(solve_all(program, &atom, &[false], budget)?, 0)
    }

    pub(crate) fn some_initial(program: &Program, budget: &Budget) -> Result<Option<Term>, Halt> {
        for states in States::initial(program, budget)? {
            if let Some(state) =
                states.sample_in(&Polyhedron::universe(), program.domain(), budget)?
            {
                return Ok(Some(state));
            }
        }
        Ok(None)
    }

    /// The successors of a ground state.
    pub(crate) fn after(
        state: &Term,
        program: &Program,
        budget: &Budget,
    ) -> Result<Vec<States>, Halt> {
        let atom = Term::call("t", [state.clone(), Term::Var(0)]);
        States::all(solve_all(program, &atom, &[false], budget)?, 1)
    }

    /// Where an elementary property holds, as sets over the holes of a closed shape. Over Z a set
    /// may have further variables, which are existential.
    pub(crate) fn labelled(
        shape: &Shape,
        name: &Term,
        program: &Program,
        budget: &Budget,
    ) -> Result<Vec<Polyhedron>, Halt> {
        let atom = Term::call("elem", [shape.general(), name.clone()]);
        let solutions = solve_all(program, &atom, &vec![true; shape.holes() as usize], budget)?;
        Ok(solutions.into_iter().map(|solution| solution.constraint).collect())
    }

    /// The states of a closed shape to which an action leads from a ground state, in the same form.
    pub(crate) fn acted(
        (action, state): (Symbol, &Term),
        shape: &Shape,
        program: &Program,
        budget: &Budget,
    ) -> Result<Vec<Polyhedron>, Halt> {
        let atom = Term::apply(action, vec![state.clone(), shape.general()]);
        let solutions = solve_all(program, &atom, &vec![true; shape.holes() as usize], budget)?;
        Ok(solutions.into_iter().map(|solution| solution.constraint).collect())
    }

    /// As a set over the holes.
    pub(crate) fn set(&self, domain: Domain, budget: &Budget) -> Result<Projection, Stop> {
        self.constraint.image(&self.args, domain, budget)
    }

    /// Whether the equations leave one state at most.
    pub(crate) fn is_single(&self) -> bool {
        self.args.iter().all(|arg| self.constraint.solved(*arg).as_number().is_some())
    }

    /// Whether each of the states is in one of the sets. Over Z, `false` may be too careful.
    pub(crate) fn lie_in(
        &self,
        sets: &[Polyhedron],
        domain: Domain,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let sets: Vec<_> =
            sets.iter().map(|set| set.renamed(|hole| self.args[hole as usize])).collect();
        self.constraint.is_covered_by(&sets, domain, budget)
    }

    /// One of the states in `set`, whose variables past the holes are existential.
    pub(crate) fn sample_in(
        &self,
        set: &Polyhedron,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Option<Term>, Stop> {
        let own = |var: Var| self.args.get(var as usize).copied().unwrap_or(self.width + var);
        let point = self.constraint.meet(&set.renamed(own)).sample(domain, budget)?.found();
        Ok(point.map(|point| self.shape.fill(|hole| Term::Number(coordinate(&point, own(hole))))))
    }
}

/// The instances of a term that satisfy a condition, to show to the user.
#[derive(Clone, Debug)]
pub(crate) struct StateSet {
    pub(crate) term: Term,
    pub(crate) condition: Formula,
}

impl StateSet {
    pub(crate) fn text(&self, names: &Names) -> ClauseText {
        let naming = names.naming([&self.term]);
        let name = |var| naming.name(var);
        let conjunct = |part: Formula| {
            let text = part.display(&name);
            if text.contains(" ; ") { format!("({text})") } else { text }
        };
        let constraints = match self.condition.as_conjunction() {
            _ if self.condition.truth() == Some(false) => vec!["false".into()],
            Some(atoms) => print::conjunction(&atoms, &name),
            None => self.condition.operands(true).into_iter().map(conjunct).collect(),
        };
        ClauseText { head: print::term(&self.term, &name), constraints, body: Vec::new() }
    }
}
