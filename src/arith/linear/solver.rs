//! A simplex loaded with one polyhedron, for many questions about it.

use super::simplex::{Conflict, Patience, Side, Simplex, Value, bound_of};
use super::{Constraint, Expr, Form, Point, Polyhedron, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};

/// The least upper bound of an expression on a set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Optimum {
    Empty,
    Unbounded,
    Bounded { value: Rat, attained: bool },
}

/// Where a constraint lives in the simplex.
pub(super) type Place = (Var, Side);

pub(crate) struct Solver<'a> {
    polyhedron: &'a Polyhedron,
    pub(super) simplex: Simplex,
    /// The variables of the inequations, sorted. Their positions are the simplex's first columns.
    pub(super) vars: Vec<Var>,
    /// The bound that stands for each inequation.
    pub(super) places: Vec<Place>,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(polyhedron: &'a Polyhedron) -> Solver<'a> {
        let rows = if polyhedron.is_plainly_empty() { &[] } else { polyhedron.inequations() };
        let mut vars: Vec<Var> = rows.iter().flat_map(Constraint::vars).collect();
        vars.sort_unstable();
        vars.dedup();
        let mut simplex = Simplex::default();
        vars.iter().for_each(|_| _ = simplex.add_var());
        let mut solver =
            Solver { polyhedron, simplex, vars, places: Vec::with_capacity(rows.len()) };
        for row in rows {
            let (var, factor) = match row.terms() {
                [(var, factor)] => (solver.column(*var), factor.clone()),
                _ => (solver.add_form(row.form()), Int::ONE),
            };
            let Some(var) = var else { continue };
            let (side, bound) = bound_of(row, &factor);
            solver.simplex.set_bound(var, side, Some(bound));
            solver.places.push((var, side));
        }
        solver
    }

    fn column(&self, var: Var) -> Option<Var> {
        self.vars.binary_search(&var).ok().map(|index| index as Var)
    }

    /// A row for the variable part of `form`: `None` if it has a variable that nothing bounds.
    fn add_form(&mut self, form: &Form) -> Option<Var> {
        let terms = form.terms().iter().map(|(var, c)| Some((self.column(*var)?, Rat::from(c))));
        let terms: smallvec::SmallVec<[(Var, Rat); 8]> = terms.collect::<Option<_>>()?;
        Some(self.simplex.add_row(terms))
    }

    pub(super) fn check<P: Patience>(
        &mut self,
        patience: &P,
    ) -> Result<Result<(), Conflict>, P::Stop> {
        if self.polyhedron.is_plainly_empty() {
            return Ok(Err(Conflict::new()));
        }
        self.simplex.check(patience)
    }

    pub(super) fn point<P: Patience>(&mut self, patience: &P) -> Result<Option<Point>, P::Stop> {
        if self.check(patience)?.is_err() {
            return Ok(None);
        }
        let mut point = vec![Rat::ZERO; self.vars.last().map_or(0, |last| *last as usize + 1)];
        for (var, value) in self.vars.iter().zip(self.simplex.solution()) {
            point[*var as usize] = value;
        }
        self.polyhedron.complete(&mut point);
        Ok(Some(point))
    }

    /// Whether the set has a point within one more bound.
    pub(super) fn is_feasible_with<P: Patience>(
        &mut self,
        (var, side): Place,
        bound: Value,
        patience: &P,
    ) -> Result<bool, P::Stop> {
        if self.simplex.crosses(var, side, &bound) {
            return Ok(false);
        }
        if self.simplex.bound(var, side).is_some_and(|old| side.exceeds(&bound, old)) {
            return Ok(self.check(patience)?.is_ok());
        }
        let old = self.simplex.set_bound(var, side, Some(bound));
        let outcome = self.check(patience);
        self.simplex.set_bound(var, side, old);
        Ok(outcome?.is_ok())
    }

    /// Whether the set has a point in `inequation`, which has no pivot of the polyhedron.
    pub(super) fn meets<P: Patience>(
        &mut self,
        inequation: &Constraint,
        patience: &P,
    ) -> Result<bool, P::Stop> {
        if let [(var, factor)] = inequation.terms()
            && let Some(column) = self.column(*var)
        {
            let (side, bound) = bound_of(inequation, factor);
            return self.is_feasible_with((column, side), bound, patience);
        }
        let Some(row) = self.add_form(inequation.form()) else {
            return Ok(self.check(patience)?.is_ok());
        };
        let (side, bound) = bound_of(inequation, &Int::ONE);
        let feasible = self.is_feasible_with((row, side), bound, patience);
        self.simplex.pop_row();
        feasible
    }

    /// The tightest constraint `objective =< c` or `objective < c` that the set entails.
    pub(crate) fn bound_on(
        &mut self,
        objective: &Expr,
        budget: &Budget,
    ) -> Result<Option<Constraint>, Stop> {
        let Optimum::Bounded { value, attained } = self.maximize_within(objective, budget)? else {
            return Ok(None);
        };
        let relation = if attained { Relation::Le } else { Relation::Lt };
        Ok(Some(Constraint::compare(objective, relation, &Expr::number(&value))))
    }

    pub(crate) fn maximize(&mut self, objective: &Expr) -> Optimum {
        let Ok(optimum) = self.maximize_within(objective, &());
        optimum
    }

    pub(crate) fn maximize_within<P: Patience>(
        &mut self,
        objective: &Expr,
        patience: &P,
    ) -> Result<Optimum, P::Stop> {
        if self.check(patience)?.is_err() {
            return Ok(Optimum::Empty);
        }
        let reduced = Expr::substitute(objective.numerator(), |var| self.polyhedron.solved(var));
        let Some(row) = self.add_form(reduced.numerator()) else { return Ok(Optimum::Unbounded) };
        let best = self.simplex.maximize_within(row, patience);
        self.simplex.pop_row();
        Ok(best?.map_or(Optimum::Unbounded, |best| Optimum::Bounded {
            value: (best.real + Rat::from(reduced.numerator().constant()))
                / Rat::from(reduced.denominator() * objective.denominator()),
            attained: best.delta.is_zero(),
        }))
    }
}
