//! The equations that a clause asserts outright, solved.

use super::HornClause;
use crate::arith::linear::{Constraint, Expr, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::base::stack::deep;
use crate::logic::cube::tighten;
use crate::logic::{Formula, Node, Sort};
use rustc_hash::FxHashMap;

/// A value of its own sort for each variable, over the variables that stay their own values.
pub(super) struct Equations<'a> {
    sorts: &'a [Sort],
    pub(super) values: Vec<Expr>,
    pub(super) is_solved: Vec<bool>,
    /// For each variable, the solved variables whose values may mention it.
    users: Vec<Vec<Var>>,
    is_argument: Vec<bool>,
    in_body: bool,
}

impl HornClause {
    /// A value for each variable, such that every solution of the clause has this form. The
    /// arguments of the body are solved for last, and only if `in_body`.
    pub(crate) fn solved(&self, in_body: bool, budget: &Budget) -> Result<Vec<Expr>, Stop> {
        let mut equations = Equations::new(self, in_body);
        for (conjunct, truth) in self.constraint.conjuncts(true) {
            budget.poll()?;
            equations.absorb(conjunct, truth);
        }
        Ok(equations.values)
    }
}

impl Equations<'_> {
    pub(super) fn new(clause: &HornClause, in_body: bool) -> Equations<'_> {
        let (sorts, count) = (&clause.sorts, clause.sorts.len());
        charge(count as u64);
        let mut is_argument = vec![false; count];
        clause
            .body
            .iter()
            .flat_map(|atom| &atom.args)
            .for_each(|v| is_argument[*v as usize] = true);
        let values = (0..count as Var).map(Expr::var).collect();
        let (is_solved, users) = (vec![false; count], vec![Vec::new(); count]);
        Equations { sorts, values, is_solved, users, is_argument, in_body }
    }

    /// Whether that `conjunct` has this `truth` is an equation, which the values now satisfy.
    pub(super) fn absorb(&mut self, conjunct: &Formula, truth: bool) -> bool {
        let equation = match conjunct.node() {
            Node::Atom(atom) if truth && atom.is_equation() => self.applied(atom),
            _ => return false,
        };
        let is_local = |var: Var| !self.is_argument[var as usize];
        let is_last_resort = self.in_body && !equation.vars().any(is_local);
        let mut definable = equation.definable(|var| self.sorts[var as usize].domain());
        let Some(var) = definable.rfind(|var| is_local(*var) || is_last_resort) else {
            return false;
        };
        equation.form().root(var).inspect(|root| self.assign(var, root)).is_some()
    }

    /// Neither `var` nor a variable of `value` may be solved.
    pub(super) fn assign(&mut self, var: Var, value: &Expr) {
        self.is_solved[var as usize] = true;
        for user in std::mem::take(&mut self.users[var as usize]).into_iter().chain([var]) {
            charge(4);
            let old = &self.values[user as usize];
            let Some(factor) = old.numerator().coefficient(var) else { continue };
            let share = Rat::from(factor) / Rat::from(old.denominator());
            self.values[user as usize] = match user == var {
                true => value.clone(),
                false => old + &(value - &Expr::var(var)).scaled(&share),
            };
            value.numerator().vars().for_each(|used| self.users[used as usize].push(user));
        }
    }

    fn applied(&self, atom: &Constraint) -> Constraint {
        match atom.vars().any(|var| self.is_solved[var as usize]) {
            true => atom.substituted(|var| self.values[var as usize].clone()),
            false => atom.clone(),
        }
    }

    /// `formula` without the solved variables. What has none of them stays the very same formula.
    pub(super) fn substitute(&self, formula: &Formula) -> Formula {
        self.changed(formula, &mut FxHashMap::default()).unwrap_or_else(|| formula.clone())
    }

    fn changed(
        &self,
        formula: &Formula,
        known: &mut FxHashMap<usize, Option<Formula>>,
    ) -> Option<Formula> {
        charge(2);
        if formula.form().is_some_and(|form| !form.vars().any(|var| self.is_solved[var as usize])) {
            return None;
        }
        let is_shared = formula.is_shared();
        if is_shared && let Some(done) = known.get(&formula.id()) {
            return done.clone();
        }
        let result = match formula.node() {
            Node::Atom(atom) => Some(Formula::atom(tighten(self.applied(atom), self.sorts))),
            Node::Divides(..) => Some(formula.substituted(|var| self.values[var as usize].clone())),
            Node::Not(inner) => self.changed(inner, known).map(|inner| inner.negated()),
            Node::And(parts) | Node::Or(parts) => {
                let new: Vec<_> =
                    parts.iter().map(|part| deep(|| self.changed(part, known))).collect();
                new.iter().any(Option::is_some).then(|| {
                    let parts = new
                        .into_iter()
                        .zip(parts)
                        .map(|(new, old)| new.unwrap_or_else(|| old.clone()));
                    if matches!(formula.node(), Node::And(_)) {
                        Formula::and(parts)
                    } else {
                        Formula::or(parts)
                    }
                })
            }
        };
        known.extend(is_shared.then(|| (formula.id(), result.clone())));
        result
    }
}
