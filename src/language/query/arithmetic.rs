//! Comparisons: computed where their numbers are known, else constraints, or waiting products.

use super::cell::{Cell, small};
use super::context::Context;
use super::machine::Machine;
use super::tasks::Task;
use crate::arith::linear::{Constraint, Domain, Expr, Relation};
use crate::arith::number::Rat;
use crate::language::program::{Arith, Comparison, EvalError, Halt, Term, Valuation};
use std::sync::Arc;

/// The base of a term whose variables are addresses of the heap.
pub(super) const ON_HEAP: u32 = u32::MAX;

pub(super) type Test<'a> = (&'a Arith, Comparison, &'a Arith);

/// The variables of one use of a clause, as expressions over the store's parameters.
struct Leaves<'a> {
    machine: &'a mut Machine,
    base: u32,
}

impl Valuation for Leaves<'_> {
    fn leaf(&mut self, term: &Term) -> Option<Expr> {
        let cell = self.machine.cell(term, self.base);
        self.machine.expression(cell)
    }

    /// A leaf with a fixed value is a number already.
    fn fixed(&mut self, _: &Expr) -> Option<Rat> {
        None
    }
}

impl Machine {
    pub(super) fn cell(&mut self, term: &Term, base: u32) -> Cell {
        if base == ON_HEAP { self.heap.import(term) } else { self.heap.build(term, base) }
    }

    /// A number over the store's parameters. A free variable becomes one.
    pub(super) fn expression(&mut self, cell: Cell) -> Option<Expr> {
        let expr = self.heap.numeric(cell)?;
        Some(self.heap.as_var(cell).map_or(expr, |var| self.store.value(var)))
    }

    pub(super) fn add(&mut self, constraint: Constraint) -> bool {
        constraint.vars().for_each(|var| self.heap.touch(var));
        self.store.add(constraint)
    }

    fn deny(&mut self, equation: Constraint) -> bool {
        equation.vars().for_each(|var| self.heap.touch(var));
        self.store.deny(equation)
    }

    /// Adds what unification has asked of numeric variables.
    #[inline]
    pub(super) fn add_equations(&mut self) -> bool {
        self.heap.equations.is_empty()
            || std::mem::take(&mut self.heap.equations).into_iter().all(|(a, b)| {
                let sides = self.expression(a).zip(self.expression(b));
                sides.is_some_and(|(a, b)| self.add(Constraint::compare(&a, Relation::Eq, &b)))
            })
    }

    /// The value, if it and all its parts are integers that fit a word.
    #[inline]
    fn word(&self, arith: &Arith, base: u32) -> Option<i64> {
        match arith {
            Arith::Leaf(Term::Var(var)) => {
                self.heap.walk(self.heap.slots[(base + var) as usize]).as_int()
            }
            Arith::Leaf(Term::Number(value)) => small(value),
            _ => self.word_of_parts(arith, base),
        }
    }

    fn word_of_parts(&self, arith: &Arith, base: u32) -> Option<i64> {
        crate::base::stack::deep(|| match arith {
            Arith::Sum(summands) => summands.iter().try_fold(0i64, |sum, (factor, part)| {
                sum.checked_add(self.word(part, base)?.checked_mul(small(factor)?)?)
            }),
            Arith::Product(pair, _) => {
                self.word(&pair[0], base)?.checked_mul(self.word(&pair[1], base)?)
            }
            _ => None,
        })
    }

    #[inline]
    pub(super) fn compare(
        &mut self,
        test: Test,
        base: u32,
        context: &Context,
    ) -> Result<bool, Halt> {
        let (left, how, right) = test;
        match (self.word(left, base), how, self.word(right, base), left) {
            (Some(left), _, Some(right), _) => Ok(how.admits(left.cmp(&right))),
            (_, Comparison::Eq, Some(value), Arith::Leaf(leaf)) => {
                let value = self.heap.integer(value);
                Ok(self.heap.unify_head(leaf, base, value)? && self.add_equations())
            }
            _ => match self.constrain(test, base, context)? {
                Some(holds) => Ok(holds),
                None => Ok(self.wait_for_factors(test, base)),
            },
        }
    }

    /// `None` if it is not linear yet.
    pub(super) fn constrain(
        &mut self,
        test: Test,
        base: u32,
        context: &Context,
    ) -> Result<Option<bool>, Halt> {
        match self.constrain_linear(test, base, context) {
            Err(Halt::Error(EvalError::NonLinear(_))) => self.constrain_quotient(test, base),
            result => result.map(Some),
        }
    }

    fn constrain_linear(&mut self, test: Test, base: u32, context: &Context) -> Result<bool, Halt> {
        let (left, how, right) = match test {
            (
                left @ (Arith::Sum(_) | Arith::Product(..) | Arith::Quotient(..)),
                Comparison::Eq,
                right,
            ) => (right, Comparison::Eq, left),
            _ => test,
        };
        let Some(right) = self.linearize(right, base, context)? else { return Ok(false) };
        // Plain evaluation leaves nothing in the store.
        if let (Arith::Leaf(leaf), Comparison::Eq) = (left, how)
            && let Some(value) = right.as_number()
            && (value.is_integer() || self.store.domain() == Domain::Rational)
        {
            let (leaf, value) = (self.cell(leaf, base), self.heap.number(&value));
            return Ok(self.unify(leaf, value)?);
        }
        let Some(left) = self.linearize(left, base, context)? else { return Ok(false) };
        Ok(match how {
            Comparison::Ne => self.deny(Constraint::compare(&left, Relation::Eq, &right)),
            _ => how.cases(&left, &right).into_iter().all(|case| self.add(case)),
        })
    }

    /// `A = B / C` is linear too once `A` is known.
    fn constrain_quotient(&mut self, test: Test, base: u32) -> Result<Option<bool>, Halt> {
        let ((whole, Comparison::Eq, Arith::Quotient(parts, _))
        | (Arith::Quotient(parts, _), Comparison::Eq, whole)) = test
        else {
            return Ok(None);
        };
        let leaves = &mut Leaves { machine: self, base };
        let [whole, above, below] =
            [whole, &parts[0], &parts[1]].map(|it| it.linearize(leaves).ok().flatten());
        let (Some(whole), Some(above), Some(below)) =
            (whole.and_then(|it| it.as_number()), above, below)
        else {
            return Ok(None);
        };
        let is_zero = Constraint::compare(&below, Relation::Eq, &Expr::from(0));
        Ok(Some(
            self.deny(is_zero)
                && self.add(Constraint::compare(&above, Relation::Eq, &below.scaled(&whole))),
        ))
    }

    /// `false` if a leaf is not a number.
    fn wait_for_factors(&mut self, (left, how, right): Test, base: u32) -> bool {
        let mut are_numbers = true;
        let [left, right] = [left, right].map(|side| {
            side.map_leaves(&mut |leaf| {
                let cell = self.cell(leaf, base);
                let expr = self.heap.numeric(cell);
                are_numbers &= expr.is_some();
                let value = expr.and_then(|expr| expr.as_number()).unwrap_or_default();
                self.heap.as_var(cell).map_or(Term::Number(value), Term::Var)
            })
        });
        self.wait(Task::Product(Arc::new((left, how, right))), None, &[], true);
        are_numbers
    }

    /// `None` if the branch fails: a leaf is not a number, or the term is never reached.
    pub(super) fn linearize(
        &mut self,
        arith: &Arith,
        base: u32,
        context: &Context,
    ) -> Result<Option<Expr>, Halt> {
        if let Ok(expr) = arith.linearize(&mut Leaves { machine: self, base }) {
            return Ok(expr);
        }
        // The constraints so far may fix a factor, or have no solution.
        if !self.store.settle(context.budget)? {
            return Ok(None);
        }
        match arith.linearize(&mut Leaves { machine: self, base }) {
            Err(EvalError::ZeroDivisor(_)) if !self.store.is_inhabited(context.budget)? => Ok(None),
            result => Ok(result?),
        }
    }
}
