//! One way of resolving a goal with one clause, as it is put together.

use super::draft::Draft;
use super::goal::{Goal, GoalKind};
use crate::arith::linear::{Constraint, Expr, Polyhedron, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{
    Arith, Bindings, Builtin, Clause, Comparison, EvalError, Frame, Halt, Literal, LiteralKind,
    Origin, Program, Symbol, Term, Valuation,
};
use crate::language::rules::{Mode, Waiting, fixed};
use smallvec::SmallVec;

pub(super) struct Resolution<'a> {
    known: &'a Polyhedron,
    /// If given, a disequation stays one literal: it is neither a negated call nor two cases.
    pub(super) keeps_differences: Option<&'a Program>,
    pub(super) bindings: Bindings,
    frame: Frame,
    added: Vec<Constraint>,
    /// For each `=\=`, its two cases.
    choices: Vec<SmallVec<[Constraint; 2]>>,
    pub(super) goals: Vec<GoalKind>,
    /// The places among those of the conditions of an if-then-else.
    pub(super) conditions: Vec<usize>,
}

impl<'a> Resolution<'a> {
    pub(super) fn new(draft: &Draft, known: &'a Polyhedron, width: usize) -> Resolution<'a> {
        let (added, choices, goals, conditions) = Default::default();
        let (bindings, frame) = (draft.bindings(), vec![None; width]);
        Resolution {
            known,
            keeps_differences: None,
            bindings,
            frame,
            added,
            choices,
            goals,
            conditions,
        }
    }

    pub(super) fn term(&mut self, term: &Term) -> Term {
        self.bindings.instantiate(term, &mut self.frame)
    }

    /// The variables that stand for those of `clause`, with their names.
    pub(super) fn names(&self, clause: &Clause) -> Vec<(Var, Symbol)> {
        let named = self.frame.iter().zip(&clause.names);
        named.filter_map(|(term, name)| Some((term.as_ref()?.as_var()?, (*name)?))).collect()
    }

    pub(super) fn match_head(&mut self, clause: &Clause, atom: &Term) -> Result<bool, Stop> {
        self.bindings.unify_head(&clause.head, &mut self.frame, atom, &mut self.added)
    }

    /// False if a unification or a comparison fails at once.
    pub(super) fn add_body(&mut self, body: &[Literal]) -> Result<bool, Halt> {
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
            LiteralKind::Not(atom) => self.negation(atom),
            LiteralKind::ForAll { locals, condition, conclusion } => GoalKind::Quantifier {
                locals: locals.iter().filter_map(|v| self.term(&Term::Var(*v)).as_var()).collect(),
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
                let is_kept = *comparison == Comparison::Ne && self.keeps_differences.is_some();
                // Later goals, or the definition's constraint, may fix a factor or fail first.
                if !is_kept && let Ok(holds) = self.compare(&left, *comparison, &right) {
                    return Ok(holds);
                }
                if !left.leaves().chain(right.leaves()).all(|leaf| self.leaf(leaf).is_some()) {
                    return Ok(false);
                }
                GoalKind::Waiting(match (left, right) {
                    (Arith::Leaf(a), Arith::Leaf(b)) => Waiting::Differ([a, b]),
                    (left, right) => Waiting::Compare(left, *comparison, right),
                })
            }
            LiteralKind::Builtin(Builtin::Prolog(goal)) => {
                GoalKind::Waiting(Waiting::Prolog(self.term(goal), literal.span.clone()))
            }
            LiteralKind::Builtin(Builtin::First { goal, outputs }) => self.first(goal, outputs),
            LiteralKind::Builtin(_) => {
                return Err(EvalError::QueryOnly(literal.span.clone()).into());
            }
        };
        self.goals.push(goal);
        Ok(true)
    }

    fn negation(&mut self, atom: &Term) -> GoalKind {
        let atom = self.term(atom);
        match self.keeps_differences.and_then(|program| equation(program, &atom)) {
            Some(pair) => GoalKind::Waiting(Waiting::Differ(pair)),
            None => GoalKind::Atom(Mode::Negative, atom),
        }
    }

    /// Which solution is the first depends on the outputs being unbound, so they are kept apart
    /// from whatever later goals learn of them.
    fn first(&mut self, goal: &Term, outputs: &[Var]) -> GoalKind {
        if outputs.is_empty() {
            self.conditions.push(self.goals.len());
            return GoalKind::Atom(Mode::Positive, self.term(goal));
        }
        let outputs_term = Term::list(outputs.iter().copied().map(Term::Var), Term::nil());
        let uses = self.term(&outputs_term);
        let saved: Vec<_> = outputs.iter().map(|var| self.frame[*var as usize].take()).collect();
        let (goal, own) = (self.term(goal), self.term(&outputs_term));
        outputs.iter().zip(saved).for_each(|(var, term)| self.frame[*var as usize] = term);
        GoalKind::Waiting(Waiting::First([goal, own, uses]))
    }

    pub(super) fn compare(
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

    /// `draft` with the new goals, as children of `parent`, in the place of the goal `at`.
    pub(super) fn finish(
        self,
        draft: &Draft,
        at: usize,
        parent: &Goal,
        budget: &Budget,
    ) -> Result<Vec<Draft>, Stop> {
        let mut goals: Vec<Goal> =
            self.goals.into_iter().map(|kind| parent.sibling(kind)).collect();
        self.conditions.into_iter().for_each(|at| goals[at].is_condition = true);
        let mut drafts = vec![draft.rewritten(at, &goals, &self.bindings, self.added)?];
        for cases in self.choices {
            for draft in std::mem::take(&mut drafts) {
                budget.poll()?;
                let sets = cases.iter().map(|case| draft.constraint.with([case.clone()]));
                let case = |constraint| Draft { constraint, is_unchecked: true, ..draft.clone() };
                drafts.extend(sets.filter(Polyhedron::is_satisfiable).map(case));
            }
        }
        Ok(drafts)
    }
}

/// The two sides, if the atom is the auxiliary one that stands for an equation.
fn equation(program: &Program, atom: &Term) -> Option<[Term; 2]> {
    let [clause] = program.clauses_of(atom.functor()?) else { return None };
    let [literal] = &clause.body[..] else { return None };
    let sides = match &literal.kind {
        _ if clause.origin != Origin::Auxiliary => return None,
        LiteralKind::Unify(a, b) => [a, b],
        LiteralKind::Builtin(Builtin::Prolog(goal)) => match goal.parts() {
            ("==", [a, b]) => [a, b],
            _ => return None,
        },
        _ => return None,
    };
    let mut head = (0..).zip(clause.head.args());
    let has_no_locals =
        clause.names.len() == atom.args().len() && head.all(|(var, arg)| arg.as_var() == Some(var));
    let value = |side: &Term| side.substituted(&mut |var| atom.args()[var as usize].clone());
    has_no_locals.then(|| sides.map(value))
}

impl Valuation for Resolution<'_> {
    fn leaf(&mut self, term: &Term) -> Option<Expr> {
        self.bindings.numeric(term)
    }

    fn fixed(&mut self, expr: &Expr) -> Option<Rat> {
        fixed(&self.known.with(self.added.iter().cloned()), expr)
    }
}
