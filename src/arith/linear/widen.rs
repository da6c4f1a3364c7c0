//! Sets that hold two others: the affine hull, the join and the widening.

use super::{Constraint, Expr, Form, Polyhedron, Relation, Solver, Var};
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop};

/// The work allowed for one convex hull.
const HULL_EFFORT: u64 = 150_000;

/// A hull with more new facets than this slows all that follows, and is not kept.
const FACET_ALLOWANCE: usize = 12;

impl Polyhedron {
    /// Karr's join: the combinations of the equations that hold for `args` under the equations of
    /// `context`. `None` if all do. Those that are not `suspect` are known to hold.
    pub(crate) fn surviving(
        &self,
        suspect: impl Fn(&Constraint) -> bool,
        args: &[Var],
        context: &Polyhedron,
    ) -> Option<Polyhedron> {
        // Gaussian elimination on what each equation leaves over, with the equation carried along.
        let mut broken: Vec<(Form, Form)> = Vec::new();
        let (mut kept, mut combined) = (Vec::new(), Vec::new());
        for equation in self.equations() {
            if !suspect(equation) {
                kept.push(equation);
                continue;
            }
            let rest = Expr::substitute(equation.form(), |var| context.solved(args[var as usize]));
            if *rest.numerator() == Form::default() {
                kept.push(equation);
                continue;
            }
            let mut form =
                equation.form().combine(rest.denominator(), &Form::default(), &Int::ZERO);
            let mut rest = rest.numerator().clone();
            for (other_rest, other_form) in &broken {
                let (own, other) = match other_rest.terms().last() {
                    Some((var, other)) => {
                        (rest.coefficient(*var).cloned().unwrap_or_default(), other)
                    }
                    None => (rest.constant().clone(), other_rest.constant()),
                };
                if !own.is_zero() {
                    let gcd = own.gcd(other);
                    let (a, b) = (other.div_floor(&gcd), -own.div_floor(&gcd));
                    (rest, form) =
                        (rest.combine(&a, other_rest, &b), form.combine(&a, other_form, &b));
                }
            }
            if rest == Form::default() {
                combined.push(Constraint::new(form, Relation::Eq));
            } else {
                broken.push((rest, form));
            }
        }
        (!broken.is_empty()).then(|| kept.into_iter().cloned().chain(combined).collect())
    }

    /// The equations that follow from those of each set.
    pub(crate) fn affine_hull(&self, other: &Polyhedron) -> Polyhedron {
        self.surviving(|_| true, &Vec::from_iter(0..self.width()), other)
            .unwrap_or_else(|| self.equations().iter().cloned().collect())
    }

    /// The bounds on each variable.
    pub(crate) fn bounds(&self, budget: &Budget) -> Result<Vec<Constraint>, Stop> {
        let (mut solver, mut bounds) = (Solver::new(self), Vec::new());
        for objective in (0..self.width()).map(Expr::var).flat_map(|var| [-&var, var]) {
            budget.poll()?;
            bounds.extend(solver.bound_on(&objective, budget)?);
        }
        Ok(bounds)
    }

    /// The widening by `new`, minimized: the affine hull of both, within the atoms of this set and
    /// the `thresholds` that both entail. With finitely many thresholds, every series of them ends.
    pub(crate) fn widened(
        &self,
        new: &Polyhedron,
        thresholds: impl IntoIterator<Item = Constraint>,
        budget: &Budget,
    ) -> Result<Polyhedron, Stop> {
        let mut result = self.affine_hull(new);
        let (mut before, mut after) = (self.entailment(), new.entailment());
        for candidate in self.atoms().into_iter().chain(thresholds) {
            budget.poll()?;
            if after.entails_within(&candidate, budget)?
                && before.entails_within(&candidate, budget)?
            {
                result.add(candidate);
            }
        }
        result.minimized(budget)
    }

    /// The convex hull or, where that is too costly or too intricate, a plainer set that holds both.
    pub(crate) fn join(
        &self,
        other: &Polyhedron,
        thresholds: &[Constraint],
        budget: &Budget,
    ) -> Result<Polyhedron, Stop> {
        let allowed = self.len().max(other.len()) + FACET_ALLOWANCE;
        match budget.attempt(HULL_EFFORT, |budget| self.hull(other, budget))? {
            Some(hull) if hull.len() <= allowed => Ok(hull),
            _ => {
                let own = [other.atoms(), self.bounds(budget)?, other.bounds(budget)?].concat();
                self.widened(other, own.into_iter().chain(thresholds.iter().cloned()), budget)
            }
        }
    }
}
