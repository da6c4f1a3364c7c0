//! What follows in a clause without unfolding: its numbers, its built-ins and its disequations.

use super::draft::Draft;
use super::goal::{Age, Goal, GoalKind};
use super::resolve::Resolver;
use crate::arith::linear::{Constraint, Expr, Polyhedron, Relation};
use crate::base::budget::{Budget, Stop};
use crate::language::program::prolog::{self, Step};
use crate::language::program::{Bindings, Comparison, Halt, Term};
use crate::language::rules::{Known, Mode, Waiting, fixed};

/// What becomes of one goal.
enum Fate {
    Waits,
    Holds,
    Fails,
    Constraint(Constraint),
    Unify(Term, Term),
    Call(Term),
    /// It says the same more simply.
    Differ([Term; 2]),
}

impl Resolver {
    /// `None` if the clause can never apply. The paper's control only runs Prolog's built-ins.
    pub(crate) fn simplified(
        &self,
        mut draft: Draft,
        budget: &Budget,
    ) -> Result<Option<Draft>, Halt> {
        let mut at = 0;
        loop {
            if draft.is_unchecked && self.is_conjunctive() {
                draft.constraint = self.program.domain().tighten_all(draft.constraint);
                if !draft.constraint.is_satisfiable_within(budget)? {
                    return Ok(None);
                }
                draft.absorb_equations();
                draft.is_unchecked = false;
                let stuck = draft.goals.iter_mut().filter(|goal| goal.age == Age::Stuck);
                stuck.for_each(|goal| goal.age = Age::Old);
            }
            let waiting = |goal: &Goal| matches!(goal.kind, GoalKind::Waiting(_));
            let Some(skipped) = draft.goals.iter().skip(at).position(waiting) else { break };
            at += skipped;
            budget.poll()?;
            let (mut bindings, mut added, mut goals) = (draft.bindings(), Vec::new(), Vec::new());
            match self.fate(&draft, at, &mut bindings)? {
                Fate::Fails => return Ok(None),
                Fate::Holds => {
                    draft.goals.remove(at);
                    continue;
                }
                fate @ (Fate::Waits | Fate::Differ(_)) => {
                    if let Fate::Differ(pair) = fate {
                        draft.goals[at].kind = GoalKind::Waiting(Waiting::Differ(pair));
                    }
                    at += 1;
                    continue;
                }
                Fate::Constraint(constraint) => added.push(constraint),
                Fate::Unify(a, b) if bindings.unify(&a, &b, &mut added)? => {}
                Fate::Unify(..) => return Ok(None),
                Fate::Call(atom) => {
                    goals.push(draft.goals[at].sibling(GoalKind::Atom(Mode::Positive, atom)))
                }
            }
            let was_unchecked = draft.is_unchecked;
            (draft, at) = (draft.rewritten(at, &goals, &bindings, added)?, 0);
            draft.is_unchecked |= was_unchecked;
        }
        Ok(if self.is_conjunctive() { self.remembering(draft)? } else { Some(draft) })
    }

    fn fate(&self, draft: &Draft, at: usize, bindings: &mut Bindings) -> Result<Fate, Halt> {
        let constraint = &draft.constraint;
        Ok(match &draft.goals[at].kind {
            GoalKind::Waiting(Waiting::Prolog(goal, span)) => {
                let value = &mut |var| fixed(constraint, &Expr::var(var));
                match prolog::step(goal, span, &self.program, bindings, value) {
                    Ok(Step::Holds) => Fate::Holds,
                    Ok(Step::Fails) => Fate::Fails,
                    Ok(Step::Unify(a, b)) => Fate::Unify(a, b),
                    Ok(Step::Call(atom)) => Fate::Call(atom),
                    // An error is one only if a run gets this far.
                    Ok(Step::Waits) | Err(Halt::Error(_)) => Fate::Waits,
                    Err(halt) => return Err(halt),
                }
            }
            _ if !self.is_conjunctive() => Fate::Waits,
            GoalKind::Waiting(Waiting::Compare(left, comparison, right)) => {
                match (Known { bindings, constraint }).sides(left, right) {
                    Err(_) => Fate::Waits,
                    Ok(None) => Fate::Fails,
                    Ok(Some([left, right])) if *comparison == Comparison::Ne => {
                        self.unequal(&Constraint::compare(&left, Relation::Eq, &right), constraint)
                    }
                    Ok(Some([left, right])) => {
                        comparison.cases(&left, &right).pop().map_or(Fate::Fails, Fate::Constraint)
                    }
                }
            }
            GoalKind::Waiting(Waiting::Differ([a, b])) => {
                self.differ(a, b, bindings, constraint)?
            }
            _ => Fate::Waits,
        })
    }

    fn allows(&self, known: &Polyhedron, more: impl IntoIterator<Item = Constraint>) -> bool {
        self.program.domain().tighten_all(known.with(more)).is_satisfiable()
    }

    fn unequal(&self, equation: &Constraint, known: &Polyhedron) -> Fate {
        if !self.allows(known, [equation.clone()]) {
            return Fate::Holds;
        }
        let mut sides = equation.negations();
        sides.retain(|side| self.allows(known, [side.clone()]));
        match &sides[..] {
            [] => Fate::Fails,
            [side] => Fate::Constraint(side.clone()),
            _ => Fate::Waits,
        }
    }

    /// A disequation that hangs on one variable is written with that variable on its left.
    fn differ(
        &self,
        a: &Term,
        b: &Term,
        bindings: &mut Bindings,
        known: &Polyhedron,
    ) -> Result<Fate, Stop> {
        let (mark, mut equations) = (bindings.mark(), Vec::new());
        let unifies = bindings.unify(a, b, &mut equations)?
            && (equations.is_empty() || self.allows(known, equations.iter().cloned()));
        equations.retain(|equation| !known.entails(equation));
        let bound: Vec<_> = bindings.changed_since(mark).map(Term::Var).collect();
        let fate = match (&bound[..], &equations[..]) {
            _ if !unifies => Fate::Holds,
            ([], []) => Fate::Fails,
            ([var], []) => Fate::Differ([var.clone(), bindings.resolve(var)?]),
            ([], [equation]) => match self.unequal(equation, known) {
                Fate::Waits => sides(equation).map_or(Fate::Waits, Fate::Differ),
                fate => fate,
            },
            _ => Fate::Waits,
        };
        bindings.undo(mark);
        Ok(fate)
    }

    /// A denial in its simplest form: `Err` with its truth if that is settled.
    fn restated(&self, denial: &Term, draft: &Draft) -> Result<Result<Term, bool>, Stop> {
        let ("\\=", [a, b]) = denial.parts() else { return Ok(Ok(denial.clone())) };
        Ok(match self.differ(a, b, &mut draft.bindings(), &draft.constraint)? {
            Fate::Holds => Err(true),
            Fate::Fails => Err(false),
            Fate::Differ(pair) => Ok(Term::call("\\=", pair)),
            _ => Ok(denial.clone()),
        })
    }

    /// Whether a denial is sure to hold in a clause that has passed the tests `passed`.
    pub(crate) fn follows(
        &self,
        denial: &Term,
        passed: &[Term],
        draft: &Draft,
    ) -> Result<bool, Stop> {
        Ok(self.restated(denial, draft)?.map_or_else(|truth| truth, |own| passed.contains(&own)))
    }

    /// Without the tests that it has passed before; `None` if it contradicts one.
    fn remembering(&self, mut draft: Draft) -> Result<Option<Draft>, Stop> {
        let mut passed = Vec::new();
        for denial in &draft.taught {
            match self.restated(denial, &draft)? {
                Ok(denial) => passed.push(denial),
                Err(true) => {}
                Err(false) => return Ok(None),
            }
        }
        draft.taught = passed.clone();
        draft.goals.retain(|goal| match goal.kind.as_denial() {
            Some(denial) if passed.contains(&denial) => false,
            denial => {
                passed.extend(denial);
                true
            }
        });
        let is_called = |atom: &Term| draft.goals.iter().any(|goal| goal.atom() == Some(atom));
        let is_denied =
            |denial: &Term| matches!(denial.parts(), ("\\+", [atom]) if is_called(atom));
        Ok((!passed.iter().any(is_denied)).then_some(draft))
    }
}

/// `X = 3` or `Y = X` as its two sides.
fn sides(equation: &Constraint) -> Option<[Term; 2]> {
    let var = equation.vars().last()?;
    let value = Polyhedron::from_iter([equation.clone()]).solved(var);
    Some([Term::Var(var), value.as_number().map(Term::Number).or(value.as_var().map(Term::Var))?])
}
