//! How the values of a predicate are kept apart, and which constraints a widening should spare.

use super::control::Control;
use super::region::{Region, Space};
use super::rule::Rule;
use super::system::System;
use crate::arith::linear::{Constraint, Domain, Form, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};

/// Predicates with more arguments get no thresholds on pairs of them.
const PAIR_LIMIT: usize = 6;
const THRESHOLD_LIMIT: usize = 200;
const CUT_LIMIT: usize = 12;

/// Values with equal keys are joined.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    /// The region of the pass before that holds the value.
    pub(super) within: usize,
    /// For each control argument, its value if it has just one.
    control: Vec<Option<Rat>>,
    /// The side of each cut.
    pub(super) sides: Vec<Constraint>,
    /// The rule that was applied last.
    rule: Option<usize>,
    /// The number of steps from a fact, up to a limit.
    pub(super) age: u32,
}

/// How a value came about.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub(super) predicate: usize,
    pub(super) rule: usize,
    pub(super) age: u32,
}

#[derive(Default)]
pub(super) struct Partition<'a> {
    /// For each predicate, the arguments whose values are told apart. It may be empty.
    pub(super) control: &'a [Vec<Control>],
    /// For each predicate, inequations whose two sides are told apart. It may be empty.
    pub(super) cuts: &'a [Vec<Constraint>],
    pub(super) by_rule: bool,
    /// So many first steps are told apart.
    pub(super) unrolled: u32,
}

impl Partition<'_> {
    /// The pieces of `region` that lie `within` some regions.
    pub(super) fn split(
        &self,
        Origin { predicate, rule, age }: Origin,
        region: Region,
        within: &[Region],
        space: Space,
        budget: &Budget,
    ) -> Result<Vec<(Key, Region)>, Stop> {
        let (rule, age) = (self.by_rule.then_some(rule), age.min(self.unrolled));
        let keyed = |within, region: Region| {
            let control = self.control.get(predicate).into_iter().flatten();
            let control = control.map(|control| control.value_in(&region.set)).collect();
            (Key { within, control, sides: Vec::new(), rule, age }, region)
        };
        let mut pieces = Vec::new();
        if let Some(index) = within.iter().position(|outer| outer.contains(&region)) {
            pieces.push(keyed(index, region));
        } else {
            for (index, outer) in within.iter().enumerate() {
                budget.poll()?;
                pieces.extend(space.meet(&region, outer).map(|part| keyed(index, part)));
            }
        }
        for cut in self.cuts.get(predicate).into_iter().flatten() {
            let sides = [cut.clone(), space.domain.tighten(&cut.complement())];
            for (mut key, region) in std::mem::take(&mut pieces) {
                budget.poll()?;
                if let Some(side) = sides.iter().find(|side| region.set.entails(side)) {
                    key.sides.push(side.clone());
                    pieces.push((key, region));
                    continue;
                }
                for side in &sides {
                    let mut key = key.clone();
                    key.sides.push(side.clone());
                    pieces.extend(space.restrict(&region, [side.clone()]).map(|part| (key, part)));
                }
            }
        }
        Ok(pieces)
    }
}

/// The inequations that `rule` puts on the tuple `args`.
fn conditions(
    rule: &Rule,
    args: &[Var],
    domain: Domain,
    budget: &Budget,
) -> Result<Vec<Constraint>, Stop> {
    Ok(rule.guard.image(args, domain, budget)?.polyhedron.atoms())
}

/// For each predicate, the tests that the rules make on it, the simplest first. Those of the
/// queries count only if `with_queries`.
pub(super) fn tests(
    system: &System,
    with_queries: bool,
    budget: &Budget,
) -> Result<Vec<Vec<Constraint>>, Stop> {
    let mut found: Vec<Vec<Constraint>> = vec![Vec::new(); system.arities.len()];
    for rule in system.rules.iter().filter(|rule| with_queries || rule.head.is_some()) {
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
pub(super) fn cuts(tests: Vec<Vec<Constraint>>, control: &[Vec<Control>]) -> Vec<Vec<Constraint>> {
    let select = |(tests, control): (Vec<Constraint>, &Vec<Control>)| {
        let is_data = |var| control.iter().all(|control| control.position != var);
        tests.into_iter().filter(|test| test.vars().any(is_data)).take(CUT_LIMIT).collect()
    };
    tests.into_iter().zip(control).map(select).collect()
}

/// `tests`, then the sign of each argument.
pub(super) fn with_signs(mut tests: Vec<Vec<Constraint>>, system: &System) -> Vec<Vec<Constraint>> {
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
pub(super) fn thresholds(system: &System, budget: &Budget) -> Result<Vec<Vec<Constraint>>, Stop> {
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
