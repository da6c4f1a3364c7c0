//! Joins and widenings of polyhedra.

use crate::arith::linear::{Constraint, Expr, Form, Optimum, Polyhedron, Relation, Solver, Var};
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop};

/// The work allowed for one convex hull.
const HULL_EFFORT: u64 = 150_000;

/// A hull with more new facets than this slows all that follows, and is not kept.
const FACET_ALLOWANCE: usize = 12;

/// The tightest constraint `objective =< c` or `objective < c` that the solver's set entails.
pub(super) fn bound_on(solver: &mut Solver, objective: &Expr) -> Option<Constraint> {
    let Optimum::Bounded { value, attained } = solver.maximize(objective) else { return None };
    let relation = if attained { Relation::Le } else { Relation::Lt };
    Some(Constraint::compare(objective, relation, &Expr::number(&value)))
}

/// The combinations of the equations of `set` that hold for `args` under the equations of
/// `context`: Karr's join. `None` if all do. Those that are not `suspect` are known to hold.
pub(super) fn surviving(
    set: &Polyhedron,
    suspect: impl Fn(&Constraint) -> bool,
    args: &[Var],
    context: &Polyhedron,
) -> Option<Polyhedron> {
    // Gaussian elimination on what each equation leaves over, with the equation carried along.
    let mut broken: Vec<(Form, Form)> = Vec::new();
    let (mut kept, mut combined) = (Vec::new(), Vec::new());
    for equation in set.equations() {
        if !suspect(equation) {
            kept.push(equation);
            continue;
        }
        let rest = Expr::substitute(equation.form(), |var| context.solved(args[var as usize]));
        if *rest.numerator() == Form::default() {
            kept.push(equation);
            continue;
        }
        let mut form = equation.form().combine(rest.denominator(), &Form::default(), &Int::ZERO);
        let mut rest = rest.numerator().clone();
        for (other_rest, other_form) in &broken {
            let (own, other) = match other_rest.terms().last() {
                Some((var, other)) => (rest.coefficient(*var).cloned().unwrap_or_default(), other),
                None => (rest.constant().clone(), other_rest.constant()),
            };
            if !own.is_zero() {
                let gcd = own.gcd(other);
                let (a, b) = (other.div_floor(&gcd), -own.div_floor(&gcd));
                (rest, form) = (rest.combine(&a, other_rest, &b), form.combine(&a, other_form, &b));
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

/// The bounds of `set` on each of its variables.
pub(super) fn bounds(set: &Polyhedron, budget: &Budget) -> Result<Vec<Constraint>, Stop> {
    let (mut solver, mut bounds) = (Solver::new(set), Vec::new());
    for objective in (0..set.width()).map(Expr::var).flat_map(|var| [-&var, var]) {
        budget.poll()?;
        bounds.extend(bound_on(&mut solver, &objective));
    }
    Ok(bounds)
}

/// The affine hull of both sets, within those `candidates` that both entail.
pub(super) fn common(
    a: &Polyhedron,
    b: &Polyhedron,
    candidates: impl IntoIterator<Item = Constraint>,
    budget: &Budget,
) -> Result<Polyhedron, Stop> {
    let identity: Vec<Var> = (0..a.width()).collect();
    let mut result = surviving(a, |_| true, &identity, b)
        .unwrap_or_else(|| a.equations().iter().cloned().collect());
    let (mut left, mut right) = (a.entailment(), b.entailment());
    for candidate in candidates {
        budget.poll()?;
        if right.entails(&candidate) && left.entails(&candidate) {
            result.add(candidate);
        }
    }
    result.minimized(budget)
}

/// The convex hull or, where that is too costly or too intricate, a plainer set that holds both.
pub(super) fn join(
    a: &Polyhedron,
    b: &Polyhedron,
    thresholds: &[Constraint],
    budget: &Budget,
) -> Result<Polyhedron, Stop> {
    let allowed = a.len().max(b.len()) + FACET_ALLOWANCE;
    match budget.attempt(HULL_EFFORT, |budget| a.hull(b, budget))? {
        Some(hull) if hull.len() <= allowed => Ok(hull),
        _ => {
            let own = [a.atoms(), b.atoms(), bounds(a, budget)?, bounds(b, budget)?].concat();
            common(a, b, own.into_iter().chain(thresholds.iter().cloned()), budget)
        }
    }
}
