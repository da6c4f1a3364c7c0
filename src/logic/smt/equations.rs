//! The equations that a clause asserts outright, solved.

use crate::arith::linear::{Constraint, Expr, Form, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::HornClause;
use crate::logic::{Node, Sort};

/// A value for each variable of `clause`, over the variables that stay their own values. Every
/// solution of the clause has this form, and each value has its variable's sort. The arguments of
/// the body are solved for last, and only if `in_body`.
pub(crate) fn solve_equations(
    clause: &HornClause,
    in_body: bool,
    budget: &Budget,
) -> Result<Vec<Expr>, Stop> {
    let mut values: Vec<Expr> = (0..clause.sorts.len() as Var).map(Expr::var).collect();
    // For each variable, the solved variables whose values may mention it.
    let mut users: Vec<Vec<Var>> = vec![Vec::new(); values.len()];
    let mut is_argument = vec![false; values.len()];
    clause.body.iter().flat_map(|atom| &atom.args).for_each(|v| is_argument[*v as usize] = true);
    for (conjunct, truth) in clause.constraint.conjuncts(true) {
        budget.poll()?;
        let (Node::Atom(atom), true) = (conjunct.node(), truth) else { continue };
        if !atom.is_equation() {
            continue;
        }
        let equation = atom.substituted(|var| values[var as usize].clone());
        let is_local = |var: Var| !is_argument[var as usize];
        let all_arguments = !equation.vars().any(is_local);
        let candidates = solvable(&equation, &clause.sorts)
            .filter(|(var, _)| is_local(*var) || in_body && all_arguments);
        let Some((var, factor)) = candidates.last() else { continue };
        let rest = equation.form().combine(&Int::ONE, &Form::var(*var), &-factor);
        let value = Expr::quotient(rest, -factor);
        for user in std::mem::take(&mut users[*var as usize]).into_iter().chain([*var]) {
            charge(4);
            let old = &values[user as usize];
            let Some(factor) = old.numerator().coefficient(*var) else { continue };
            let share = Rat::from(factor) / Rat::from(old.denominator());
            values[user as usize] = old + &(&value - &Expr::var(*var)).scaled(&share);
            value.numerator().vars().for_each(|used| users[used as usize].push(user));
        }
    }
    Ok(values)
}

/// The terms whose variable gets a value of its own sort, whatever the others are.
fn solvable<'a>(equation: &'a Constraint, sorts: &[Sort]) -> impl Iterator<Item = &'a (Var, Int)> {
    let is_integral = equation.vars().all(|var| sorts[var as usize] == Sort::Int);
    equation.terms().iter().filter(move |(var, factor)| {
        sorts[*var as usize] == Sort::Real || is_integral && factor.is_unit()
    })
}
