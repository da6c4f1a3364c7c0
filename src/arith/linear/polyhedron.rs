//! Conjunctions of constraints, with their equations solved.

use super::{Constraint, Expr, Point, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::charge;
use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// A convex set of points, possibly with open faces.
///
/// Each equation is solved for its last variable, the *pivot*, which occurs in no other
/// constraint. No two inequations point the same way. Equality is syntactic.
#[derive(Clone, Default)]
pub(crate) struct Polyhedron {
    /// Sorted by pivot.
    equations: Vec<Constraint>,
    /// Just `1 =< 0` once a contradiction has been seen.
    inequations: Vec<Constraint>,
    /// A point of the set, or `None` if it is empty.
    pub(super) witness: OnceLock<Option<Arc<Point>>>,
}

fn pivot(equation: &Constraint) -> Var {
    equation.terms().last().map_or(0, |term| term.0)
}

impl Polyhedron {
    /// The whole space.
    pub(crate) fn universe() -> Polyhedron {
        Polyhedron::default()
    }

    pub(crate) fn empty() -> Polyhedron {
        Polyhedron { inequations: vec![Constraint::falsity()], ..Polyhedron::default() }
    }

    /// The single point, in as many dimensions as it has values.
    pub(crate) fn at(point: &[Rat]) -> Polyhedron {
        (0..).zip(point).map(|(var, value)| Constraint::assign(var, value)).collect()
    }

    pub(crate) fn equations(&self) -> &[Constraint] {
        &self.equations
    }

    pub(crate) fn inequations(&self) -> &[Constraint] {
        &self.inequations
    }

    pub(crate) fn constraints(&self) -> impl Iterator<Item = &Constraint> + Clone {
        self.equations.iter().chain(&self.inequations)
    }

    /// The paper's atomic constraints: an equation counts as two inequations.
    pub(crate) fn atoms(&self) -> Vec<Constraint> {
        self.constraints().flat_map(Constraint::halves).collect()
    }

    pub(crate) fn len(&self) -> usize {
        self.equations.len() + self.inequations.len()
    }

    pub(crate) fn is_universe(&self) -> bool {
        self.len() == 0
    }

    /// One more than the last variable that occurs.
    pub(crate) fn width(&self) -> Var {
        self.constraints().filter_map(|c| c.terms().last()).map(|t| t.0 + 1).max().unwrap_or(0)
    }

    /// Whether a contradiction has been seen. [`Polyhedron::is_satisfiable`] is the full test.
    pub(crate) fn is_plainly_empty(&self) -> bool {
        self.inequations.first().is_some_and(|row| row.terms().is_empty())
    }

    pub(super) fn known_point(&self) -> Option<&Point> {
        self.witness.get()?.as_deref()
    }

    pub(crate) fn contains_point(&self, point: &[Rat]) -> bool {
        self.constraints().all(|constraint| constraint.holds_at(point))
    }

    /// Gives the pivots the values that the other variables have at `point` imply.
    pub(super) fn complete(&self, point: &mut Point) {
        point.resize(point.len().max(self.width() as usize), Rat::ZERO);
        for equation in &self.equations {
            let Some((var, coefficient)) = equation.terms().last() else { continue };
            point[*var as usize] = Rat::ZERO;
            point[*var as usize] = -equation.form().value(point) / Rat::from(coefficient);
        }
    }

    fn equation_for(&self, var: Var) -> Option<&Constraint> {
        self.equations.binary_search_by_key(&var, pivot).ok().map(|index| &self.equations[index])
    }

    /// `constraint` with the pivots substituted away.
    pub(crate) fn reduce<'a>(&self, constraint: &'a Constraint) -> Cow<'a, Constraint> {
        let mut reduced = Cow::Borrowed(constraint);
        for var in constraint.vars() {
            if let Some(equation) = self.equation_for(var) {
                reduced = Cow::Owned(reduced.cancel(var, equation));
            }
        }
        reduced
    }

    /// `var` in terms of the variables that are not pivots.
    pub(crate) fn solved(&self, var: Var) -> Expr {
        let root = self.equation_for(var).and_then(|equation| equation.form().root(var));
        root.unwrap_or_else(|| Expr::var(var))
    }

    /// Conjoins one constraint.
    pub(crate) fn add(&mut self, constraint: Constraint) {
        if self.is_plainly_empty() {
            return;
        }
        if self.known_point().is_some_and(|point| !constraint.holds_at(point)) {
            self.witness.take();
        }
        let constraint = match self.reduce(&constraint) {
            Cow::Owned(reduced) => reduced,
            Cow::Borrowed(_) => constraint,
        };
        match constraint.truth() {
            Some(true) => {}
            Some(false) => *self = Polyhedron::empty(),
            None if constraint.is_equation() => self.add_equation(constraint),
            None => self.add_inequation(constraint),
        }
    }

    fn add_equation(&mut self, equation: Constraint) {
        charge(4 + self.len() as u64 / 4);
        let var = pivot(&equation);
        let mentions = |row: &Constraint| row.form().coefficient(var).is_some();
        let place = self.equations.partition_point(|row| pivot(row) < var);
        for row in self.equations[place..].iter_mut().filter(|row| mentions(row)) {
            *row = row.cancel(var, &equation);
        }
        self.equations.insert(place, equation);
        let touched: Vec<Constraint> =
            self.inequations.extract_if(.., |row| mentions(row)).collect();
        self.extend(touched);
    }

    fn add_inequation(&mut self, new: Constraint) {
        charge(4 + self.inequations.len() as u64 / 4);
        let mut weaker = None;
        for (index, old) in self.inequations.iter().enumerate() {
            match Parallel::of(old, &new) {
                None | Some(Parallel::Overlap) => {}
                Some(Parallel::Implies) => return,
                Some(Parallel::ImpliedBy) => weaker = Some(index),
                Some(Parallel::Touch) => return self.add_equation(new.with_relation(Relation::Eq)),
                Some(Parallel::Disjoint) => return *self = Polyhedron::empty(),
            }
        }
        match weaker {
            Some(index) => self.inequations[index] = new,
            None => self.inequations.push(new),
        }
    }

    /// The conjunction with more constraints.
    pub(crate) fn with(&self, constraints: impl IntoIterator<Item = Constraint>) -> Polyhedron {
        charge(4 + self.len() as u64);
        let mut result = self.clone();
        result.extend(constraints);
        result
    }

    pub(crate) fn meet(&self, other: &Polyhedron) -> Polyhedron {
        self.with(other.constraints().cloned())
    }

    /// Two variables may get the same new name.
    pub(crate) fn renamed(&self, mut rename: impl FnMut(Var) -> Var) -> Polyhedron {
        self.constraints().map(|constraint| constraint.renamed(&mut rename)).collect()
    }

    /// The same equations with other inequations, which must describe the same set.
    pub(super) fn replace_inequations(&mut self, inequations: Vec<Constraint>) {
        self.inequations = inequations;
    }
}

/// How one inequation stands to a parallel one.
#[derive(PartialEq)]
pub(super) enum Parallel {
    Implies,
    ImpliedBy,
    Overlap,
    Touch,
    Disjoint,
}

impl Parallel {
    #[inline]
    pub(super) fn of(first: &Constraint, second: &Constraint) -> Option<Parallel> {
        if !first.form().is_parallel(second.form()) {
            return None;
        }
        let (a, b) = (&first.terms().first()?.1, &second.terms().first()?.1);
        let (c, d): (Int, Int) =
            (first.form().constant() * &b.abs(), second.form().constant() * &a.abs());
        if a.sign() == b.sign() {
            let implies = (c, first.relation()) >= (d, second.relation());
            return Some(if implies { Parallel::Implies } else { Parallel::ImpliedBy });
        }
        Some(match (c + d).sign() {
            std::cmp::Ordering::Less => Parallel::Overlap,
            std::cmp::Ordering::Equal if !first.is_strict() && !second.is_strict() => {
                Parallel::Touch
            }
            _ => Parallel::Disjoint,
        })
    }
}

impl Extend<Constraint> for Polyhedron {
    fn extend<I: IntoIterator<Item = Constraint>>(&mut self, constraints: I) {
        constraints.into_iter().for_each(|constraint| self.add(constraint));
    }
}

impl FromIterator<Constraint> for Polyhedron {
    fn from_iter<I: IntoIterator<Item = Constraint>>(constraints: I) -> Polyhedron {
        let mut polyhedron = Polyhedron::universe();
        polyhedron.extend(constraints);
        polyhedron
    }
}

impl PartialEq for Polyhedron {
    fn eq(&self, other: &Polyhedron) -> bool {
        self.equations == other.equations && self.inequations == other.inequations
    }
}

impl fmt::Debug for Polyhedron {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.constraints()).finish()
    }
}
