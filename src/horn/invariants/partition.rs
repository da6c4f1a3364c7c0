//! How the values of a predicate are kept apart, and which constraints a widening should spare.

use super::control::Control;
use super::patch::{Patch, Space};
use crate::arith::linear::{Constraint, Domain, Form, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};
use crate::horn::convex::ConvexClause;
use crate::horn::convex::System;

/// Predicates with more arguments get no thresholds on pairs of them.
const PAIR_LIMIT: usize = 6;
const THRESHOLD_LIMIT: usize = 200;
const CUT_LIMIT: usize = 12;

/// Values with equal keys are joined.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    /// The patch of the pass before that holds the value.
    pub(crate) within: usize,
    /// For each control argument, its value if it has just one.
    control: Vec<Option<Rat>>,
    /// The side of each cut.
    pub(crate) sides: Vec<Constraint>,
    /// The rule that was applied last.
    rule: Option<usize>,
    /// The number of steps from a fact, up to a limit.
    pub(crate) age: u32,
}

/// How a value came about.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) predicate: usize,
    pub(crate) rule: usize,
    pub(crate) age: u32,
}

#[derive(Default)]
pub(crate) struct Partition<'a> {
    /// For each predicate, the arguments whose values are told apart. It may be empty.
    pub(crate) control: &'a [Vec<Control>],
    /// For each predicate, inequations whose two sides are told apart. It may be empty.
    pub(crate) cuts: &'a [Vec<Constraint>],
    pub(crate) by_rule: bool,
    /// So many first steps are told apart.
    pub(crate) unrolled: u32,
}

impl Partition<'_> {
    /// The pieces of `patch` that lie `within` some patches.
    pub(crate) fn split(
        &self,
        Origin { predicate, rule, age }: Origin,
        patch: Patch,
        within: &[Patch],
        space: Space,
        budget: &Budget,
    ) -> Result<Vec<(Key, Patch)>, Stop> {
        let (rule, age) = (self.by_rule.then_some(rule), age.min(self.unrolled));
        let keyed = |within, patch: Patch| {
            let control = self.control.get(predicate).into_iter().flatten();
            let control = control.map(|control| control.value_in(&patch.set)).collect();
            (Key { within, control, sides: Vec::new(), rule, age }, patch)
        };
        let mut pieces = Vec::new();
        if let Some(index) = within.iter().position(|outer| outer.contains(&patch)) {
            pieces.push(keyed(index, patch));
        } else {
            for (index, outer) in within.iter().enumerate() {
                budget.poll()?;
                pieces.extend(space.meet(&patch, outer).map(|part| keyed(index, part)));
            }
        }
        for cut in self.cuts.get(predicate).into_iter().flatten() {
            let sides = [cut.clone(), space.domain.tighten(&cut.complement())];
            for (mut key, patch) in std::mem::take(&mut pieces) {
                budget.poll()?;
                if let Some(side) = sides.iter().find(|side| patch.set.entails(side)) {
                    key.sides.push(side.clone());
                    pieces.push((key, patch));
                    continue;
                }
                for side in &sides {
                    let mut key = key.clone();
                    key.sides.push(side.clone());
                    pieces.extend(space.restrict(&patch, [side.clone()]).map(|part| (key, part)));
                }
            }
        }
        Ok(pieces)
    }
}

/// The inequations that `rule` puts on the tuple `args`.
fn conditions(
    rule: &ConvexClause,
    args: &[Var],
    domain: Domain,
    budget: &Budget,
) -> Result<Vec<Constraint>, Stop> {
    Ok(rule.guard.image(args, domain, budget)?.polyhedron.atoms())
}

/// For each predicate, the tests that the rules with a head make on it, the simplest first.
pub(crate) fn tests(system: &System, budget: &Budget) -> Result<Vec<Vec<Constraint>>, Stop> {
    let mut found: Vec<Vec<Constraint>> = vec![Vec::new(); system.arities.len()];
    for rule in system.rules.iter().filter(|rule| rule.head.is_some()) {
        for atom in &rule.body {
            budget.poll()?;
            let either = |test: Constraint| system.domain.tighten(&test.complement()).min(test);
            let tests = conditions(rule, &atom.args, system.domain, budget)?;
            found[atom.predicate].extend(tests.into_iter().map(either));
        }
    }
    found.iter_mut().for_each(simplest_first);
    Ok(found)
}

/// The first few `tests` that speak of more than control.
pub(crate) fn cuts(tests: Vec<Vec<Constraint>>, control: &[Vec<Control>]) -> Vec<Vec<Constraint>> {
    let select = |(tests, control): (Vec<Constraint>, &Vec<Control>)| {
        let is_data = |var| control.iter().all(|control| control.position != var);
        tests.into_iter().filter(|test| test.vars().any(is_data)).take(CUT_LIMIT).collect()
    };
    tests.into_iter().zip(control).map(select).collect()
}

/// `tests`, then the sign of each argument.
pub(crate) fn with_signs(mut tests: Vec<Vec<Constraint>>, system: &System) -> Vec<Vec<Constraint>> {
    for (tests, arity) in tests.iter_mut().zip(&system.arities) {
        tests.extend((0..*arity as Var).map(|var| Constraint::new(Form::var(var), Relation::Le)));
    }
    tests
}

fn simplest_first(atoms: &mut Vec<Constraint>) {
    atoms.sort_unstable_by(|a, b| (a.terms().len(), a).cmp(&(b.terms().len(), b)));
    atoms.dedup();
}

/// For each predicate, likely invariants: signs, orders, and what the rules test or establish.
pub(crate) fn thresholds(system: &System, budget: &Budget) -> Result<Vec<Vec<Constraint>>, Stop> {
    let domain = system.domain;
    let mut found: Vec<Vec<Constraint>> = vec![Vec::new(); system.arities.len()];
    for rule in &system.rules {
        for atom in rule.body.iter().chain(&rule.head) {
            for condition in conditions(rule, &atom.args, domain, budget)? {
                let opposite = condition.complement();
                let closed = [&condition, &opposite].map(|side| side.with_relation(Relation::Le));
                let all = closed.into_iter().chain([condition, opposite]);
                found[atom.predicate].extend(all.map(|atom| domain.tighten(&atom)));
            }
        }
    }
    for (atoms, arity) in found.iter_mut().zip(&system.arities) {
        budget.poll()?;
        simplest_first(atoms);
        atoms.truncate(THRESHOLD_LIMIT);
        let vars = 0..*arity as Var;
        let mut forms: Vec<Form> = vars.clone().map(Form::var).collect();
        if *arity <= PAIR_LIMIT {
            let difference = |a, b| Form::new([(a, Int::ONE), (b, Int::from(-1))], Int::ZERO);
            forms.extend(vars.flat_map(|a| (0..a).map(move |b| difference(a, b))));
        }
        atoms.extend(
            forms.into_iter().flat_map(|form| Constraint::new(form, Relation::Eq).halves()),
        );
    }
    Ok(found)
}
