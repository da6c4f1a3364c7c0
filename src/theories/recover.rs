//! From the arguments of an atom back to the variables of its clause.

use super::builder::Builder;
use super::copy::Copier;
use super::terms::{Function, Variable, is_whole};
use super::types::Type;
use crate::arith::linear::{Expr, Form, Var};
use crate::base::budget::charge;

/// What the variables of a clause are in terms of a builder, as far as that is known.
pub(super) struct Recovery<'a> {
    from: &'a [Variable],
    pub(super) known: Vec<Option<Expr>>,
}

impl<'a> Recovery<'a> {
    /// What follows if each of an atom's arguments has its value.
    pub(super) fn of(
        from: &'a [Variable],
        to: &mut Builder,
        args: &[Expr],
        values: &[Expr],
    ) -> Recovery<'a> {
        let mut recovery = Recovery { from, known: vec![None; from.len()] };
        let mut pending: Vec<(Expr, Expr)> = args.iter().cloned().zip(values.to_vec()).collect();
        pending.sort_by_key(|(arg, _)| arg.numerator().terms().len());
        let mut next = 0;
        while let Some((arg, value)) = pending.get(next).cloned() {
            next += 1;
            let scaled = value.scaled(&arg.denominator().into());
            if let Some(var) = recovery.solve(to, arg.numerator(), &scaled)
                && let Some(call) = &from[var as usize].call
                && let Function::Construct(case) = call.function
            {
                let fields = (0..).zip(&call.args);
                pending.extend(fields.map(|(at, arg)| (arg.clone(), to.field(case, at, &value))));
            }
        }
        recovery
    }

    /// Solves `form = value` for its one unknown variable, if that gets a value of its type.
    pub(super) fn solve(&mut self, to: &Builder, form: &Form, value: &Expr) -> Option<Var> {
        let mut unknown =
            form.terms().iter().filter(|(var, _)| self.known[*var as usize].is_none());
        let (Some((var, factor)), None) = (unknown.next(), unknown.next()) else { return None };
        let rest = Expr::substitute(form, |v| self.known[v as usize].clone().unwrap_or(0.into()));
        let gap = value - &rest;
        let solution = Expr::quotient(gap.numerator().clone(), gap.denominator() * factor);
        let fits = match self.from[*var as usize].kind {
            Type::Int => is_whole(&to.vars, &solution),
            Type::Bool => solution.as_var().is_some(),
            _ => true,
        };
        self.known[*var as usize] = Some(fits.then_some(solution)?);
        Some(*var)
    }

    pub(super) fn unknown(&self) -> usize {
        charge(self.known.len() as u64);
        self.known.iter().filter(|known| known.is_none()).count()
    }

    pub(super) fn term(&self, term: &Expr) -> Option<Expr> {
        let known = |var: Var| self.known[var as usize].clone();
        term.numerator().vars().try_for_each(|var| known(var).map(drop))?;
        Some(term.substituted(|var| known(var).unwrap_or(0.into())))
    }

    /// A copier that replaces each free variable that is known.
    pub(super) fn copier(self) -> Copier<'a> {
        let mut copier = Copier::new(self.from);
        for ((var, term), variable) in (0..).zip(self.known).zip(self.from) {
            if let (Some(term), None) = (term, &variable.call) {
                copier.set(var, term);
            }
        }
        copier
    }
}
