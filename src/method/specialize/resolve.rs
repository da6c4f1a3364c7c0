//! The unfolding rule: the paper's function *UnfoldOnce*.

use super::draft::{Draft, Goal, GoalKind};
use super::event::Via;
use super::select::{is_model_predicate, is_temporal};
use crate::arith::linear::{Constraint, Expr, Optimum, Polyhedron, Solver, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop};
use crate::language::program::ctl::is_operator;
use crate::language::program::{
    Arith, Bindings, Clause, Comparison, EvalError, Frame, Halt, Literal, LiteralKind, Origin,
    Program, Symbol, Term, Valuation,
};
use crate::language::query::Successors;
use crate::language::rules::Mode;
use smallvec::SmallVec;
use std::sync::Arc;

/// The clauses that one unfolding gives, each with what gave it.
pub(super) type Resolvents = Vec<(Via, Draft)>;

pub(super) struct Resolver {
    pub(super) program: Arc<Program>,
    pub(super) successors: Arc<Successors>,
    /// The program speaks of numbers alone, so every variable is one.
    pub(super) is_numeric: bool,
    pub(super) derives_ts: bool,
    pub(super) by_shape: bool,
}

/// One way of resolving a goal, as it is put together.
struct Resolution<'a> {
    known: &'a Polyhedron,
    bindings: Bindings,
    frame: Frame,
    added: Vec<Constraint>,
    /// For each `=\=`, its two cases.
    choices: Vec<SmallVec<[Constraint; 2]>>,
    goals: Vec<GoalKind>,
}

impl Resolver {
    pub(super) fn new(program: Arc<Program>, successors: Arc<Successors>) -> Resolver {
        Resolver {
            is_numeric: program.is_numeric(),
            derives_ts: !program.defines("ts", 2),
            by_shape: false,
            program,
            successors,
        }
    }

    /// A clause of the program as drafts: several if it has `=\=`.
    pub(super) fn drafts_of(&self, clause: &Clause, budget: &Budget) -> Result<Vec<Draft>, Halt> {
        let mut start = Draft::default();
        let known = Polyhedron::universe();
        let mut resolution = Resolution::new(&start, &known, clause.names.len());
        start.head = clause.head.args().iter().map(|arg| resolution.term(arg)).collect();
        let parent = Goal::new(GoalKind::Atom(Mode::Positive, clause.head.clone()));
        if !resolution.add_body(&clause.body)? {
            return Ok(Vec::new());
        }
        start.names = resolution.new_names(clause, &start);
        Ok(self.finish(resolution, &start, 0, &parent, budget)?)
    }

    /// Unfolds the goal `at`. `context` is the constraint of the definition.
    pub(super) fn unfold_once(
        &self,
        draft: &Draft,
        at: usize,
        context: &Polyhedron,
        budget: &Budget,
    ) -> Result<Resolvents, Halt> {
        match &draft.goals[at].kind {
            GoalKind::Atom(Mode::Positive, atom) => match atom.parts() {
                ("ts", [state, list]) if self.derives_ts => {
                    self.successor_lists(draft, at, [state, list], context, budget)
                }
                ("ts_infinite", [state]) => self.infinite_branching(draft, at, state, budget),
                _ => self.resolve(draft, at, atom, budget),
            },
            GoalKind::Atom(_, atom) => Ok(self.resolve_negated(draft, at, atom)?),
            GoalKind::Quantifier { condition, conclusion, locals } => Ok(vec![(
                Via::Quantifier,
                self.expand_quantifier(draft, at, [condition, conclusion], locals, budget)?,
            )]),
            GoalKind::Delayed(left, comparison, right) => {
                let known = context.meet(&draft.constraint);
                let mut resolution = Resolution::new(draft, &known, 0);
                let holds = resolution.compare(left, *comparison, right)?;
                let drafts = if holds {
                    self.finish(resolution, draft, at, &draft.goals[at], budget)?
                } else {
                    Vec::new()
                };
                Ok(drafts.into_iter().map(|draft| (Via::Arithmetic, draft)).collect())
            }
        }
    }

    /// The clauses to try for an atom. The interpreter's first clause is left out for a formula
    /// that is not elementary, since no clause of `elem/2` could follow it.
    pub(super) fn clauses_for(&self, atom: &Term, bindings: &Bindings) -> Vec<&Arc<Clause>> {
        let mut clauses = self.program.candidates(atom, bindings);
        if let ("sat", args @ [_, formula]) = atom.parts()
            && is_operator(formula)
            && self.program.candidates(&Term::call("elem", args), bindings).is_empty()
        {
            let calls_elem = |clause: &Clause| {
                clause
                    .body
                    .iter()
                    .flat_map(Literal::calls)
                    .any(|(call, _)| call.parts().0 == "elem")
            };
            clauses.retain(|clause| clause.origin != Origin::Prelude || !calls_elem(clause));
        }
        clauses
    }

    fn resolve(
        &self,
        draft: &Draft,
        at: usize,
        atom: &Term,
        budget: &Budget,
    ) -> Result<Resolvents, Halt> {
        let mut resolvents = Vec::new();
        let mut parent = draft.goals[at].clone();
        parent.is_in_model |= is_model_predicate(atom);
        let clauses = self.clauses_for(atom, &draft.bindings());
        let calls_out = |clause: &&Arc<Clause>| {
            clause.origin != Origin::Prelude
                && clause.body.iter().any(|l| l.calls().next().is_some())
        };
        if clauses.iter().any(calls_out) {
            parent.lineage = parent.lineage.with(draft.shape_of(atom).0);
        }
        for clause in clauses {
            budget.poll()?;
            let mut resolution = Resolution::new(draft, &draft.constraint, clause.names.len());
            if resolution.match_head(clause, atom)? && resolution.add_body(&clause.body)? {
                let names = resolution.new_names(clause, draft);
                let mut drafts = self.finish(resolution, draft, at, &parent, budget)?;
                for draft in &mut drafts {
                    draft.names.extend(&names);
                    if draft.transition.is_none() && matches!(atom.parts(), ("t", [_, _])) {
                        draft.transition = Some(clause.span.clone());
                    }
                }
                resolvents
                    .extend(drafts.into_iter().map(|draft| (Via::Clause(clause.clone()), draft)));
            }
        }
        Ok(resolvents)
    }

    /// The one clause of the prelude, if any, that says `atom` is just another literal, or true.
    /// Only then may a negated atom be unfolded; this is how `not(not(F))` becomes `F`.
    pub(super) fn synonym(&self, draft: &Draft, atom: &Term) -> Option<&Arc<Clause>> {
        let ("sat", [_, formula]) = atom.parts() else { return None };
        if !is_operator(formula) || is_temporal(formula) {
            return None;
        }
        let [clause] = self.clauses_for(atom, &draft.bindings())[..] else { return None };
        (clause.origin == Origin::Prelude && clause.body.len() <= 1).then_some(clause)
    }

    fn resolve_negated(&self, draft: &Draft, at: usize, atom: &Term) -> Result<Resolvents, Halt> {
        let Some(clause) = self.synonym(draft, atom) else { return Ok(Vec::new()) };
        let mut resolution = Resolution::new(draft, &draft.constraint, clause.names.len());
        resolution.match_head(clause, atom)?;
        resolution.add_body(&clause.body)?;
        let Some(GoalKind::Atom(mode, body)) = resolution.goals.pop() else {
            return Ok(Vec::new());
        };
        let opposite = if matches!(mode, Mode::Positive) { Mode::Negative } else { Mode::Positive };
        let goal = draft.goals[at].sibling(GoalKind::Atom(opposite, body));
        Ok(vec![(
            Via::Clause(clause.clone()),
            draft.rewritten(at, &[goal], &resolution.bindings, Vec::new())?,
        )])
    }

    fn finish(
        &self,
        mut resolution: Resolution,
        draft: &Draft,
        at: usize,
        parent: &Goal,
        budget: &Budget,
    ) -> Result<Vec<Draft>, Stop> {
        for var in (0..resolution.bindings.width()).filter(|_| self.is_numeric) {
            resolution.bindings.numeric(&Term::Var(var));
        }
        let goals: Vec<Goal> =
            resolution.goals.into_iter().map(|kind| parent.sibling(kind)).collect();
        let mut drafts =
            vec![draft.rewritten(at, &goals, &resolution.bindings, resolution.added)?];
        for cases in resolution.choices {
            for draft in std::mem::take(&mut drafts) {
                budget.poll()?;
                let sets = cases
                    .iter()
                    .map(|case| draft.constraint.with([case.clone()]))
                    .filter(Polyhedron::is_satisfiable);
                drafts.extend(sets.map(|constraint| Draft {
                    constraint,
                    is_unchecked: true,
                    ..draft.clone()
                }));
            }
        }
        Ok(drafts)
    }
}

impl<'a> Resolution<'a> {
    fn new(draft: &Draft, known: &'a Polyhedron, width: usize) -> Resolution<'a> {
        Resolution {
            known,
            bindings: draft.bindings(),
            frame: vec![None; width],
            added: Vec::new(),
            choices: Vec::new(),
            goals: Vec::new(),
        }
    }

    fn term(&mut self, term: &Term) -> Term {
        self.bindings.instantiate(term, &mut self.frame)
    }

    /// The variables of `clause` that are new to `draft`, with their names.
    fn new_names(&self, clause: &Clause, draft: &Draft) -> Vec<(Var, Symbol)> {
        let named = self.frame.iter().zip(&clause.names);
        let named = named.filter_map(|(term, name)| Some((term.as_ref()?.as_var()?, (*name)?)));
        named.filter(|(var, _)| *var as usize >= draft.numeric.len()).collect()
    }

    fn match_head(&mut self, clause: &Clause, atom: &Term) -> Result<bool, Stop> {
        self.bindings.unify_head(&clause.head, &mut self.frame, atom, &mut self.added)
    }

    /// False if a unification or a comparison fails at once.
    fn add_body(&mut self, body: &[Literal]) -> Result<bool, Halt> {
        for literal in body {
            if !self.add_literal(literal)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn add_literal(&mut self, literal: &Literal) -> Result<bool, Halt> {
        let goal = match &literal.kind {
            LiteralKind::Call(atom) => GoalKind::Atom(Mode::Positive, self.term(atom)),
            LiteralKind::Not(atom) => GoalKind::Atom(Mode::Negative, self.term(atom)),
            LiteralKind::ForAll { locals, condition, conclusion } => GoalKind::Quantifier {
                locals: locals
                    .iter()
                    .filter_map(|var| self.term(&Term::Var(*var)).as_var())
                    .collect(),
                condition: self.term(condition),
                conclusion: self.term(conclusion),
            },
            LiteralKind::Unify(a, b) => {
                let (a, b) = (self.term(a), self.term(b));
                return Ok(self.bindings.unify(&a, &b, &mut self.added)?);
            }
            LiteralKind::Compare(left, comparison, right) => {
                let [left, right] =
                    [left, right].map(|arith| arith.map_leaves(&mut |leaf| self.term(leaf)));
                match self.compare(&left, *comparison, &right) {
                    Ok(holds) => return Ok(holds),
                    // Later goals, or the definition's constraint, may fix a factor or fail first.
                    Err(_) => GoalKind::Delayed(left, *comparison, right),
                }
            }
            LiteralKind::Builtin(_) => {
                return Err(EvalError::QueryOnly(literal.span.clone()).into());
            }
        };
        self.goals.push(goal);
        Ok(true)
    }

    fn compare(
        &mut self,
        left: &Arith,
        comparison: Comparison,
        right: &Arith,
    ) -> Result<bool, EvalError> {
        let (Some(left), Some(right)) = (left.linearize(self)?, right.linearize(self)?) else {
            return Ok(false);
        };
        let cases = comparison.cases(&left, &right);
        if cases.len() == 1 {
            self.added.extend(cases)
        } else {
            self.choices.push(cases)
        }
        Ok(true)
    }
}

impl Valuation for Resolution<'_> {
    fn leaf(&mut self, term: &Term) -> Option<Expr> {
        self.bindings.numeric(term)
    }

    fn fixed(&mut self, expr: &Expr) -> Option<Rat> {
        let known = self.known.with(self.added.iter().cloned());
        let mut solver = Solver::new(&known);
        match (solver.maximize(expr), solver.maximize(&-expr)) {
            (Optimum::Bounded { value: high, .. }, Optimum::Bounded { value: low, .. })
                if high == -&low =>
            {
                Some(high)
            }
            // Nothing satisfies the clause, so any value will do.
            (Optimum::Empty, _) => Some(Rat::ONE),
            _ => None,
        }
    }
}
