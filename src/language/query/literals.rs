//! Runs a body, literal by literal, up to its next choice.

use super::machine::{Context, Goal, Machine};
use super::negation::Negation;
use crate::arith::linear::{Constraint, Domain, Expr, Relation};
use crate::arith::number::Rat;
use crate::language::program::{Arith, Comparison, Frame, Halt, LiteralKind, Term, Valuation};

/// The variables of one use of a clause, as expressions over the store's parameters.
struct Leaves<'a> {
    machine: &'a mut Machine,
    frame: &'a mut Frame,
}

impl Valuation for Leaves<'_> {
    fn leaf(&mut self, term: &Term) -> Option<Expr> {
        let term = self.machine.instantiate(term, self.frame);
        let expr = self.machine.bindings.numeric(&term)?;
        Some(term.as_var().map_or(expr, |var| self.machine.store.value(var)))
    }

    /// A leaf with a fixed value is a number already.
    fn fixed(&mut self, _: &Expr) -> Option<Rat> {
        None
    }
}

impl Machine {
    /// `true` at a solution. `false` after a failure, or once the ways to go on are offered.
    pub(super) fn run(&mut self, mut next: Option<Goal>, context: Context) -> Result<bool, Halt> {
        while let Some(mut goal) = next {
            let clause = goal.clause.clone();
            while let Some(literal) = clause.body.get(goal.next) {
                context.budget.poll()?;
                let holds = match &literal.kind {
                    LiteralKind::Unify(a, b) => self.equate(a, b, &mut goal.frame)?,
                    LiteralKind::Compare(left, comparison, right) => {
                        self.compare(left, *comparison, right, &mut goal.frame, context)?
                    }
                    kind => return self.branch(kind, goal, context).map(|()| false),
                };
                if !holds {
                    return Ok(false);
                }
                goal.next += 1;
            }
            next = goal.parent.resume();
        }
        Ok(self.store.settle(context.budget)?
            && !self.force_negation(context)?
            && self.store.is_inhabited(context.budget)?)
    }

    /// Offers the ways past a literal that may have several.
    fn branch(&mut self, kind: &LiteralKind, mut goal: Goal, context: Context) -> Result<(), Halt> {
        let (frame, depth) = (&mut goal.frame, goal.depth);
        if let LiteralKind::Builtin(builtin) = kind {
            self.declare_numbers(builtin, frame);
        }
        if !self.store.settle(context.budget)? {
            return Ok(());
        }
        if let Some(negation) = self.take_woken() {
            let outcomes = self.negate(negation, context)?;
            self.offer(outcomes, goal.suspend());
            return Ok(());
        }
        goal.next += 1;
        let outcomes = match kind {
            LiteralKind::Call(atom) => {
                let atom = self.instantiate(atom, frame);
                return self.call(atom, depth, goal.suspend(), context);
            }
            LiteralKind::Not(atom) => {
                let negation = Negation::of(self.instantiate(atom, frame), depth);
                self.negate(negation, context)?
            }
            LiteralKind::ForAll { locals, condition, conclusion } => {
                let negation = self.counterexample(locals, condition, conclusion, frame, depth);
                self.negate(negation, context)?
            }
            LiteralKind::Builtin(builtin) => Vec::from_iter(self.builtin(builtin, frame, context)?),
            LiteralKind::Unify(..) | LiteralKind::Compare(..) => Vec::new(),
        };
        self.offer(outcomes, goal.suspend());
        Ok(())
    }

    /// A side that is a new variable takes the other as it is, with no occurs check.
    fn equate(&mut self, a: &Term, b: &Term, frame: &mut Frame) -> Result<bool, Halt> {
        let is_new = b.as_var().is_some_and(|var| frame[var as usize].is_none());
        let (pattern, value) = if is_new { (b, a) } else { (a, b) };
        let value = self.instantiate(value, frame);
        Ok(self.unify_head(pattern, frame, &value)?)
    }

    fn compare(
        &mut self,
        left: &Arith,
        comparison: Comparison,
        right: &Arith,
        frame: &mut Frame,
        context: Context,
    ) -> Result<bool, Halt> {
        let (left, right) = match (left, comparison, right) {
            (Arith::Sum(_) | Arith::Product(..) | Arith::Quotient(..), Comparison::Eq, _) => {
                (right, left)
            }
            _ => (left, right),
        };
        let Some(right) = self.linearize(right, frame, context)? else { return Ok(false) };
        // Plain evaluation leaves nothing in the store.
        if let (Arith::Leaf(leaf), Comparison::Eq) = (left, comparison)
            && let Some(value) = right.as_number()
            && (value.is_integer() || self.store.domain() == Domain::Rational)
        {
            return Ok(self.unify_head(leaf, frame, &Term::Number(value))?);
        }
        let Some(left) = self.linearize(left, frame, context)? else { return Ok(false) };
        Ok(match comparison {
            Comparison::Ne => self.store.deny(Constraint::compare(&left, Relation::Eq, &right)),
            _ => comparison.cases(&left, &right).into_iter().all(|case| self.store.add(case)),
        })
    }

    /// `None` if the branch fails: a leaf is not a number, or the term is never reached.
    pub(super) fn linearize(
        &mut self,
        arith: &Arith,
        frame: &mut Frame,
        context: Context,
    ) -> Result<Option<Expr>, Halt> {
        if let Ok(expr) = arith.linearize(&mut Leaves { machine: self, frame }) {
            return Ok(expr);
        }
        // The constraints so far may fix a factor, or have no solution.
        if !self.store.settle(context.budget)? || !self.store.is_inhabited(context.budget)? {
            return Ok(None);
        }
        Ok(arith.linearize(&mut Leaves { machine: self, frame })?)
    }
}
