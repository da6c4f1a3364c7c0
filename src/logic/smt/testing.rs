//! Random formulas, and their meaning by enumeration.

use crate::arith::linear::{Constraint, Form, Point, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::logic::{Formula, Node, Sort};
use fastrand::Rng;

/// The numbers of a random formula are `0..=TOP`.
const TOP: i64 = 3;

/// `constant + Σ terms` compared with zero.
pub(crate) fn atom(terms: &[(Var, i64)], constant: i64, relation: Relation) -> Formula {
    let terms = terms.iter().map(|(var, c)| (*var, Int::from(*c)));
    Formula::atom(Constraint::new(Form::new(terms, constant.into()), relation))
}

/// The truth of a small formula, by its definition.
pub(crate) fn evaluate(formula: &Formula, point: &[Rat]) -> bool {
    match formula.node() {
        Node::Atom(atom) => atom.holds_at(point),
        Node::Divides(divisor, form) => (form.value(point) / Rat::from(divisor)).is_integer(),
        Node::Not(inner) => !evaluate(inner, point),
        Node::And(parts) => parts.iter().all(|part| evaluate(part, point)),
        Node::Or(parts) => parts.iter().any(|part| evaluate(part, point)),
    }
}

pub(crate) fn random_sorts(rng: &mut Rng) -> Vec<Sort> {
    (0..4).map(|_| [Sort::Int, Sort::Int, Sort::Real, Sort::Bool][rng.usize(..4)]).collect()
}

pub(crate) fn random_formula(rng: &mut Rng, sorts: &[Sort], depth: usize) -> Formula {
    if depth > 0 {
        let parts: Vec<Formula> =
            (0..rng.usize(2..=3)).map(|_| random_formula(rng, sorts, depth - 1)).collect();
        let junction = if rng.bool() { Formula::and(parts) } else { Formula::or(parts) };
        return if rng.u8(..4) == 0 { junction.negated() } else { junction };
    }
    let terms: Vec<(Var, i64)> = (0..rng.usize(1..=3))
        .map(|_| (rng.u32(..sorts.len() as Var), [-3, -2, -1, -1, 1, 1, 2, 3][rng.usize(..8)]))
        .collect();
    let is_integral = terms.iter().all(|term| sorts[term.0 as usize] != Sort::Real);
    let leaf = if sorts[terms[0].0 as usize] == Sort::Bool && rng.u8(..4) > 0 {
        atom(&[(terms[0].0, -1)], 1, Relation::Le)
    } else if is_integral && rng.u8(..8) == 0 {
        let terms = terms.iter().map(|(var, c)| (*var, Int::from(*c)));
        Formula::divides(rng.i64(2..=4).into(), Form::new(terms, rng.i64(0..3).into()))
    } else {
        atom(&terms, rng.i64(-4..=4), [Relation::Eq, Relation::Le, Relation::Lt][rng.usize(..3)])
    };
    if rng.u8(..3) == 0 { leaf.negated() } else { leaf }
}

/// Says that `var` is one of the values that [`points`] gives it.
pub(crate) fn in_range(var: Var, sort: Sort) -> Formula {
    match sort {
        Sort::Bool => Formula::constant(true),
        Sort::Int => Formula::and([
            atom(&[(var, -1)], 0, Relation::Le),
            atom(&[(var, 1)], -TOP, Relation::Le),
        ]),
        Sort::Real => Formula::or((0..=TOP).map(|k| atom(&[(var, 2)], -k, Relation::Eq))),
    }
}

/// Every point whose integers are in `0..=TOP` and whose reals are the halves of those.
pub(crate) fn points(sorts: &[Sort]) -> Vec<Point> {
    sorts.iter().fold(vec![Vec::new()], |points, sort| {
        let top = if *sort == Sort::Bool { 1 } else { TOP };
        let unit = Rat::from(if *sort == Sort::Real { 2 } else { 1 });
        let extend = |point: &Point, k| [point.clone(), vec![Rat::from(k) / &unit]].concat();
        points.iter().flat_map(|point| (0..=top).map(move |k| extend(point, k))).collect()
    })
}
